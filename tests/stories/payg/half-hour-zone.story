# Hours end on the local hour. Carried rounding debits 0.2, 0.6, 1.0, 1.4, 1.8 yen as 0, 1, 0, 0, 1.
$ init --test-clock 2027-01-01T05:00:00Z
$ catalog load kolkata.toml
$ account create acme --currency JPY
$ account topup acme 10
$ buy acme box kolkata/box --payg
$ clock advance 2027-01-01T05:29:59Z
  settled = 0
$ clock advance 2027-01-01T09:30:00Z
$ bills --subscription box
  items.# = 5
  items.0.starts_at = 2027-01-01T10:00:00+05:30
  items.0.exact = 0.2
  items.0.amount = 0
  items.1.amount = 1
  items.2.amount = 0
  items.3.amount = 0
  items.4.amount = 1
