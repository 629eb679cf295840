# A change is due in five working days, changes nothing meanwhile, and can be rejected.
$ init --test-clock 2026-06-05T10:10:00+08:00
$ catalog load --preset alibaba-opensearch
$ account create acme --currency CNY
$ buy acme app alibaba-opensearch/private.compute --payg
$ approve app
  error.code = invalid_state
$ change app lcu=1500
  pending = true
  subscription.options.lcu = 1000
$ change app lcu=2000
  error.code = invalid_state
$ approvals
  items.0.pending_change.due_at = 2026-06-12T10:10:00+08:00
$ reject app --reason "no capacity"
  pending = false
  subscription.options.lcu = 1000
$ approvals
  items.# = 0
