# A command brings its account up to the present, so a manual renewal comes after the attempt that was due.
# A dry run and a refusal keep not even that.
$ init --test-clock 2026-01-10T10:00:00+08:00
$ catalog load --preset alibaba-opensearch
$ account create acme --currency CNY
$ account topup acme 1000
$ buy acme app alibaba-opensearch/share.common --term 1m --auto-renew
$ clock jump 2026-02-02T08:00:00+08:00
$ renew app --term 1m --dry-run
  items.0.order.id = app-3
$ renew app --term 2m
  items.0.error.code = insufficient_funds
$ orders
  items.# = 1
$ renew app --term 1m
  items.0.order.id = app-3
  items.0.subscription.expires_at = 2026-04-11T00:00:00+08:00
$ run
  renewed = 0
$ orders --subscription app
  items.1.actor = system
  items.2.actor = tester
$ account show acme
  balance = 73.03
