# A month bought on January 10 pays for 32 days, 22 of them in January: 320 × 22/32 + 10 × 22/32 = 220 + 6.88.
$ init --test-clock 2027-01-10T09:00:00+08:00
$ catalog load boxes.toml
$ account create acme --currency CNY
$ account topup acme 5000
$ voucher grant acme 100 --expires 2027-06-01T00:00:00+08:00
$ buy acme site boxes/box --term 1m
$ buy acme jobs boxes/box size=2 region=west --payg
$ costs
  from = 2027-01-01
  until = 2027-02-01
  totals.CNY = 330
$ costs --view amortised --until 2027-03-01 --from 2027-01-01
  items.0.amount = 226.88
  items.1.period = 2027-02-01
  items.1.amount = 103.12

# The change costs 320 × 21/30 = 224, spread over the 21 days after its own.
$ clock advance 2027-01-20T09:00:00+08:00
$ change site size=2
  order.amount = 224
$ costs --view amortised --interval day --subscription site --from 2027-01-20 --until 2027-01-22
  items.0.amount = 10.31
  items.1.amount = 20.98

# 240 hours at 2 + 0.25. Fifteen are on January 10 in Shanghai, and 23 in UTC.
$ costs --group-by mode,component,region
  items.# = 4
  items.0.group.mode = payg
  items.0.group.component = address
  items.0.group.region = west
  items.0.amount = 60
  items.1.amount = 480
  items.2.group.region = east
  items.2.amount = 10
  items.3.amount = 544
$ costs --mode payg --interval day
  items.0.amount = 33.75
$ costs --region west --interval day --zone UTC
  items.0.amount = 51.75

# Labels reach back.
$ label jobs --project shop --tag team=data
$ costs --group-by project,tag:team
  items.0.group.project = null
  items.0.amount = 554
  items.1.group.tag:team = data
  items.1.amount = 540
$ costs --tag team=data --project shop --product boxes --plan boxes/box --component box
  totals.CNY = 480
$ costs --tag team=web
  items.# = 0

# January has 519 hours. The last is posted on February 1, and belongs to January all the same.
$ clock advance 2027-02-01T02:00:00+08:00
$ statement acme --month 2027-01
  closed = true
  opening.balance = 0
  lines.0.kind = topup
  lines.1.vouchers = 100
  lines.2.kind = order
  lines.2.balance = -454
  lines.2.vouchers = -100
  lines.3.balance = -1167.75
  closing.balance = 3378.25
  closing.vouchers = 0
  cost = 1721.75
$ costs --month 2027-01
  totals.CNY = 1721.75
$ statement acme
  closed = false
  opening.balance = 3378.25
  closing.balance = 3373.75
$ statement acme --month 2027-03
  error.code = invalid_argument
