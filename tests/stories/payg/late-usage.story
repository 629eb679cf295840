# Late records are billed with the next hour: a sum in full, a peak by what it adds, a gauge for every hour it held.
$ init --test-clock 2024-09-01T00:00:00+08:00
$ catalog load --preset alibaba-opensearch-legacy
$ catalog load --preset tencent-es-serverless-cn
$ account create acme --currency CNY
$ account topup acme 1000
$ buy acme app alibaba-opensearch-legacy/advanced capacity=1 --payg
$ buy acme logs tencent-es-serverless-cn/index --payg
$ usage app peak_qps 51 --id u1
$ clock advance 2024-09-01T03:10:00+08:00
$ usage app peak_qps 40 --id u2 --at 2024-09-01T00:30:00+08:00
$ usage app peak_qps 61 --id u3 --at 2024-09-01T00:40:00+08:00
$ usage app updated_gb 2 --id u4 --at 2024-09-01T01:00:00+08:00
  late = 1
$ usage app updated_gb 2 --id u4 --at 2024-09-01T01:00:00+08:00
  repeated = 1
$ usage app updated_gb 3 --id u4
  error.code = key_conflict
$ usage logs stored_gb 480 --id g2 --at 2024-09-01T02:30:00+08:00
$ usage logs stored_gb 240 --id g1 --at 2024-09-01T00:15:00+08:00
$ usage app searches 1 --id bad
  error.code = invalid_argument
$ usage app updated_gb -1 --id bad
  error.code = invalid_argument
$ usage app updated_gb 1 --id bad --at 2024-09-01T03:10:01+08:00
  error.code = invalid_argument
$ usage app updated_gb 1 --id bad --at 2024-08-31T23:59:59+08:00
  error.code = invalid_argument
$ clock advance 2024-09-01T05:00:00+08:00
# Rental 0.8 × 0.14, and 50 × 0.0013; then rental, 10 × 0.0013 and 2.
$ bills --subscription app
  items.0.exact = 0.177
  items.3.exact = 2.125
  items.4.exact = 0.112
# 0.1 + 0.1 + 0.2 for the three hours settled, and 0.2 for each hour since.
$ bills --subscription logs
  items.2.exact = 0
  items.3.exact = 0.6
  items.4.exact = 0.2
$ release logs
$ clock advance 2024-09-01T07:30:00+08:00
$ usage logs traffic_gb 10 --id t1
  error.code = invalid_state
$ usage logs traffic_gb 10 --id t1 --at 2024-09-01T04:59:00+08:00
$ clock advance 2024-09-01T12:00:00+08:00
$ bills --subscription logs
  items.# = 6
  items.5.amount = 2.90
  items.5.lines.0.corrects = 2024-09-01T04:00:00+08:00
