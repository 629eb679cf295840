# Each warning goes out once for each crossing.
$ init --test-clock 2027-01-01T00:00:00-05:00
$ catalog load new-york.toml
$ account create acme --currency USD --low-balance 5
$ account topup acme 6.50
$ buy acme box new-york/box --payg
$ clock advance 2027-01-01T06:00:00-05:00
$ events --type account.low_balance
  items.# = 2
  items.0.data.reason = threshold
  items.0.at = 2027-01-01T02:00:00-05:00
  items.1.data.reason = last_hour
  items.1.at = 2027-01-01T06:00:00-05:00
$ account topup acme 2
$ clock advance 2027-01-01T12:00:00-05:00
$ events --type account.low_balance
  items.# = 3
  items.2.at = 2027-01-01T08:00:00-05:00
