//! Many accounts whose books can be worked out by hand, whatever happens to the processes that keep them.

use std::collections::BTreeSet;

use chrono::{Months, TimeDelta};
use renewd::model::Time;

use super::outsider::Outsider;
use crate::site::Site;

const START: &str = "2027-01-20T00:00:00+08:00";
const OPENING_FEN: i64 = 100_000_000;
/// A node at 614.74 and 40 GB at 0.30.
pub const MONTH_FEN: i64 = 62_674;
/// 0.42 + 20 × 0.0026 + 0.096, with each bill rounded.
const HOUR_FEN: i64 = 57;

/// Each account `a0`, `a1`, … renews `p0`, `p1`, … monthly. The first few also run `h0`, `h1`, … by the hour.
pub struct Crowd {
    pub site: Site,
    pub now: Time,
    /// Accounts whose renewals a test has interfered with.
    pub touched: BTreeSet<usize>,
    accounts: usize,
    hourly: usize,
}

fn start() -> Time {
    START.parse().unwrap()
}

fn first_expiry(account: usize) -> Time {
    format!("2027-02-{:02}T23:59:59+08:00", account % 27 + 1).parse().unwrap()
}

impl Crowd {
    pub fn new(accounts: usize, hourly: usize) -> Self {
        Self::at(Site::new(), accounts, hourly)
    }

    pub fn at(site: Site, accounts: usize, hourly: usize) -> Self {
        let opening = OPENING_FEN / 100;
        let rows: String = (0..accounts).map(|number| format!("a{number},CNY,{opening}\n")).collect();
        site.file("accounts.csv", format!("account,currency,balance\n{rows}"));
        let prepaid = (0..accounts).map(|number| {
            let expiry = first_expiry(number).to_rfc3339();
            format!("p{number},a{number},huawei-css/ess.spec-4u8g,{expiry},auto,1m,prepaid\n")
        });
        let payg = (0..hourly).map(|number| format!("h{number},a{number},alibaba-opensearch/share.common,,,,payg\n"));
        let rows: String = prepaid.chain(payg).collect();
        site.file("subscriptions.csv", format!("subscription,account,plan,expires_at,renewal,term,mode\n{rows}"));
        site.play(&format!(
            "$ init --test-clock {START}
             $ catalog load --preset huawei-css
             $ catalog load --preset alibaba-opensearch
             $ import accounts accounts.csv
             $ import subscriptions subscriptions.csv"
        ));
        Self { site, now: start(), touched: BTreeSet::new(), accounts, hourly }
    }

    /// Makes work fall due.
    pub fn jump(&mut self, hours: i64) {
        self.now += TimeDelta::hours(hours);
        self.site.ok(&format!("clock jump {}", self.now.to_rfc3339()));
    }

    /// Auto-renewal pays at 03:00, seven days before each expiry date.
    fn renewals_by_now(&self, account: usize) -> usize {
        let attempt =
            |months| first_expiry(account) + Months::new(months) + TimeDelta::seconds(1 - (7 * 24 + 21) * 3600);
        (0..).take_while(|months| attempt(*months) <= self.now).count()
    }

    pub async fn check(&self) {
        self.check_on(&self.site).await;
    }

    /// Checks that all due work has been done exactly once, here or in a copy.
    pub async fn check_on(&self, site: &Site) {
        site.play("$ run\n renewed = 0\n failed = 0\n settled = 0\n $ audit\n ok = true");
        let (mut books, hours) = (Outsider::at(site).await, (self.now - start()).num_hours());
        let sql = format!(
            "SELECT COUNT(*) FROM (SELECT subscription FROM bill WHERE amount = {HOUR_FEN} GROUP BY subscription \
             HAVING COUNT(*) = {hours} AND MIN(starts_at) = {} AND MAX(starts_at) = {}) AS complete",
            start().timestamp(),
            self.now.timestamp() - 3600
        );
        assert_eq!(books.number(&sql).await, self.hourly as i64, "subscriptions with a bill for every hour");

        let sql = "SELECT account || ' ' || (COUNT(*) - 1) FROM period WHERE subscription LIKE 'p%' GROUP BY account";
        let renewals: BTreeSet<String> = books.texts(sql).await.into_iter().collect();
        for account in (0..self.accounts).filter(|account| !self.touched.contains(account)) {
            let expected = self.renewals_by_now(account);
            assert!(renewals.contains(&format!("a{account} {expected}")), "a{account} should have {expected} renewals");
        }
        let sql = "SELECT id FROM subscription WHERE id LIKE 'p%' AND status <> 'active'";
        assert_eq!(books.texts(sql).await, [""; 0], "subscriptions that lapsed");
        let sql = format!(
            "SELECT id FROM account WHERE balance <> {OPENING_FEN} \
             + (SELECT COALESCE(SUM(amount), 0) FROM posting WHERE account = account.id AND kind = 'topup') \
             - {MONTH_FEN} * (SELECT COUNT(*) - 1 FROM period WHERE account = account.id AND subscription LIKE 'p%') \
             - {HOUR_FEN} * {hours} * (SELECT COUNT(*) FROM subscription WHERE account = account.id AND mode = 'payg')"
        );
        assert_eq!(books.texts(&sql).await, [""; 0], "accounts that did not pay each period and hour once");
        check_events(&mut books).await;
    }
}

/// Every order and every credit has exactly one event.
async fn check_events(books: &mut Outsider) {
    let pairs = [
        ("'renewal.succeeded'", "orders WHERE kind IN ('renewal', 'auto_renewal')"),
        ("'subscription.created'", "orders WHERE kind = 'purchase'"),
        ("'subscription.refunded', 'renewal.withdrawn'", "orders WHERE kind = 'refund'"),
        ("'account.credited'", "posting WHERE kind IN ('opening', 'topup')"),
    ];
    for (kinds, records) in pairs {
        let events = books.texts(&format!("SELECT account || at FROM event WHERE kind IN ({kinds}) ORDER BY 1")).await;
        let records = books.texts(&format!("SELECT account || at FROM {records} ORDER BY 1")).await;
        assert_eq!(events, records, "events of the types {kinds}");
    }
}
