//! Forecasts. Unless a test says otherwise, a month of share.common costs 229.21 + 20 × 1.37 + 52.38 = 308.99.

mod one_account;
mod outlook;
mod property;

use crate::site::Site;

/// `acme` has bought `app` until 02-11, and has `left` over. Its attempts start on 02-02 at 08:00.
fn acme_with(left: &str) -> Site {
    let site = Site::sandbox("2027-01-10T09:00:00+08:00", &["alibaba-opensearch"]);
    buy(&site, "acme", "app", left);
    site
}

fn buy(site: &Site, account: &str, id: &str, left: &str) {
    let amount = left.parse::<renewd::Decimal>().unwrap() + renewd::Decimal::new(30899, 2);
    site.play(&format!(
        "$ account create {account} --currency CNY
         $ account topup {account} {amount}
         $ buy {account} {id} alibaba-opensearch/share.common --term 1m --auto-renew"
    ));
}

/// The preset with every monthly instance price 20 higher.
fn dearer_catalog() -> String {
    renewd::preset("alibaba-opensearch").unwrap().replace("229.21", "249.21")
}
