//! Deciding and saving at the same time: the database writes one group of books while the rules work on the next.

use super::session::Session;
use crate::{
    error::Result,
    rules::book::Book,
    store::{errands::Errands, load::Books, save::Changes},
};

impl Session {
    /// Takes each book through `decide`, and has those saved for which it returns true, about `group`
    /// subscriptions at a time.
    pub(super) async fn decide_and_save(
        &self,
        errands: &Errands,
        books: Books,
        group: usize,
        mut decide: impl FnMut(&mut Book) -> Result<bool> + Send,
    ) -> Result<()> {
        let mut books = books.open.into_values();
        while books.len() > 0 {
            let (mut changes, mut size) = (Changes::default(), 0);
            while size < group
                && let Some(mut book) = books.next()
            {
                size += book.entries.len().max(1);
                if decide(&mut book)? {
                    changes.add(book, &self.catalog, self.actor())?;
                }
            }
            errands.send(|transaction| async move { changes.write(&transaction).await }).await;
        }
        Ok(())
    }
}
