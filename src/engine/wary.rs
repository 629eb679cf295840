//! Keeping one account's damage from failing a whole batch, at no cost to the batches that meet none.

use super::{
    Engine,
    batch::{Rule, failed},
    session::Session,
};
use crate::{
    error::{ErrorCode, Result},
    model::BatchItem,
    store::load,
};

impl Engine {
    /// Runs a batch. Damage that shows only when saving undoes it all, and it is then run again warily.
    pub(super) async fn batch_despite_damage<Answer, Running: Future<Output = Result<Answer>>>(
        &self,
        batch: impl Fn(Session) -> Running,
    ) -> Result<Answer> {
        let mut wary = false;
        loop {
            let mut session = self.write().await?;
            session.wary = wary;
            match batch(session).await {
                Err(damage) if damage.code == ErrorCode::Damaged && !wary => wary = true,
                outcome => return outcome,
            }
        }
    }
}

impl Session {
    /// As [`Self::apply_to_each`]. A wary session halves a part that cannot be saved until it has the items to blame.
    pub(super) async fn apply_to_sound(&mut self, ids: &[String], rule: Rule<'_>) -> Result<Vec<BatchItem>> {
        if !self.wary {
            return self.apply_to_each(ids, rule).await;
        }
        let owners = load::owners(&self.transaction, &ids.iter().map(String::as_str).collect::<Vec<_>>()).await?;
        // In the order in which locks must be taken.
        let mut places: Vec<usize> = (0..ids.len()).collect();
        places.sort_by_key(|place| owners.get(&ids[*place]));
        let (mut parts, mut items) = (vec![places.as_slice()], Vec::new());
        while let Some(part) = parts.pop() {
            let part_ids: Vec<String> = part.iter().map(|place| ids[*place].clone()).collect();
            self.transaction.set_savepoint().await?;
            match self.apply_to_each(&part_ids, rule).await {
                Ok(done) => {
                    self.transaction.keep_since_savepoint().await?;
                    items.extend(part.iter().copied().zip(done));
                }
                Err(damage) if damage.code == ErrorCode::Damaged => {
                    self.transaction.undo_since_savepoint().await?;
                    match part.split_at(part.len() / 2) {
                        ([], alone) => items.extend(alone.iter().map(|at| (*at, failed(&ids[*at], damage.clone())))),
                        (first, second) => parts.extend([second, first]),
                    }
                }
                Err(fault) => return Err(fault),
            }
        }
        items.sort_by_key(|(place, _)| *place);
        Ok(items.into_iter().map(|(_, item)| item).collect())
    }
}
