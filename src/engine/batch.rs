//! Applying one rule to many subscriptions of any accounts.

use super::{look_ahead::LookAhead, selection::Target, session::Session, views};
use crate::{
    error::{Error, Result},
    model::{BatchItem, Outcome},
    rules::{
        book::{Book, Context, no_subscription},
        desk::Desk,
        subscription::Subscription,
    },
    store::{errands::Errands, load::Books},
};

/// How many subscriptions are loaded together, and how many saved. Large steps keep the threads from waking each other.
const PART: usize = 4000;
const GROUP: usize = 2000;

pub(crate) type Rule<'a> = &'a mut (dyn FnMut(&mut Desk, &mut Subscription) -> Result<()> + Send);
/// Is told of each target once, with its place among them.
pub(crate) type Listener<'a> = &'a mut (dyn FnMut(usize, BatchItem) -> Result<()> + Send);

/// Sorts by account, which is the order in which locks must be taken, and then as given.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Step<'a> {
    account: &'a str,
    place: usize,
    id: &'a str,
}

impl Session {
    /// Applies a rule to distinct subscriptions and saves the result. Within an account they go in the order given.
    pub(crate) async fn apply_to_each(
        &mut self,
        targets: &mut [Target],
        rule: Rule<'_>,
        listener: Listener<'_>,
    ) -> Result<()> {
        self.find_accounts(targets).await?;
        let mut steps = Vec::with_capacity(targets.len());
        for (place, Target { id, account }) in targets.iter().enumerate() {
            match account.as_deref().filter(|account| self.can_see(account)) {
                Some(account) => steps.push(Step { account, place, id }),
                None => listener(place, failed(id, no_subscription(id)))?,
            }
        }
        steps.sort_unstable();
        let errands = Errands::start(&self.transaction);
        let applied = self.take_steps(&errands, &steps, rule, listener).await;
        errands.finish(applied).await
    }

    /// Each part is fetched before the one ahead of it is written, so that the rules need not wait for the database.
    async fn take_steps(
        &mut self,
        errands: &Errands,
        steps: &[Step<'_>],
        rule: Rule<'_>,
        listener: Listener<'_>,
    ) -> Result<()> {
        let (mut parts, mut ahead, mut done) = (steps.chunks(PART).peekable(), None, 0);
        while let Some(part @ [.., last]) = parts.next() {
            self.report_progress(done, steps.len() as u64);
            let books = self.open_part(errands, part, ahead.take()).await?;
            if let Some(next) = parts.peek() {
                ahead = Some(LookAhead::start(errands, &accounts_of(next), &ids_of(next), last.account).await);
            }
            for Step { account, place, id } in part.iter().filter(|step| !books.open.contains_key(step.account)) {
                let damage = books.damaged.get(*account).cloned();
                listener(*place, failed(id, damage.unwrap_or_else(|| no_subscription(id))))?;
            }
            let context = self.context();
            self.decide_and_save(errands, books, GROUP, |book| {
                apply_to_book(book, &context, part, rule, listener)?;
                ahead.iter_mut().for_each(|ahead| ahead.note(book));
                Ok(true)
            })
            .await?;
            done += part.len() as u64;
        }
        Ok(())
    }

    async fn open_part(&mut self, errands: &Errands, part: &[Step<'_>], ahead: Option<LookAhead>) -> Result<Books> {
        if let Some(ahead) = ahead
            && let Some(books) = ahead.open(self).await?
        {
            return Ok(books);
        }
        errands.wait_for_all().await?;
        let mut books = self.open(&accounts_of(part)).await?;
        books.admit_named(&self.transaction, &ids_of(part)).await?;
        Ok(books)
    }
}

fn apply_to_book(book: &mut Book, context: &Context, part: &[Step], rule: Rule, listener: Listener) -> Result<()> {
    let first = part.partition_point(|step| step.account < book.account.id.as_str());
    let count = part[first..].iter().take_while(|step| step.account == book.account.id).count();
    part[first..first + count].iter().try_for_each(|Step { place, id, .. }| {
        let orders_before = book.effects.orders.len();
        match book.act_on(context, id, &mut *rule) {
            Ok(()) => listener(*place, succeeded(id, views::outcome(book, context, id, orders_before)?)),
            Err(refusal) => listener(*place, failed(id, refusal)),
        }
    })
}

fn accounts_of(part: &[Step]) -> Vec<String> {
    part.chunk_by(|left, right| left.account == right.account).map(|steps| steps[0].account.to_owned()).collect()
}

fn ids_of<'a>(part: &[Step<'a>]) -> Vec<&'a str> {
    part.iter().map(|step| step.id).collect()
}

fn succeeded(id: &str, outcome: Outcome) -> BatchItem {
    BatchItem { id: id.to_owned(), order: outcome.order, subscription: Some(outcome.subscription), error: None }
}

pub(crate) fn failed(id: &str, error: Error) -> BatchItem {
    BatchItem { id: id.to_owned(), order: None, subscription: None, error: Some(error) }
}
