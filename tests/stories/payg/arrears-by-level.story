# Arrears touch every hourly subscription, each by its product and the account's level, and no prepaid one.
$ init --test-clock 2026-06-01T00:00:00+08:00
$ catalog load --preset huawei-css
$ catalog load --preset alibaba-opensearch
$ account create acme --currency CNY --level V1
$ account topup acme 1254.48
$ buy acme paid huawei-css/ess.spec-4u8g --term 1m
$ buy acme refunded huawei-css/ess.spec-4u8g --term 1m
$ buy acme cluster huawei-css/ess.spec-4u8g --payg
$ buy acme app alibaba-opensearch/share.junior --payg
$ clock advance 2026-06-01T01:00:00+08:00
$ show cluster
  status = frozen
  release_at = 2026-06-08T01:00:00+08:00
$ show app
  status = grace
  freeze_at = 2026-06-02T01:00:00+08:00
$ show paid
  status = active
$ voucher grant acme 1000 --expires 2026-06-01T02:00:00+08:00 --product huawei-css
$ renew paid --term 1m
  items.0.error.code = account_in_arrears
$ change app storage=2
  error.code = invalid_state
$ clock advance 2026-06-03T10:30:00+08:00
# 1 − 1.29 − 25 × 0.01
$ account topup acme 0.53
  balance = -0.01
  in_arrears = true
# A refund is a credit too.
$ refund refunded
$ list --mode payg --status active
  items.# = 2
$ clock advance 2026-06-03T11:00:00+08:00
$ bills --subscription cluster
  items.# = 2
  items.1.starts_at = 2026-06-03T10:00:00+08:00
$ events --type account.arrears
  items.# = 1
