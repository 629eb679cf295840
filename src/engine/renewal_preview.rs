//! A dry run of a batch renewal that also tells what a refused item would cost, and how each account stands.

use std::collections::{BTreeMap, HashMap};

use rust_decimal::Decimal;

use super::Engine;
use crate::{
    error::{Error, Result, refuse},
    model::{BatchRenewal, OrderKind, Time},
    rules::{desk::Desk, money, renewal},
};

/// A preview holds its accounts while it runs, and someone is waiting for it.
pub(crate) const MAX_PREVIEWED: usize = 100_000;

pub(crate) struct RenewalPreview {
    /// In the order given.
    pub items: Vec<PreviewedItem>,
    pub accounts: BTreeMap<String, PreviewedAccount>,
    pub renewed: u64,
    pub failed: u64,
    /// What would be charged in each currency, and the sum that a confirmation expects.
    pub totals: BTreeMap<String, Decimal>,
    pub amount: Decimal,
}

#[derive(Default)]
pub(crate) struct PreviewedItem {
    pub id: String,
    /// Empty if there is no such subscription, as is the currency.
    pub account: String,
    pub currency: &'static str,
    pub expires_at: Option<Time>,
    pub new_expires_at: Option<Time>,
    /// Known also where the account cannot pay it.
    pub price: Option<Decimal>,
    pub error: Option<Error>,
}

pub(crate) struct PreviewedAccount {
    pub currency: &'static str,
    /// Balance and vouchers before the batch.
    pub funds: Decimal,
    /// The prices of its items, paid or not.
    pub total: Decimal,
    pub priced: u64,
    pub unpaid: u64,
}

impl PreviewedAccount {
    fn at(desk: &Desk) -> Self {
        let (account, currency) = (&desk.account, desk.account.currency);
        let funds = currency.show(account.balance.saturating_add(account.voucher_balance(desk.at)));
        Self { currency: currency.code(), funds, total: currency.show(0), priced: 0, unpaid: 0 }
    }
}

impl Engine {
    pub(crate) async fn preview_renewal(&self, request: &BatchRenewal) -> Result<RenewalPreview> {
        let mut session = self.write().await?;
        let mut targets = session.select(&request.ids, request.filter.as_ref()).await?;
        if targets.len() > MAX_PREVIEWED {
            refuse!(InvalidArgument, "a preview takes at most {MAX_PREVIEWED} subscriptions; narrow the filter");
        }
        let extension = session.extension_for(&mut targets, request).await?;
        let (mut seen, mut accounts) = (HashMap::<String, PreviewedItem>::new(), BTreeMap::new());
        let batch = session
            .report_on_each(&mut targets, &mut |desk, subscription| {
                let (item, currency) = (seen.entry(subscription.id.clone()).or_default(), desk.account.currency);
                (item.account, item.currency) = (desk.account.id.clone(), currency.code());
                item.expires_at = desk.expires_at(subscription);
                let quoted = renewal::quote(desk, subscription, extension, OrderKind::Renewal)?;
                let price = currency.show(currency.round(quoted.draft.exact)?);
                item.price = Some(price);
                let account = accounts.entry(item.account.clone()).or_insert_with(|| PreviewedAccount::at(desk));
                (account.total, account.priced) = (money::plus(account.total, price)?, account.priced + 1);
                renewal::pay(desk, subscription, quoted).inspect_err(|_| account.unpaid += 1)
            })
            .await?;
        session.transaction.roll_back().await?;
        let amount = batch.amount();
        let items = batch.items.into_iter().map(|result| {
            let before = seen.remove(&result.id).unwrap_or_default();
            let new_expires_at = result.subscription.and_then(|renewed| renewed.expires_at);
            PreviewedItem { id: result.id, new_expires_at, error: result.error, ..before }
        });
        let (renewed, failed, totals) = (batch.renewed, batch.failed, batch.totals);
        Ok(RenewalPreview { items: items.collect(), accounts, renewed, failed, totals, amount })
    }
}
