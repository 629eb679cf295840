# 14 of 32 days stay as they were: 268.95 + 5.25. The day of the refunds takes the rest of 626.74 − 279.64.
$ init --test-clock 2024-01-01T10:30:00+08:00
$ catalog load --preset huawei-css
$ account create acme --currency CNY
$ account topup acme 2000
$ buy acme cluster huawei-css/ess.spec-4u8g --term 1m
$ renew cluster --term 2m
$ clock advance 2024-01-15T18:40:00+08:00
$ refund cluster --renewals
$ costs --view amortised --from 2024-01-01 --until 2025-01-01
  items.# = 2
  items.0.amount = 607.16
  items.1.amount = 19.58
$ refund cluster
  order.amount = -279.64
$ costs --view amortised --from 2024-01-01 --until 2024-01-15
  totals.CNY = 274.20
$ costs --view amortised --interval day --from 2024-01-15 --until 2025-01-01
  items.# = 1
  items.0.period = 2024-01-15
  items.0.amount = 72.90
$ costs --interval day
  items.0.amount = 1880.22
  items.1.amount = -1533.12
