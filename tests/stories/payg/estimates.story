# Sizing rounds up to the option's step, the indexed share counts as at least 0.4, and a month is 730 hours.
$ init --test-clock 2026-06-05T10:10:00+08:00
$ catalog load --preset alibaba-opensearch
$ catalog load --preset tencent-es-serverless
# 24 × (0.42 + 101 × 0.0026 + 4 × 0.096)
$ estimate alibaba-opensearch/share.common qps=50.2 lcu_per_query=2 documents=1000000 document_kb=4
  options.lcu = 101
  options.storage = 4
  amount = 25.5984
# 0.5 × 10 × 0.06 + 0.52 × 10 × 30 × 0.0023
$ estimate tencent-es-serverless/index region=virginia daily_gb=10 retention_days=30 indexed=0.1
  amount = 0.6588
$ estimate tencent-es-serverless/index daily_gb=10
  error.code = invalid_argument
$ compare alibaba-opensearch/share.common
  hourly = 0.568
  terms.0.prepaid = 308.99
  terms.0.by_the_hour = 414.64
  terms.0.break_even_hours = 544
