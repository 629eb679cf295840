//! A batch of more subscriptions than are loaded together, so that accounts reach from one part into the next.

use std::time::Duration;

use renewd::model::{BatchRenewal, Safeguards, Term};
use serde_json::Value;

use crate::site::Site;

const COUNT: usize = 8100;
/// These are in the account `large`. The others are seven to an account: `a000`, `a001` and so on.
const IN_LARGE: std::ops::Range<usize> = 4200..COUNT;

/// A month of each costs 308.99. `row` gives a subscription's expiry and renewal setting.
fn site(large_balance: &str, row: impl Fn(usize) -> &'static str) -> Site {
    let site = Site::sandbox("2027-01-01T00:00:00+08:00", &["alibaba-opensearch"]);
    let small: String = (0..600).map(|id| format!("a{id:03},CNY,10000\n")).collect();
    site.file("accounts.csv", format!("account,currency,balance\n{small}large,CNY,{large_balance}\n"));
    let rows = (0..COUNT).map(|id| {
        let account = if IN_LARGE.contains(&id) { "large".into() } else { format!("a{:03}", id / 7) };
        format!("s{id:04},{account},alibaba-opensearch/share.common,{}\n", row(id))
    });
    site.file(
        "subscriptions.csv",
        format!("subscription,account,plan,expires_at,renewal\n{}", String::from_iter(rows)),
    );
    site.play("$ import accounts accounts.csv\n$ import subscriptions subscriptions.csv");
    site
}

fn manual(_: usize) -> &'static str {
    "2027-01-20,manual"
}

fn ids(numbers: impl Iterator<Item = usize>) -> Vec<String> {
    numbers.map(|id| format!("s{id:04}")).collect()
}

fn failures(batch: &Value, code: &str) -> Vec<String> {
    let failed = batch["items"].as_array().unwrap().iter().filter(|item| item["error"]["code"] == code);
    failed.map(|item| item["id"].as_str().unwrap().into()).collect()
}

#[tokio::test]
async fn money_is_spent_once_and_in_the_order_given() {
    // For 3800 of its 3900: 3800 × 308.99, and 1 over.
    let site = site("1174163", manual);
    let given = ids((0..COUNT).rev());
    site.file("ids.txt", given.join("\n"));
    let engine = site.engine().await.acting_as("tester").unwrap();
    let preview = engine.renew(&BatchRenewal::new(&given, Term::MONTH), &Safeguards::dry_run()).await.unwrap();

    let (status, batch) = site.call("renew --file ids.txt --term 1m --key once");
    assert_eq!((status, &batch["renewed"], &batch["totals"]["CNY"]), (1, &8000.into(), &"2471920.00".into()));
    assert_eq!(failures(&batch, "insufficient_funds"), ids((4200..4300).rev()));
    assert!(batch["items"].as_array().unwrap().iter().map(|item| item["id"].as_str().unwrap()).eq(&given));
    assert!(batch == serde_json::to_value(preview).unwrap(), "the command and the library answer differently");
    assert!(batch == site.call("renew --file ids.txt --term 1m --key once").1, "the key's answer differs");
    // a571 reaches from the first part into the second: 10000 − 7 × 308.99.
    site.play(
        "$ account show large
           balance = 1.00
         $ account show a571
           balance = 7837.07
         $ audit
           ok = true",
    );
}

#[test]
fn an_atomic_batch_that_fails_at_its_end_keeps_nothing() {
    // One cent short of 3900 × 308.99.
    let site = site("1205060.99", manual);
    let (status, batch) = site.call("renew --all --term 1m --atomic");
    assert_eq!((status, &batch["renewed"], &batch["failed"]), (1, &0.into(), &COUNT.into()));
    assert_eq!(failures(&batch, "insufficient_funds"), ["s8099"]);
    assert_eq!(failures(&batch, "batch_aborted"), ids(0..COUNT - 1));
    assert_eq!((batch["totals"].to_string(), site.number("SELECT COUNT(*) FROM orders")), ("{}".into(), 0));
}

#[test]
fn an_account_in_a_later_part_catches_up_first() {
    let site = site("2000000", |id| if id == 4100 || id == 8050 { "2027-01-11,auto" } else { manual(id) });
    site.play(
        "$ clock jump 2027-01-02T09:00:00+08:00
         $ renew --all --term 1m
           renewed = 8100
           items.4100.subscription.expires_at = 2027-03-11T00:00:00+08:00
           items.8050.subscription.expires_at = 2027-03-11T00:00:00+08:00
         $ run
           renewed = 0
         $ audit
           ok = true",
    );
    assert_eq!(site.number("SELECT COUNT(*) FROM orders WHERE kind = 'auto_renewal' AND number = 1"), 2);
}

#[test]
fn damage_in_a_later_part_fails_only_what_it_touches() {
    let site = site("2000000", manual);
    site.sql("UPDATE subscription SET state = state || '\u{1f}' WHERE id = 's4100'");
    site.sql(
        "INSERT INTO period (account, subscription, starts_at, ends_at, is_first) \
         SELECT account, subscription, ends_at, ends_at + 1, 0 FROM period WHERE subscription = 's8050'",
    );
    // A state that cannot be read spoils its account, a585. A period that is there already spoils only its renewal.
    let (status, batch) = site.call("renew --all --term 1m");
    assert_eq!(failures(&batch, "damaged"), ids((4095..4102).chain([8050])));
    assert_eq!((status, site.number("SELECT COUNT(*) FROM orders")), (1, COUNT as i64 - 8));
    // 2,000,000 − 3899 × 308.99.
    site.play("$ account show large\n balance = 795247.99");
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn a_batch_that_is_dropped_half_way_leaves_nothing_and_holds_no_lock() {
    let site = site("2000000", manual);
    let (reached, mut half_way) = tokio::sync::mpsc::unbounded_channel();
    let engine = site.engine().await.reporting_progress(move |done, _| {
        if done >= 4000 {
            let _ = reached.send(());
        }
    });
    let (request, safeguards) = (BatchRenewal::new(ids(0..COUNT), Term::MONTH), Safeguards::default());
    tokio::select! {
        biased;
        _ = half_way.recv() => {}
        _ = engine.renew(&request, &safeguards) => panic!("the batch ended before it was dropped"),
    }
    let one = BatchRenewal::new(["s0000"], Term::MONTH);
    tokio::time::timeout(Duration::from_secs(120), engine.renew(&one, &safeguards)).await.unwrap().unwrap();
    site.play("$ orders\n items.# = 1\n $ audit\n ok = true");
}

#[test]
fn the_listing_lines_up_ids_of_any_script() {
    let site = Site::sandbox("2027-01-01T00:00:00+08:00", &["alibaba-opensearch"]);
    site.play(
        "$ account create acme --currency CNY
         $ account topup acme 10000
         $ buy acme app alibaba-opensearch/share.common --term 1m
         $ buy acme 搜索服务测试环境 alibaba-opensearch/share.common --term 1m",
    );
    let listing = site.text("renewal none app 搜索服务测试环境");
    let expected = [
        "SUBSCRIPTION      RENEWAL  EXPIRES                     AMOUNT  NOTE",
        "app               none     2027-02-02 00:00:00 +08:00       -",
        "搜索服务测试环境  none     2027-02-02 00:00:00 +08:00       -",
        "",
        "2 done, 0 failed.",
    ];
    assert_eq!(listing.lines().collect::<Vec<_>>(), expected);
}
