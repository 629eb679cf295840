# At one instant renewals go by earliest expiry, then by id, and a dear one does not block a cheap one.
$ init --test-clock 2026-01-10T10:00:00+08:00
$ catalog load --preset alibaba-opensearch
$ account create acme --currency CNY
$ account topup acme 1372.96
$ buy acme z-first alibaba-opensearch/share.common --term 1m --auto-renew
$ clock advance 2026-01-11T10:00:00+08:00
$ buy acme a-dear alibaba-opensearch/share.common lcu=120 --term 1m --auto-renew
$ buy acme b-cheap alibaba-opensearch/share.common --term 1m --auto-renew
$ buy acme c-cheap alibaba-opensearch/share.common --term 1m --auto-renew
$ clock advance 2026-02-03T09:00:00+08:00
$ account topup acme 617.98
$ clock advance 2026-02-04T08:00:00+08:00
  renewed = 2
  failed = 2
$ list --failing
  items.# = 2
  items.0.id = a-dear
  items.0.missing = 137.00
  items.1.id = c-cheap
  items.1.missing = 308.99
