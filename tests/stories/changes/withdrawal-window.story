# Here only renewals paid within five days can be withdrawn. The day of the month goes back with the expiry.
$ init --test-clock 2026-01-10T10:00:00+08:00
$ catalog load --preset alibaba-opensearch
$ account create acme --currency CNY
$ account topup acme 5000
$ buy acme app alibaba-opensearch/share.common --term 1m --auto-renew
$ renew app --term 1m
$ clock advance 2026-01-15T10:00:00+08:00
$ refund app --renewals
  error.code = refund_window_closed
$ renew app --term 1m --align-day last
  items.0.error.code = not_allowed
$ renew app --term 1m --align-day 29
  error.code = invalid_argument
# 308.99 × (1 + 9/30)
$ renew app --term 1m --align-day 20
  items.0.order.amount = 401.69
  items.0.subscription.expires_at = 2026-04-20T00:00:00+08:00
$ refund app --renewals
  order.amount = -401.69
  subscription.expires_at = 2026-03-11T00:00:00+08:00
  subscription.renewal = manual
$ renew app --term 1m
  items.0.subscription.expires_at = 2026-04-11T00:00:00+08:00
