//! Counts that stop at a limit, so that they take little time however many subscriptions there are.

use super::{listing, transaction::Transaction};
use crate::{error::Result, model::SubscriptionFilter, rules::calendar::Instant};

pub async fn count(transaction: &Transaction, filter: &SubscriptionFilter, now: Instant, most: u64) -> Result<i64> {
    let conditions = listing::conditions(filter, now);
    let sql =
        format!("SELECT COUNT(*) FROM (SELECT 1 FROM subscription WHERE {} LIMIT {most}) AS few", conditions.sql());
    Ok(transaction.first(&sql, conditions.values).await?.unwrap_or_default())
}

/// How many subscriptions without auto-renewal expire at each instant. Periods end at midnight, so those are few.
pub async fn expiries(
    transaction: &Transaction,
    account: Option<&str>,
    (from, until): (Instant, Instant),
    most: u64,
) -> Result<Vec<(i64, i64)>> {
    let mut conditions = listing::Conditions::default();
    // The expressions keep the planner on the index that skips most: the account's, or else that of the settings.
    let renewal = if account.is_some() { "renewal || ''" } else { "renewal" };
    conditions
        .maybe("account = ?", account)
        .and(&format!("{renewal} IN ('manual', 'none', 'payg')"), [])
        .and("expires_at + 0 >= ? AND expires_at + 0 <= ?", [from.0.into(), until.0.into()]);
    let sql = format!(
        "SELECT expires_at, COUNT(*) FROM (SELECT expires_at FROM subscription WHERE {} LIMIT {most}) AS few \
         GROUP BY expires_at",
        conditions.sql()
    );
    transaction.tuples(&sql, conditions.values).await
}
