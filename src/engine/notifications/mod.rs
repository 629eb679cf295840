//! Webhooks and mail. Both follow the events that billing writes, as work on the job queue.
//!
//! Sending goes in rounds: take a lease, read what is due, send with no transaction open, then record the outcome. A
//! round that dies before it has recorded is repeated, so everything arrives at least once.

mod lease;
mod webhook_round;
mod webhook_work;
mod webhooks;

use std::{sync::Arc, time::Duration};

use tokio_util::sync::CancellationToken;

use self::{webhook_work::Webhooks, webhooks::MAX_ENDPOINTS};
use super::{Engine, background::POLL, clock::wall_clock, session::Session};
use crate::{
    error::{Result, refuse},
    model::{Sent, Time, Undelivered},
    rules::calendar::Instant,
    store::mail,
};

/// A round starts to send nothing after this long, so that its outcome is recorded soon and a worker can stop.
const ROUND_TIME: Duration = Duration::from_secs(2);
/// How many event ids a round looks through for those that concern it.
const EVENTS_SCANNED: i64 = 50_000;

impl Engine {
    /// Sends the webhooks and the mail that are due. What fails is left for a later call, or for a worker.
    pub async fn deliver(&self) -> Result<Sent> {
        let webhooks = Arc::new(Webhooks::once(self));
        self.queue().drain(webhooks.clone(), MAX_ENDPOINTS).await?;
        Ok(webhooks.sent())
    }

    /// Sends what falls due until `stop` is cancelled. Each endpoint has a slot, so that none waits for another.
    pub(super) async fn keep_delivering(&self, stop: &CancellationToken) {
        self.queue().serve(Arc::new(Webhooks::for_good(self)), MAX_ENDPOINTS, POLL, stop.clone()).await;
    }

    /// How much has not reached its receiver.
    pub async fn undelivered(&self) -> Result<Undelivered> {
        let endpoints = self.webhooks().await?;
        let session = self.read().await?;
        Ok(Undelivered {
            webhooks_pending: endpoints.iter().map(|endpoint| endpoint.pending).sum(),
            webhooks_failed: endpoints.iter().map(|endpoint| endpoint.failed).sum(),
            mails_pending: mail::count_owed(&session.transaction).await?,
            mail_error: mail::cursor(&session.transaction).await?.and_then(|cursor| cursor.last_error),
        })
    }

    fn check_sees_all_accounts(&self) -> Result<()> {
        if self.scope.is_some() {
            refuse!(Forbidden, "notifications concern every account; use a token that is not bound to one");
        }
        Ok(())
    }
}

/// The clock that retries follow. A sandbox adds its own time to the wall clock's, so that a retry comes due by
/// waiting for it as well as by advancing.
#[derive(Clone, Copy)]
struct RetryClock {
    lead_seconds: i64,
}

impl RetryClock {
    fn of(session: &Session) -> Self {
        Self { lead_seconds: if session.sandbox { session.now.0 } else { 0 } }
    }

    fn now(self) -> Instant {
        wall_clock().plus(self.lead_seconds)
    }

    /// When the wall clock will reach one of this clock's times, or now if that has passed.
    fn on_the_wall(self, at: i64) -> Time {
        Instant(at).plus(-self.lead_seconds).max(wall_clock()).utc()
    }
}
