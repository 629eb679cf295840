# Off stops the retries. On again starts at the next slot, or at once when none is left. `none` gets no reminder.
$ init --test-clock 2026-01-10T10:00:00+08:00
$ catalog load --preset alibaba-opensearch
$ account create acme --currency CNY
$ account topup acme 617.98
$ buy acme app alibaba-opensearch/share.common --term 1m --auto-renew
$ buy acme quiet alibaba-opensearch/share.common --term 1m
$ renewal none quiet
$ clock advance 2026-02-02T09:00:00+08:00
  failed = 1
$ renewal manual app
  items.0.subscription.next_attempt_at = null
$ clock advance 2026-02-06T09:00:00+08:00
  failed = 0
$ events --type subscription.expiring
  items.# = 1
  items.0.subscription = app
  items.0.at = 2026-02-04T08:00:00+08:00
$ renewal auto app
  items.0.subscription.next_attempt_at = 2026-02-07T08:00:00+08:00
$ renewal auto app --days-before 28
  error.code = invalid_argument
$ renewal auto app --times 0
  items.0.error.code = invalid_argument
$ renewal auto app --term 5y
  items.0.error.code = invalid_argument
$ renewal manual app
$ account topup acme 400
$ clock advance 2026-02-10T20:00:00+08:00
$ renewal auto app --times 1
  items.0.order.kind = auto_renewal
  items.0.subscription.expires_at = 2026-03-11T00:00:00+08:00
  items.0.subscription.renewal = manual
