//! Deciding and saving at the same time: the database writes one group of books while the rules work on the next.

use super::session::Session;
use crate::{
    error::Result,
    rules::book::Book,
    store::{load::Books, save::Changes},
};

/// About how many subscriptions a group holds.
const GROUP: usize = 500;
/// After this many, deciding pauses so that the writing can hand the database its next statement.
const PAUSE_AFTER: usize = 16;

impl Session {
    /// Takes each book through `decide`, and saves those for which it returns true.
    pub(super) async fn decide_and_save(
        &self,
        books: Books,
        mut decide: impl FnMut(&mut Book) -> Result<bool> + Send,
    ) -> Result<()> {
        let mut books = books.open.into_values();
        let mut ready = self.next_group(&mut books, &mut decide).await?;
        while let Some(changes) = ready {
            let (written, next) =
                tokio::join!(changes.write(&self.transaction), self.next_group(&mut books, &mut decide));
            ready = written.and(next)?;
        }
        Ok(())
    }

    async fn next_group(
        &self,
        books: &mut (impl Iterator<Item = Book> + Send),
        decide: &mut (impl FnMut(&mut Book) -> Result<bool> + Send),
    ) -> Result<Option<Changes>> {
        let (mut changes, mut size, mut paused_at) = (None, 0, 0);
        while size < GROUP
            && let Some(mut book) = books.next()
        {
            size += book.entries.len().max(1);
            if decide(&mut book)? {
                changes.get_or_insert_with(Changes::default).add(book, &self.catalog, self.actor())?;
            }
            if size - paused_at >= PAUSE_AFTER {
                paused_at = size;
                tokio::task::yield_now().await;
            }
        }
        Ok((size > 0).then(|| changes.unwrap_or_default()))
    }
}
