# Vouchers pay first, earliest expiry first, only for their product and only until they expire.
$ init --test-clock 2026-01-10T10:00:00+08:00
$ catalog load --preset alibaba-opensearch
$ catalog load --preset huawei-css
$ account create acme --currency CNY
$ voucher grant acme 300 --expires 2026-06-01T00:00:00+08:00
$ voucher grant acme 200 --expires 2026-02-01T00:00:00+08:00
$ voucher grant acme 50 --expires 2026-01-20T00:00:00+08:00 --product huawei-css
$ voucher grant acme 50 --expires 2026-01-10T10:00:00+08:00
  error.code = invalid_argument
$ buy acme app alibaba-opensearch/share.common --term 1m --auto-renew
  order.voucher = 308.99
  order.cash = 0.00
$ voucher list acme
  items.0.remaining = 191.01
  items.1.remaining = 0.00
  items.2.remaining = 50.00
$ clock advance 2026-01-20T00:00:00+08:00
$ account show acme
  voucher_balance = 191.01
$ clock advance 2026-02-02T08:00:00+08:00
$ events --type renewal.failed
  items.0.data.missing = 117.98
$ account topup acme 117.98
$ clock advance 2026-02-03T08:00:00+08:00
$ orders --subscription app
  items.1.voucher = 191.01
  items.1.cash = 117.98
