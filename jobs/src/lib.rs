//! The job queues and workers of renewd, on apalis.
//!
//! What is due is recorded in the books, never here. A [`Queue`] asks a [`Work`] what is due, stores the answer as
//! apalis jobs and runs them, sharing them with any other process on the same queue. A job that fails or is lost is
//! not kept for later: its subjects are still due, so they are planned again.

mod backoff;
mod drain;
mod queue;
mod serve;
mod setup;
mod store;
mod work;
mod worker;

pub use queue::{Queue, QueueLoad};
pub use work::{Due, Fault, Job, Work};

/// Why a queue could not finish what it was asked.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// Planning or performing the work kept failing.
    #[error(transparent)]
    Work(Fault),
    /// The queue's own storage failed.
    #[error("the job queue failed: {0}")]
    Queue(Fault),
}

impl Error {
    fn queue(fault: impl Into<Fault>) -> Self {
        Self::Queue(fault.into())
    }
}
