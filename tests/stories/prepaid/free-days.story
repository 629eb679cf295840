# Free days move the expiry and the attempts, can save a frozen subscription, and outlive a withdrawal.
$ init --test-clock 2026-01-10T10:00:00+08:00
$ catalog load --preset huawei-css
$ account create acme --currency CNY --level V0
$ account topup acme 5000
$ buy acme cluster huawei-css/ess.spec-4u8g --term 1m --auto-renew
$ buy acme late huawei-css/ess.spec-4u8g --term 1m
$ renew cluster --term 1m
$ extend cluster --days 5 --reason outage
  order.amount = 0
  subscription.expires_at = 2026-03-15T23:59:59+08:00
  subscription.next_attempt_at = 2026-03-08T03:00:00+08:00
$ refund cluster --renewals
  order.amount = -626.74
  subscription.expires_at = 2026-02-15T23:59:59+08:00
  subscription.renewal = manual
$ renew cluster --term 1m
  items.0.subscription.expires_at = 2026-03-15T23:59:59+08:00
$ clock advance 2026-02-12T10:00:00+08:00
$ extend late --days 1
  error.code = invalid_argument
$ extend late --days 2
  subscription.status = active
  subscription.expires_at = 2026-02-12T23:59:59+08:00
