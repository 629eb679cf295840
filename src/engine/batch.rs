//! Applying one rule to many subscriptions of any accounts, and reporting on each.

use std::collections::{BTreeMap, HashSet};

use super::{session::Session, subscriptions::checked_filter, views};
use crate::{
    error::{Error, Result, refusal, refuse},
    model::{Batch, BatchItem, OrderKind, Outcome, SubscriptionFilter},
    rules::{book::no_subscription, desk::Desk, subscription::Subscription},
    store::{listing, load},
};

pub(crate) const MAX_BATCH: usize = 1_000_000;
/// How many subscriptions are loaded, decided and saved together.
const PART: usize = 5000;

pub(crate) type Rule<'a> = &'a mut (dyn FnMut(&mut Desk, &mut Subscription) -> Result<()> + Send);

impl Session {
    /// The ids given, each once and in their order; or those that the filter matches.
    pub(crate) async fn select(&mut self, ids: &[String], filter: Option<&SubscriptionFilter>) -> Result<Vec<String>> {
        let selected = match filter {
            None if !ids.is_empty() => {
                let mut seen = HashSet::new();
                ids.iter().filter(|id| seen.insert(id.as_str())).take(MAX_BATCH + 1).cloned().collect()
            }
            Some(filter) if ids.is_empty() => {
                let filter = checked_filter(self, filter)?;
                if let Some(account) = &filter.account {
                    self.open_account(account).await?;
                }
                listing::renewable_ids(&self.transaction, &filter, self.now, MAX_BATCH + 1).await?
            }
            _ => refuse!(InvalidArgument, "a batch takes ids or a filter; give exactly one of them"),
        };
        if selected.len() > MAX_BATCH {
            refuse!(InvalidArgument, "a batch holds at most {MAX_BATCH} subscriptions; split it");
        }
        Ok(selected)
    }

    /// Applies a rule to distinct subscriptions and saves the result. Within an account they go in the order given.
    pub(crate) async fn apply_to_each(&mut self, ids: &[String], rule: Rule<'_>) -> Result<Vec<BatchItem>> {
        let mut owners = load::owners(&self.transaction, &ids.iter().map(String::as_str).collect::<Vec<_>>()).await?;
        let mut work: Vec<(String, usize)> =
            ids.iter().zip(0..).filter_map(|(id, place)| Some((owners.remove(id)?, place))).collect();
        work.retain(|(account, _)| self.can_see(account));
        // In order of account, which is also the order in which locks must be taken.
        work.sort_unstable();

        let mut items: Vec<Option<BatchItem>> = vec![None; ids.len()];
        for (part, done) in work.chunks(PART).zip((0..).step_by(PART)) {
            self.report_progress(done, work.len() as u64);
            let mut accounts: Vec<String> = part.iter().map(|(account, _)| account.clone()).collect();
            accounts.dedup();
            let mut books = self.open(&accounts).await?;
            books
                .admit_named(&self.transaction, &part.iter().map(|(_, place)| ids[*place].as_str()).collect::<Vec<_>>())
                .await?;
            for (account, place) in part {
                items[*place] = books.damaged.get(account).map(|damage| failed(&ids[*place], damage.clone()));
            }
            let context = self.context();
            self.decide_and_save(books, |book| {
                let first = part.partition_point(|(account, _)| *account < book.account.id);
                let end = part.partition_point(|(account, _)| *account <= book.account.id);
                for (_, place) in &part[first..end] {
                    let (id, orders_before) = (&ids[*place], book.effects.orders.len());
                    items[*place] = Some(match book.act_on(&context, id, &mut *rule) {
                        Ok(()) => succeeded(id, views::outcome(book, &context, id, orders_before)?),
                        Err(refusal) => failed(id, refusal),
                    });
                }
                Ok(true)
            })
            .await?;
        }
        Ok(items
            .into_iter()
            .zip(ids)
            .map(|(item, id)| item.unwrap_or_else(|| failed(id, no_subscription(id))))
            .collect())
    }

    /// Keeps a batch if any of it succeeded. One that failed whole is a refusal: it changes nothing and uses no key.
    pub(super) async fn conclude_batch(self, mut items: Vec<BatchItem>, atomic: bool) -> Result<Batch> {
        if let Some(culprit) = items.iter().find(|item| atomic && item.error.is_some()).map(|item| item.id.clone()) {
            let aborted = refusal!(
                BatchAborted,
                "the batch is all or none and {culprit} failed; put that right, or leave it out"
            );
            items
                .iter_mut()
                .filter(|item| item.error.is_none())
                .for_each(|item| *item = failed(&item.id, aborted.clone()));
        }
        let batch = summary(items);
        if batch.succeeded == 0 {
            self.transaction.roll_back().await?;
            return Ok(batch);
        }
        self.check_expected(batch.amount())?;
        self.finish(batch).await
    }
}

fn succeeded(id: &str, outcome: Outcome) -> BatchItem {
    BatchItem { id: id.to_owned(), order: outcome.order, subscription: Some(outcome.subscription), error: None }
}

pub(crate) fn failed(id: &str, error: Error) -> BatchItem {
    BatchItem { id: id.to_owned(), order: None, subscription: None, error: Some(error) }
}

pub(crate) fn summary(items: Vec<BatchItem>) -> Batch {
    let (mut totals, mut renewed) = (BTreeMap::new(), 0);
    for order in items.iter().filter_map(|item| item.order.as_ref()) {
        *totals.entry(order.currency.clone()).or_default() += order.amount;
        renewed += u64::from(matches!(order.kind, OrderKind::Renewal | OrderKind::AutoRenewal));
    }
    let failed = items.iter().filter(|item| item.error.is_some()).count() as u64;
    Batch { renewed, succeeded: items.len() as u64 - failed, failed, totals, items }
}
