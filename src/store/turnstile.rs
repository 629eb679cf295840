//! Fair turns at SQLite's single write lock.
//!
//! SQLite lets a waiting writer poll, so a pass that starts its next batch at once would win every time. Whoever is
//! next in line therefore holds a lock on a small file, which the pass needs too before it can begin again.

use std::{
    fs::{File, TryLockError},
    path::PathBuf,
    sync::Arc,
    time::Duration,
};

use tokio::sync::{Mutex, OwnedMutexGuard};

use super::database::LOCK_WAIT;
use crate::error::{Result, refusal};

const POLL: Duration = Duration::from_millis(1);

/// Held for a whole transaction, so that this process's writers go in order.
pub type Turn = OwnedMutexGuard<()>;

#[derive(Debug)]
pub struct Turnstile {
    path: PathBuf,
    within_process: Arc<Mutex<()>>,
}

impl Turnstile {
    pub fn new(path: PathBuf) -> Self {
        Self { path, within_process: Arc::default() }
    }

    /// Waits to be next in line. Drop the file once the write lock is taken.
    pub async fn enter(&self) -> Result<(Turn, File)> {
        tokio::time::timeout(LOCK_WAIT, self.wait()).await.map_err(|_| super::faults::locked())?
    }

    async fn wait(&self) -> Result<(Turn, File)> {
        let turn = self.within_process.clone().lock_owned().await;
        let file = File::open(&self.path).or_else(|_| File::create(&self.path)).map_err(|cause| {
            refusal!(
                Unavailable,
                "{} cannot be made: {cause}; check that its folder exists and can be written",
                self.path.display()
            )
        })?;
        loop {
            match file.try_lock() {
                Ok(()) => return Ok((turn, file)),
                Err(TryLockError::WouldBlock) => tokio::time::sleep(POLL).await,
                Err(TryLockError::Error(cause)) => return Err(cause.into()),
            }
        }
    }
}
