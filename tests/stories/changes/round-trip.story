# The year takes 366/386 of an upgrade by days but cost less by price, so going round would gain 65.07.
# The way back pays only the 339.40 that is left of the upgrade.
$ init --test-clock 2023-04-08T10:00:00+08:00
$ catalog load --preset huawei-css
$ account create acme --currency CNY
$ account topup acme 20626.74
$ buy acme cluster huawei-css/ess.spec-4u8g --term 1m
$ clock advance 2023-04-18T10:00:00+08:00
$ renew cluster --term 1y
$ change cluster --plan huawei-css/ess.spec-8u16g
$ refund cluster --renewals
$ change cluster --plan huawei-css/ess.spec-4u8g
  order.amount = -339.40
$ account show acme
  balance = 20000.00
