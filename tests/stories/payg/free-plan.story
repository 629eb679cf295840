# Five free in a region, their meters billed, frozen after a year until changed; then on to the successor.
$ init --test-clock 2018-03-01T10:00:00+08:00
$ catalog load --preset alibaba-opensearch-legacy
$ catalog load --preset alibaba-opensearch
$ account create acme --currency CNY
$ account topup acme 100
$ buy acme f1 alibaba-opensearch-legacy/free --payg
  subscription.limits.qps = 5
$ buy acme f2 alibaba-opensearch-legacy/free --payg
$ buy acme f3 alibaba-opensearch-legacy/free --payg
$ buy acme f4 alibaba-opensearch-legacy/free --payg
$ buy acme f5 alibaba-opensearch-legacy/free --payg
$ buy acme f6 alibaba-opensearch-legacy/free --payg
  error.code = not_allowed
$ buy acme north alibaba-opensearch-legacy/free region=north-1 --payg
$ change north region=east-1
  error.code = not_allowed
$ release f2
$ change north region=east-1
$ release f3
$ release f4
$ release f5
$ release north
$ usage f1 rebuilt_gb 3 --id u1
$ usage f1 peak_qps 5 --id u2
$ clock advance 2019-03-01T09:59:59+08:00
$ show f1
  status = active
$ clock advance 2019-06-01T00:00:00+08:00
$ account topup acme 1
  balance = 99.50
$ show f1
  status = frozen
$ change f1 --plan alibaba-opensearch-legacy/standard
  subscription.status = active
  subscription.options.capacity = 0.3
$ change f1 --plan alibaba-opensearch/share.common --dry-run
  price_before = 0.012
  price_after = 0.568
$ change f1 --plan alibaba-opensearch/share.common
$ change f1 --plan alibaba-opensearch-legacy/standard
  error.code = not_allowed
$ clock advance 2019-06-01T01:00:00+08:00
$ account show acme
  balance = 98.93
