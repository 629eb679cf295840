//! Alerts while several processes work, and when one budget or account is damaged.

use std::process::Stdio;

use super::site_with_boxes;
use crate::{server::eventually, site::Site};

fn count(site: &Site, kind: &str) -> i64 {
    site.number(&format!("SELECT COUNT(*) FROM event WHERE kind = '{kind}'"))
}

#[test]
fn runs_at_the_same_time_raise_each_alert_once() {
    let site = site_with_boxes();
    for account in ["acme", "other"] {
        site.ok(&format!("buy {account} {account}-jobs boxes/box --payg"));
        site.ok(&format!("budget set {account} daily 30 --period day --alert 50 --alert 100"));
    }
    site.ok("clock jump 2027-01-06T00:00:00+08:00");
    site.ok("change acme-jobs size=5");
    site.ok("clock jump 2027-01-11T00:00:00+08:00");
    let runs: Vec<_> = (0..4).map(|_| site.command("run").stdout(Stdio::null()).spawn().unwrap()).collect();
    runs.into_iter().for_each(|mut run| assert!(run.wait().unwrap().success()));
    // Two accounts, ten days, two thresholds.
    assert_eq!((count(&site, "budget.alert"), count(&site, "cost.anomaly")), (40, 1));
}

#[tokio::test]
async fn a_worker_judges_a_day_only_once_it_is_billed() {
    let site = site_with_boxes();
    site.ok("buy acme jobs boxes/box --payg");
    site.ok("budget set acme daily 30 --period day");
    let _server = site.serve("");
    site.ok("clock jump 2027-01-21T00:00:00+08:00");
    eventually("an alert for each day", async || (count(&site, "budget.alert") == 20).then_some(())).await;
}

#[test]
fn a_damaged_budget_stops_no_other_and_is_checked_once_replaced() {
    let site = site_with_boxes();
    site.ok("buy acme jobs boxes/box --payg");
    site.ok("budget set acme broken 1");
    site.ok("budget set acme sound 1");
    site.sql("UPDATE budget SET definition = '{' WHERE name = 'broken'");
    site.ok("clock advance 2027-01-01T02:00:00+08:00");
    assert_eq!(count(&site, "budget.alert"), 1);
    site.refused("budget show acme broken", "damaged");
    site.ok("budget set acme broken 1");
    site.ok("run");
    assert_eq!(count(&site, "budget.alert"), 2);
}
