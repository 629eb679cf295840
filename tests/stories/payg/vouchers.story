# A voucher pays for the hours that start while it is valid, and never for old debt.
$ init --test-clock 2027-01-01T00:00:00-05:00
$ catalog load new-york.toml
$ account create acme --currency USD
$ account topup acme 2
$ buy acme box new-york/box --payg
$ clock advance 2027-01-01T00:30:00-05:00
$ voucher grant acme 10 --expires 2027-01-01T02:15:00-05:00
$ clock advance 2027-01-01T05:00:00-05:00
$ bills --subscription box
  items.0.cash = 1.00
  items.1.voucher = 1.00
  items.2.voucher = 1.00
  items.3.cash = 1.00
$ voucher grant acme 10 --expires 2027-02-01T00:00:00-05:00
$ account show acme
  balance = -1.00
  voucher_balance = 10.00
  in_arrears = true
