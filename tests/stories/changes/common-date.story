# All go to the latest result and stay together. An account's standing day aligns its next auto-renewal.
$ init --test-clock 2026-01-10T10:00:00+08:00
$ catalog load --preset huawei-css
$ account create acme --currency CNY
$ account topup acme 20000
$ buy acme a huawei-css/ess.spec-4u8g --term 1m
$ buy acme b huawei-css/ess.spec-4u8g --term 2m
$ buy acme c huawei-css/ess.spec-4u8g --term 1m --auto-renew
# a: 21/31 + 15/30 = 1.1774 more. b: 5/30 = 0.1667 more.
$ renew a b --term 1m --align-day 15 --common-date
  items.0.subscription.expires_at = 2026-04-15T23:59:59+08:00
  items.0.order.amount = 1364.66
  items.1.subscription.expires_at = 2026-04-15T23:59:59+08:00
  items.1.order.amount = 731.22
$ account set acme --align-day last
$ clock advance 2026-03-24T03:00:00+08:00
$ orders --subscription c
  items.1.amount = 1051.29
  items.2.amount = 626.74
$ show c
  expires_at = 2026-04-30T23:59:59+08:00
