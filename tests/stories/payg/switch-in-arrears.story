# A switch can be called off. One made during arrears starts its own grace, and its first hour follows the period.
$ init --test-clock 2027-01-01T12:00:00-05:00
$ catalog load new-york.toml
$ account create acme --currency USD
$ account topup acme 60
$ buy acme switched new-york/box --term 1m
$ buy acme kept new-york/box --term 1m
$ renewal payg switched kept
$ renewal manual kept
$ buy acme debtor new-york/box --payg
$ clock advance 2027-02-02T00:00:00-05:00
$ show switched
  mode = payg
  status = grace
  expires_at = null
  freeze_at = 2027-02-02T01:00:00-05:00
$ show kept
  mode = prepaid
$ clock advance 2027-02-02T12:20:00-05:00
$ account topup acme 100
$ convert switched --term 1m
  subscription.expires_at = 2027-03-02T23:59:59-05:00
$ clock advance 2027-02-03T00:00:00-05:00
$ bills --subscription switched
  items.# = 2
  items.0.starts_at = 2027-02-02T00:00:00-05:00
  items.1.starts_at = 2027-02-02T12:00:00-05:00
