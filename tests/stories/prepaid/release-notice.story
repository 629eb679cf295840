# A release waits until its notice has been on record for 24 hours, to the second, and can be averted until then.
$ init --test-clock 2026-01-10T10:00:00+08:00
$ catalog load --preset huawei-css
$ account create acme --currency CNY --level V0
$ account topup acme 5000
$ buy acme watched huawei-css/ess.spec-4u8g --term 1m
$ buy acme lost huawei-css/ess.spec-4u8g --term 2m
$ buy acme saved huawei-css/ess.spec-4u8g --term 2m
$ clock advance 2026-03-01T00:00:00+08:00
$ events --subscription watched --type subscription.release_notice
  items.0.at = 2026-02-12T00:00:00+08:00
$ show watched
  released_at = 2026-02-13T00:00:00+08:00
$ clock jump 2026-03-20T15:00:00+08:00
$ show lost
  status = frozen
  release_at = 2026-03-21T15:00:00+08:00
$ clock advance 2026-03-21T14:59:59+08:00
$ renew saved --term 1m
  items.0.subscription.status = active
  items.0.subscription.expires_at = 2026-04-10T23:59:59+08:00
$ show lost
  status = frozen
$ clock advance 2026-03-21T15:00:00+08:00
$ list --status released
  items.# = 2
  items.0.id = lost
