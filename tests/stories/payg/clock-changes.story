# A day of 23 hours has 23 bills, and one of 25 has 25.
$ init --test-clock 2027-03-14T00:00:00-05:00
$ catalog load new-york.toml
$ account create acme --currency USD
$ account topup acme 100
$ buy acme spring new-york/box --payg
$ clock advance 2027-03-15T00:00:00-04:00
  settled = 23
$ release spring
$ clock advance 2027-11-07T00:00:00-04:00
$ buy acme autumn new-york/box --payg
$ clock advance 2027-11-08T00:00:00-05:00
  settled = 25
$ bills --subscription autumn
  items.1.starts_at = 2027-11-07T01:00:00-04:00
  items.2.starts_at = 2027-11-07T01:00:00-05:00
$ account show acme
  balance = 52.00
