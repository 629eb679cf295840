//! Bringing accounts up to the present, a slice at a time so that memory stays bounded.

use std::{
    collections::BTreeMap,
    panic::{AssertUnwindSafe, catch_unwind},
};

use super::{Engine, session::Session, views};
use crate::{
    error::{Error, ErrorCode, Result, refusal},
    model::{Outcome, Safeguards},
    rules::{
        account::Account,
        book::{Book, Context, Progress},
        desk::Desk,
        subscription::Subscription,
    },
    store::{
        errands::Errands,
        load::{Books, no_account},
    },
};

/// How many due subscriptions one slice loads, and how many steps it takes.
const SLICE_SUBSCRIPTIONS: usize = 4000;
const SLICE_STEPS: u64 = 20_000;
/// How many it saves together. The database waits while the first group is decided, so groups are small.
const GROUP: usize = 500;

/// What one slice did, and what it left.
#[derive(Default)]
pub(super) struct Slice {
    pub progress: Progress,
    pub still_due: Vec<String>,
    pub damaged: BTreeMap<String, Error>,
}

impl Session {
    pub(super) async fn lock(&mut self, accounts: &[String]) -> Result<Books> {
        let books = Books::lock(&self.transaction, accounts).await?;
        if self.transaction.is_postgres() {
            self.read_clock_and_catalog().await?;
        }
        Ok(books)
    }

    fn is_any_due(&self, books: &Books) -> bool {
        books.open.values().any(|book| self.is_due(books, book))
    }

    fn is_due(&self, books: &Books, book: &Book) -> bool {
        books.due_at.get(&book.account.id).is_some_and(|due_at| *due_at <= book.now(&self.context()))
    }

    /// Does the first of what is due in these locked books, and saves it.
    pub(super) async fn advance_slice(&self, mut books: Books) -> Result<Slice> {
        let context = self.context();
        let idle: Vec<String> =
            books.open.values().filter(|book| !self.is_due(&books, book)).map(|book| book.account.id.clone()).collect();
        idle.iter().for_each(|id| drop(books.open.remove(id)));
        let mut slice = Slice::default();
        if let Some(until) = books.open.values().map(|book| book.now(&context)).max() {
            slice.still_due = books.admit_due(&self.transaction, until, SLICE_SUBSCRIPTIONS).await?;
            books.admit_hourly(&self.transaction, Account::arrears_unannounced).await?;
        }
        slice.damaged = std::mem::take(&mut books.damaged);
        let errands = Errands::start(&self.transaction);
        let deciding = self.decide_and_save(&errands, books, GROUP, |book| {
            let steps_left = SLICE_STEPS.saturating_sub(slice.progress.steps);
            match advance(book, &context, steps_left) {
                Ok(progress) => slice.progress += progress,
                Err(damage) => {
                    slice.damaged.insert(book.account.id.clone(), damage);
                    return Ok(false);
                }
            }
            if book.is_behind(&context) {
                slice.still_due.push(book.account.id.clone());
            }
            Ok(steps_left > 0)
        });
        let decided = deciding.await;
        errands.finish(decided).await.map(|()| slice)
    }

    /// Locks accounts and brings them up to the present. They come without subscriptions, but for what arrears need.
    pub(crate) async fn open(&mut self, accounts: &[String]) -> Result<Books> {
        let mut damaged = BTreeMap::new();
        loop {
            let mut books = self.lock(accounts).await?;
            damaged.iter().for_each(|(id, damage): (&String, &Error)| books.set_apart(id, damage.clone()));
            if self.is_any_due(&books) {
                damaged = self.advance_slice(books).await?.damaged;
                continue;
            }
            return self.with_what_arrears_need(books).await;
        }
    }

    /// As [`Self::open`] for books that are locked already. None if they have to catch up first.
    pub(super) async fn open_if_current(&self, books: Books) -> Result<Option<Books>> {
        if self.is_any_due(&books) { Ok(None) } else { self.with_what_arrears_need(books).await.map(Some) }
    }

    async fn with_what_arrears_need(&self, mut books: Books) -> Result<Books> {
        books
            .admit_hourly(&self.transaction, |account| account.in_arrears() || account.arrears_since.is_some())
            .await?;
        Ok(books)
    }

    pub(crate) async fn open_account(&mut self, id: &str) -> Result<Books> {
        if !self.can_see(id) {
            return Err(no_account(id));
        }
        let mut books = self.open(&[id.to_owned()]).await?;
        books.get(id)?;
        Ok(books)
    }

    /// Opens a subscription's account with that subscription in it. Also returns the account's id.
    pub(crate) async fn open_subscription(&mut self, id: &str) -> Result<(Books, String)> {
        let account = self.owner(id).await?;
        let mut books = self.open_account(&account).await?;
        books.admit_named(&self.transaction, &[id]).await?;
        Ok((books, account))
    }

    /// Checks an outcome against what was expected, then saves the books and finishes.
    pub(super) async fn conclude(self, books: Books, outcome: Outcome) -> Result<Outcome> {
        self.check_expected(outcome.amount())?;
        self.save(books).await?;
        self.finish(outcome).await
    }
}

impl Engine {
    /// The whole of an operation that applies one rule to one subscription.
    pub(super) async fn apply(
        &self,
        (operation, id, request): (&str, &str, &(impl serde::Serialize + Sync)),
        safeguards: &Safeguards,
        rule: impl FnOnce(&mut Desk, &mut Subscription) -> Result<()> + Send,
    ) -> Result<Outcome> {
        let mut session = self.write().await?;
        if let Some(answer) = session.replay(operation, &(id, request), safeguards).await? {
            return Ok(answer);
        }
        let (mut books, account) = session.open_subscription(id).await?;
        let (book, context) = (books.get(&account)?, session.context());
        book.act_on(&context, id, rule)?;
        let outcome = views::outcome(book, &context, id, 0)?;
        session.conclude(books, outcome).await
    }
}

/// Time never refuses, so whatever stops it is damage: even numbers so wrong that they overflow.
fn advance(book: &mut Book, context: &Context, most_steps: u64) -> Result<Progress> {
    let advanced = catch_unwind(AssertUnwindSafe(|| book.advance(context, most_steps)));
    advanced.unwrap_or_else(|_| Err(refusal!(Damaged, "its stored values are out of range"))).map_err(|cause| {
        Error::new(
            ErrorCode::Damaged,
            format!("account {} cannot be brought up to the present: {cause}", book.account.id),
        )
    })
}
