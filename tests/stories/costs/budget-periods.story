$ init --test-clock 2027-01-10T09:00:00+08:00
$ catalog load boxes.toml
$ account create acme --currency CNY
$ account topup acme 9000
$ budget set acme quarter 300 --period quarter --once
  from = 2027-01-01
  until = 2027-04-01
$ budget set acme later 1 --period year --starts-on 2028-05-05
  from = 2028-01-01

# What was spent and then refunded between two checks has still been spent.
$ buy acme trial boxes/box --term 1m
$ clock jump 2027-01-12T09:00:00+08:00
$ refund trial
$ run
$ budget show acme quarter
  actual = 0
  alerts.0.amount = 330

# The quarter's budget is for no other. A day costs 30, but the first only 15 × 1.25.
$ clock advance 2027-04-10T09:00:00+08:00
$ buy acme site boxes/box --term 1m
$ buy acme jobs boxes/box --payg
$ budget set acme daily 30 --period day --mode payg
$ clock advance 2027-04-14T09:00:00+08:00
$ events --type budget.alert
  items.# = 4
  items.1.data.from = 2027-04-11
  items.3.data.from = 2027-04-13
$ budget set acme nothing 0
  error.code = invalid_argument
$ budget set acme fine 0.001
  error.code = invalid_argument
$ budget set acme never 10 --alert forecast:0
  error.code = invalid_argument
