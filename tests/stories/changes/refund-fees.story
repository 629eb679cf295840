# Three years cost 18802.20 and last 26328 hours. The fee is 15% in the first year, 10% in the second, 5% in the third.
$ init --test-clock 2024-01-01T00:00:00+08:00
$ catalog load --preset huawei-css
$ account create acme --currency CNY
$ account topup acme 20000
$ buy acme cluster huawei-css/ess.spec-4u8g --term 3y
# 8783 hours used.
$ clock advance 2024-12-31T23:59:59+08:00
$ refund cluster --dry-run
  order.amount = -9709.47
# 8784 hours used.
$ clock advance 2025-01-01T00:00:00+08:00
$ refund cluster --dry-run
  order.amount = -10648.87
# 17544 hours used.
$ clock advance 2026-01-01T00:00:00+08:00
$ refund cluster --dry-run
  order.amount = -5333.00
# The fee is more than what is left.
$ clock advance 2026-12-30T00:00:00+08:00
$ refund cluster
  order.amount = 0.00
  subscription.status = released
