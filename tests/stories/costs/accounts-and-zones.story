# Linked accounts roll up, currencies stay apart, and each product has its own days: one of New York's has 23 hours.
$ init --test-clock 2027-03-14T00:00:00-05:00
$ catalog load boxes.toml
$ catalog load new-york.toml
$ account create group --currency CNY
$ account create branch --currency CNY --parent group
$ account create abroad --currency USD
$ account topup group 1000
$ account topup branch 1000
$ account topup abroad 1000
$ buy group hq boxes/box --term 1m
$ buy branch shop boxes/box --payg
$ buy abroad ny new-york/box --payg
$ clock advance 2027-03-15T01:00:00-04:00
$ costs --group-by parent
  items.# = 2
  items.0.group.parent = group
  totals.CNY = 360
  totals.USD = 24
$ costs --mode payg --interval day
  items.0.amount = 13.75
  items.1.currency = USD
  items.1.amount = 23
  items.2.amount = 16.25
  items.3.amount = 1
$ costs --account group
  totals.CNY = 330
$ statement abroad
  zone = America/New_York

# A report brings linked accounts up to the present too.
$ clock jump 2027-03-15T05:00:00-04:00
$ costs --account group --linked --group-by account
  items.0.group.account = branch
  items.0.amount = 35
  totals.CNY = 365

# A budget for all accounts counts those in its own currency.
$ budget set group everyone 365 --all-accounts
  actual = 365
$ budget set group family 366 --linked
  actual = 365
$ budget set group foreign 1 --account abroad
  error.code = invalid_argument
$ run
$ events --type budget.alert
  items.# = 1
  items.0.account = group
  items.0.data.budget = everyone
