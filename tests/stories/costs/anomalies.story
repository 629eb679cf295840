# Neither a first day of two hours nor a renewal is unusual.
$ init --test-clock 2027-01-01T22:00:00+08:00
$ catalog load boxes.toml
$ account create acme --currency CNY
$ account topup acme 90000
$ buy acme jobs boxes/box size=2 --payg
$ buy acme site boxes/box --term 1m
$ clock advance 2027-01-06T00:00:00+08:00
$ renew site --term 1y

# Nor is a rise from 54 to 78 a day, which is less than half.
$ change jobs size=3
$ clock advance 2027-01-08T00:00:00+08:00
$ events --type cost.anomaly
  items.# = 0

# A rise to 246 is, once, also if nothing ran that night.
$ change jobs size=10
$ clock jump 2027-01-12T00:00:00+08:00
$ run
$ events --type cost.anomaly
  items.# = 1
  items.0.data.day = 2027-01-08
  items.0.data.amount = 246
  items.0.data.usual = 78

# After six quiet days the week still holds a day like it. After seven it does not.
$ change jobs size=2
$ clock advance 2027-01-18T00:00:00+08:00
$ change jobs size=10
$ clock advance 2027-01-19T00:00:00+08:00
$ change jobs size=2
$ clock advance 2027-01-26T00:00:00+08:00
$ change jobs size=10
$ clock advance 2027-01-27T00:00:00+08:00
$ events --type cost.anomaly
  items.# = 2
  items.1.data.day = 2027-01-26
  items.1.data.usual = 54
