//! Figures for a page that must come at once: each does a bounded amount of work, and says if it stopped short.

use std::collections::BTreeMap;

use chrono::NaiveDate;
use chrono_tz::Tz;

use super::{Engine, subscriptions::checked_filter};
use crate::{
    error::Result,
    model::{SubscriptionFilter, Time},
    rules::calendar::{DAY, Instant},
    store::{glance, history},
};

const MOST_COUNTED: u64 = 10_000;
const MOST_EXPIRIES: u64 = 100_000;

/// The installation's time, in its home zone.
#[derive(Clone, Copy)]
pub(crate) struct HomeTime {
    pub now: Time,
    pub zone: Tz,
    pub sandbox: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Count {
    pub at_least: u64,
    pub exact: bool,
}

pub(crate) struct Expiries {
    pub by_date: BTreeMap<NaiveDate, u64>,
    pub complete: bool,
}

impl Engine {
    pub(crate) async fn home_time(&self) -> Result<HomeTime> {
        let session = self.read().await?;
        let zone = session.home_zone(None).await?;
        Ok(HomeTime { now: session.now.in_zone(zone), zone, sandbox: session.sandbox })
    }

    /// A number that rises whenever something happens to any account.
    pub(crate) async fn latest_event(&self) -> Result<i64> {
        history::last_settled_event(self.database()).await
    }

    pub(crate) async fn count_roughly(&self, filter: &SubscriptionFilter) -> Result<Count> {
        let (session, _) = self.read_about(filter.account.as_deref(), None).await?;
        let filter = checked_filter(&session, filter)?;
        let count = glance::count(&session.transaction, &filter, session.now, MOST_COUNTED + 1).await?.unsigned_abs();
        Ok(Count { at_least: count.min(MOST_COUNTED), exact: count <= MOST_COUNTED })
    }

    /// The coming expiries that no auto-renewal will put off, by their date in the home zone.
    pub(crate) async fn expiries(&self, days: u32) -> Result<Expiries> {
        let (session, account) = self.read_about(None, None).await?;
        let (zone, now) = (session.home_zone(None).await?, session.now);
        let (window, mut by_date) = ((now, now.plus(i64::from(days) * DAY)), BTreeMap::new());
        for (at, count) in glance::expiries(&session.transaction, account.as_deref(), window, MOST_EXPIRIES).await? {
            *by_date.entry(Instant(at).date(zone)).or_default() += count.unsigned_abs();
        }
        Ok(Expiries { complete: by_date.values().sum::<u64>() < MOST_EXPIRIES, by_date })
    }
}
