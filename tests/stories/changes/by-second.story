# By the second: half of a period that is half over, and all of one that has not started.
$ init --test-clock 2027-04-01T00:00:00-04:00
$ catalog load new-york.toml
$ account create acme --currency USD
$ account topup acme 500
$ buy acme box new-york/box --term 1m
  subscription.expires_at = 2027-05-01T23:59:59-04:00
# 31 days were bought, and 15.5 remain.
$ clock advance 2027-04-16T12:00:00-04:00
$ change box size=3
  order.amount = 30.00
$ renew box --term 1y
  items.0.error.code = insufficient_funds
$ renew box --term 1m
$ change box size=2
  order.amount = -45.00
