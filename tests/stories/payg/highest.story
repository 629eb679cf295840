# The legacy product bills an hour at its highest configuration. 48 GB: 11.8 × 0.14 + 36 × 0.105.
$ init --test-clock 2018-03-01T10:00:00+08:00
$ catalog load --preset alibaba-opensearch-legacy
$ account create acme --currency CNY
$ account topup acme 100
$ buy acme app alibaba-opensearch-legacy/advanced capacity=12 --payg
$ clock advance 2018-03-01T10:20:00+08:00
$ change app capacity=48
$ clock advance 2018-03-01T10:21:00+08:00
$ change app capacity=0.3
$ clock advance 2018-03-01T12:00:00+08:00
$ bills --subscription app
  items.0.exact = 5.432
  items.1.exact = 0.014
  items.1.amount = 0.01
