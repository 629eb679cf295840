# The renewal is expected although nothing is there to pay for it. It covers 28 days, 18 of them in February.
$ init --test-clock 2027-01-10T09:00:00+08:00
$ catalog load boxes.toml
$ catalog load --preset tencent-es-serverless-cn
$ account create acme --currency CNY
$ account topup acme 330
$ buy acme site boxes/box --term 1m --auto-renew
$ clock advance 2027-02-01T00:00:00+08:00
$ budget set acme billed 1000
  actual = 0
  forecast = 330
$ budget set acme spread 1000 --view amortised
  actual = 10.31
  forecast = 315.26

# A switch to pay-as-you-go is expected too: 18 days at 30.
$ renewal payg site
$ budget show acme billed
  forecast = 540

# 2400 GB cost 1 an hour, and are expected to for all of February's 672.
$ account topup acme 1000
$ buy acme logs tencent-es-serverless-cn/index --payg
$ usage logs stored_gb 2400 --id first
$ clock advance 2027-02-02T00:00:00+08:00
$ budget set acme metered 1000 --component storage
  actual = 24
  forecast = 672
