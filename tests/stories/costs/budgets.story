# At 2.25 an hour, January is expected to cost 1674, which passes 80% of 2000. Half is spent with the 445th hour.
$ init --test-clock 2027-01-01T00:00:00+08:00
$ catalog load boxes.toml
$ account create acme --currency CNY
$ account topup acme 9000
$ buy acme jobs boxes/box size=2 --payg
$ buy acme site boxes/box --term 1m
$ budget set acme hourly 2000 --mode payg --alert forecast:80 --alert actual:50
  actual = 0
  forecast = 1674
$ clock advance 2027-01-19T12:00:00+08:00
$ events --type budget.alert
  items.# = 1
  items.0.actor = system
  items.0.data.basis = forecast
  items.0.data.amount = 1674
  items.0.data.limit = 2000
$ clock advance 2027-01-19T13:00:00+08:00
$ budget show acme hourly
  alerts.1.threshold = actual:50
  alerts.1.amount = 1001.25

# Setting it again as it is repeats no alert.
$ budget set acme hourly 2000 --mode payg --alert forecast:80 --alert actual:50
$ clock advance 2027-01-20T00:00:00+08:00
$ events --type budget.alert
  items.# = 2

# An outage skips no period. February comes to 1512, March to 1674, and April is expected to come to 1620.
$ clock jump 2027-04-02T00:00:00+08:00
$ run
$ events --type budget.alert
  items.# = 6
  items.2.data.from = 2027-02-01
  items.2.data.basis = actual
  items.3.data.from = 2027-03-01
  items.4.data.from = 2027-03-01
  items.5.data.amount = 1620

# A new amount alerts anew.
$ budget set acme hourly 1900 --mode payg --alert forecast:80
$ run
$ events --type budget.alert
  items.# = 7
$ budget delete acme hourly
$ budget list
  items.# = 0
