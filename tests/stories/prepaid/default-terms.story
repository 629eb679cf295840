# Auto-renewal buys one month after a purchase in months and one year after a purchase in years.
$ init --test-clock 2026-01-10T10:00:00+08:00
$ catalog load --preset huawei-css
$ account create acme --currency CNY
$ account topup acme 90000
$ buy acme months huawei-css/ess.spec-4u8g --term 9m --auto-renew
$ buy acme years huawei-css/ess.spec-4u8g --term 2y --auto-renew
$ clock advance 2026-10-03T03:00:00+08:00
$ show months
  expires_at = 2026-11-10T23:59:59+08:00
$ clock advance 2028-01-03T03:00:00+08:00
$ show years
  expires_at = 2029-01-10T23:59:59+08:00
