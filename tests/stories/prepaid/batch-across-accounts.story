# A batch spans accounts and currencies, keeps the order given, and can be named by a filter.
$ init --test-clock 2027-01-10T12:00:00Z
$ catalog load --preset huawei-css
$ catalog load new-york.toml
$ account create west --currency USD
$ account create east --currency CNY
$ account topup west 120
$ account topup east 1880.22
$ buy west w1 new-york/box --term 1m
$ buy west w2 new-york/box --term 1m
$ buy east e1 huawei-css/ess.spec-4u8g --term 1m
$ buy east e2 huawei-css/ess.spec-4u8g --term 1m
$ renew w2 e2 e1 w1 --term 1m --atomic --key all
  renewed = 0
  items.0.error.code = batch_aborted
  items.2.error.code = insufficient_funds
$ renew w2 e2 e1 --term 1m --key all
  renewed = 2
  totals.USD = 30.00
  totals.CNY = 626.74
  items.1.id = e2
  items.2.error.code = insufficient_funds
$ list --expiring-within 40 --sort expiry
  items.# = 2
  items.0.id = e1
$ renew --account west --expiring-within 40 --term 1m --expect 29
  error.code = price_changed
$ renew --account west --expiring-within 40 --term 1m --expect 30
  items.# = 1
  items.0.id = w1
