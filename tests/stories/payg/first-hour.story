# What is released within its first hour still pays for it; what is released on the hour pays no more.
$ init --test-clock 2026-06-01T10:10:00+08:00
$ catalog load --preset huawei-css
$ catalog load --preset tencent-es
$ account create east --currency CNY
$ account create west --currency USD
$ account topup east 100
$ account topup west 100
$ buy east brief huawei-css/ess.spec-4u8g --payg
$ release brief
$ buy east punctual huawei-css/ess.spec-4u8g --payg
$ buy west seconds tencent-es/ES.S1.MEDIUM4 --payg
$ clock advance 2026-06-01T10:25:00+08:00
$ change seconds nodes=4
$ clock advance 2026-06-01T10:40:00+08:00
$ release seconds
$ clock advance 2026-06-01T11:00:00+08:00
$ release punctual
$ release punctual
  error.code = invalid_state
$ clock advance 2026-06-02T00:00:00+08:00
  settled = 0
$ bills --account east
  items.# = 2
  items.0.exact = 1.2868
  items.0.amount = 1.29
# A quarter of 0.284 and a quarter of 0.568.
$ bills --subscription seconds
  items.0.exact = 0.213
  items.0.lines.0.seconds = 900
