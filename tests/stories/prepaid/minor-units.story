# Yen are whole and dinars have three digits. An order is rounded once, and its lines add up.
$ init --test-clock 2027-01-01T00:00:00Z
$ catalog load kolkata.toml
$ catalog load kuwait.toml
$ account create tokyo --currency JPY
$ account topup tokyo 0.5
  error.code = invalid_argument
$ account topup tokyo 2000
$ buy tokyo a kolkata/box --term 1m
  order.amount = 1001
$ account show tokyo
  balance = 999
$ buy tokyo b kuwait/box --term 1m
  error.code = invalid_argument
$ account create gulf --currency KWD
$ account topup gulf 5
$ buy gulf b kuwait/box --term 1m
  order.amount = 3.001
  order.lines.0.amount = 1.000
  order.lines.1.amount = 1.001
  order.lines.2.amount = 1.000
