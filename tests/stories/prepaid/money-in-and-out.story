# References and keys credit once, and nothing but an hourly bill takes a balance below zero.
$ init --test-clock 2026-01-10T10:00:00+08:00
$ account create acme --currency CNY
$ account create acme --currency USD
  error.code = already_exists
$ account create other --currency CNY
$ account topup acme 100 --reference bank-1
$ account topup acme 100.00 --reference bank-1
  balance = 100.00
$ account topup acme 101 --reference bank-1
  error.code = key_conflict
$ account topup other 100 --reference bank-1
  error.code = key_conflict
$ account topup acme -5
  error.code = invalid_argument
$ account topup acme 0.001
  error.code = invalid_argument
$ account topup acme 99999999999999999999
  error.code = invalid_argument
$ account payout acme 150 --reason closing --key out
  error.code = insufficient_funds
$ account adjust acme 50 --reason goodwill --actor support
  balance = 150.00
$ account payout acme 150 --reason closing --key out
  balance = 0.00
$ account topup acme 7
$ account payout acme 150 --reason closing --key out
  balance = 0.00
$ account adjust acme -7.01 --reason mistake
  error.code = insufficient_funds
$ ledger --account acme
  items.# = 4
  items.1.reason = goodwill
  items.1.actor = support
  items.2.debit = balance
  items.2.credit = cash
# The largest amount comes back to the cent, which it would not through a float.
$ account topup other 9999999999999.99
  balance = 9999999999999.99
