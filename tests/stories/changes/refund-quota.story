# Ten five-day refunds in a calendar year; the eleventh is a refund in use, less its 10% fee.
$ init --test-clock 2026-12-31T10:00:00+08:00
$ catalog load --preset huawei-css
$ account create acme --currency CNY
$ account topup acme 2000
$ buy acme c1 huawei-css/ess.spec-4u8g --term 1m
$ refund c1
$ buy acme c2 huawei-css/ess.spec-4u8g --term 1m
$ refund c2
$ buy acme c3 huawei-css/ess.spec-4u8g --term 1m
$ refund c3
$ buy acme c4 huawei-css/ess.spec-4u8g --term 1m
$ refund c4
$ buy acme c5 huawei-css/ess.spec-4u8g --term 1m
$ refund c5
$ buy acme c6 huawei-css/ess.spec-4u8g --term 1m
$ refund c6
$ buy acme c7 huawei-css/ess.spec-4u8g --term 1m
$ refund c7
$ buy acme c8 huawei-css/ess.spec-4u8g --term 1m
$ refund c8
$ buy acme c9 huawei-css/ess.spec-4u8g --term 1m
$ refund c9
$ buy acme c10 huawei-css/ess.spec-4u8g --term 1m
$ refund c10
  order.amount = -626.74
$ buy acme c11 huawei-css/ess.spec-4u8g --term 1m
$ refund c11 --dry-run
  order.amount = -564.07
$ clock advance 2027-01-01T00:00:00+08:00
$ refund c11
  order.amount = -626.74
