# Clocks going forward move neither the billing day nor the attempts; one whose hour is skipped runs at the jump.
$ init --test-clock 2027-02-17T23:30:00-05:00
$ catalog load new-york.toml
$ account create acme --currency USD
$ account topup acme 30
$ buy acme box new-york/box --term 1m --auto-renew
  subscription.expires_at = 2027-03-17T23:59:59-04:00
  subscription.next_attempt_at = 2027-03-14T03:00:00-04:00
$ clock advance 2027-03-17T23:59:59-04:00
  failed = 4
$ events --subscription box --type renewal.failed
  items.1.at = 2027-03-15T02:00:00-04:00
  items.1.data.missing = 30.00
$ show box
  status = active
  freeze_at = 2027-03-19T00:00:00-04:00
  release_at = 2027-03-21T00:00:00-04:00
$ account topup acme 300
$ renew box --term 1y
  items.0.subscription.expires_at = 2028-03-17T23:59:59-04:00
