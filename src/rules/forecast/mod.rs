//! Running a copy of an account into the future, by the same rules that will bill it.

pub mod meters;
pub mod tally;

use self::meters::UsualUsage;
use super::{
    book::{Book, Context},
    calendar::{HOUR, Instant},
    effects::Effects,
    money::{MAX_BALANCE, Minor},
};
use crate::error::Result;

/// More than a forecast may add up to, so that it never runs out.
const LOAN: Minor = 10 * MAX_BALANCE;
/// How many steps are taken before their effects are looked at and dropped.
const SLICE_STEPS: u64 = 10_000;

/// A copy of an account on its way through time, with a worker attending all along.
pub struct Projection<'a> {
    book: Book,
    present: Context<'a>,
    usage: &'a UsualUsage,
    /// By then every hour that is open now has been settled. None once that has passed.
    first_hour_ends_at: Option<Instant>,
}

impl<'a> Projection<'a> {
    /// The future if nobody acts. The book is up to the present and holds everything that falls due on the way.
    pub fn unaided(book: &Book, context: &Context<'a>, usage: &'a UsualUsage) -> Self {
        let now = book.now(context);
        let mut book = book.clone();
        usage.fill_open_hour(&mut book);
        let present = Context { now, attended_since: now, ..*context };
        Self { book, present, usage, first_hour_ends_at: Some(now.plus(HOUR)) }
    }

    /// The future after a payment, made now, that is too large to run out. It ends arrears like any other.
    pub fn funded(book: &Book, context: &Context<'a>, usage: &'a UsualUsage) -> Result<Self> {
        let mut projection = Self::unaided(book, context, usage);
        projection.book.act(&projection.present, |desk| {
            desk.account.balance = desk.account.balance.saturating_add(LOAN);
            Ok(())
        })?;
        Ok(projection)
    }

    pub fn book(&self) -> &Book {
        &self.book
    }

    /// Lets time pass through `until`. `watch` sees each of the book's effects once, and in order.
    pub fn run_through(&mut self, until: Instant, mut watch: impl FnMut(&Book) -> Result<()>) -> Result<()> {
        if let Some(end) = self.first_hour_ends_at.take_if(|end| *end <= until) {
            self.advance(end, &mut watch)?;
            self.usage.fill_every_hour(&mut self.book);
        }
        self.advance(until, &mut watch)
    }

    fn advance(&mut self, now: Instant, watch: &mut impl FnMut(&Book) -> Result<()>) -> Result<()> {
        // Each slice sorts the subscriptions anew, which must not outweigh its steps.
        let most_steps = SLICE_STEPS.max(self.book.entries.len() as u64);
        loop {
            let progress = self.book.advance(&Context { now, ..self.present }, most_steps)?;
            watch(&self.book)?;
            self.book.effects = Effects::default();
            if progress.steps < most_steps {
                return Ok(());
            }
        }
    }
}
