# A second upgrade is priced from the configuration held, and one that cannot be paid changes nothing.
$ init --test-clock 2023-04-08T10:00:00+08:00
$ catalog load --preset huawei-css
$ account create acme --currency CNY
$ account topup acme 1500
$ buy acme cluster huawei-css/ess.spec-4u8g --term 1m
$ clock advance 2023-04-18T10:00:00+08:00
$ change cluster --plan huawei-css/ess.spec-8u16g --expect 404.46
  error.code = price_changed
$ change cluster --plan huawei-css/ess.spec-8u16g --expect 404.47
$ explain cluster-2
  working.1 = (1241.34 − 626.74) × (12/30 + 8/31 = 0.6581) = 404.47
  catalog_version = 1
$ voucher grant acme 10 --expires 2024-01-01T00:00:00+08:00
$ change cluster nodes=2
  error.code = insufficient_funds
$ show cluster
  options.nodes = 1
$ account show acme
  balance = 468.79
  voucher_balance = 10.00
# 8/31 = 0.2581 of 1241.34.
$ clock advance 2023-04-30T10:00:00+08:00
$ change cluster nodes=2
  order.amount = 320.39
  order.voucher = 10.00
  subscription.plan = huawei-css/ess.spec-8u16g
# On the last day no day remains.
$ clock advance 2023-05-08T10:00:00+08:00
$ change cluster nodes=3
  order.amount = 0.00
$ clock advance 2023-05-09T00:00:00+08:00
$ change cluster nodes=1
  error.code = invalid_state
