# A day costs 78 for the shop, 30 for the lake, 102 for the logs that they share, and 30 for one that no unit takes.
$ init --test-clock 2027-01-01T00:00:00+08:00
$ catalog load boxes.toml
$ account create acme --currency CNY
$ account topup acme 1000
$ buy acme shop boxes/box size=3 --payg
$ buy acme lake boxes/box region=west --payg
$ buy acme logs boxes/box size=4 --payg
$ buy acme stray boxes/box --payg
$ label shop --tag team=web
$ label logs --project platform
$ clock advance 2027-01-02T00:00:00+08:00
$ costs --account acme --group-by unit
  error.code = not_found
$ unit set web --account acme --rule tag:team=web
$ unit set data --account acme --rule tag:team=data --rule region=west,mode=payg
$ unit set shared --account acme --rule project=platform --split evenly --among web,data
$ costs --account acme --group-by unit
  items.# = 3
  items.0.group.unit = null
  items.0.amount = 30
  items.1.group.unit = data
  items.1.amount = 81
  items.2.amount = 129
$ unit set shared --account acme --rule project=platform --split fixed --among web=70,data=30
$ costs --account acme --group-by unit
  items.1.amount = 60.60
  items.2.amount = 149.40

# 102 × 78/108 = 73.67. A filter does not change the proportion: of the logs' 6 for an address, data gets 1.67.
$ unit set shared --account acme --rule project=platform --split proportional --among web,data
$ costs --account acme --group-by unit
  items.1.amount = 58.33
  items.2.amount = 151.67
  totals.CNY = 240
$ costs --account acme --unit data --subscription logs --component address
  totals.CNY = 1.67
$ budget set acme data 100 --unit data
  actual = 58.33

# The lower priority takes first. The installation's units are apart from the account's.
$ unit set addresses --account acme --rule component=address --priority -1
$ costs --account acme --unit addresses
  totals.CNY = 24
$ unit list
  items.# = 0

# What would lose cost is refused, and changes nothing.
$ unit delete web --account acme
  error.code = invalid_argument
$ unit set web --account acme --split evenly --among data
  error.code = invalid_argument
$ unit set other --account acme --split fixed --among data
  error.code = invalid_argument
$ unit set other --account acme --split evenly
  error.code = invalid_argument
$ costs --account acme --unit shared
  error.code = invalid_argument
$ unit delete shared --account acme
  items.# = 3
