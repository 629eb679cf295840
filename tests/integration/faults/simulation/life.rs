//! Where a subscription must be on the road through grace and freezing to release.

use chrono::TimeDelta;
use renewd::model::*;

use super::{hours::Hours, periods::Periods, policy};

const NOTICE: TimeDelta = TimeDelta::hours(24);

pub struct Life {
    pub periods: Periods,
    pub hours: Hours,
    account: String,
    plan: String,
    /// The mode and the status that the events have announced, each with its start.
    mode: (Mode, Time),
    status: (Status, Time),
    /// What the clock showed when the release notice was put on record.
    noticed_at: Option<Time>,
}

impl Life {
    pub fn new(purchase: &Purchase, now: Time) -> Self {
        Self {
            periods: Periods::default(),
            hours: Hours::default(),
            account: purchase.account.clone(),
            plan: purchase.plan.clone(),
            mode: (if purchase.payg { Mode::Payg } else { Mode::Prepaid }, now),
            status: (Status::Active, now),
            noticed_at: None,
        }
    }

    /// `clock` is what the clock showed when the event was recorded.
    pub fn see_event(&mut self, event: &Event, clock: Time) {
        assert_ne!(self.status.0, Status::Released, "released is final: {event:?}");
        let (at, is_payg, is_frozen) = (event.at, self.mode.0 == Mode::Payg, self.status.0 == Status::Frozen);
        match event.kind {
            EventType::SubscriptionCreated | EventType::SubscriptionChanged => {
                self.plan = event.data["plan"].as_str().unwrap().into();
                if is_payg && !is_frozen {
                    self.hours.start(at);
                }
            }
            EventType::SubscriptionConverted if is_payg => {
                self.mode = (Mode::Prepaid, at);
                self.hours.stop(at);
            }
            EventType::SubscriptionConverted => {
                self.mode = (Mode::Payg, at);
                self.hours.start(at);
            }
            EventType::SubscriptionGrace => self.status = (Status::Grace, at),
            EventType::SubscriptionFrozen => {
                self.status = (Status::Frozen, at);
                self.hours.freeze(at);
            }
            EventType::SubscriptionResumed => {
                (self.status, self.noticed_at) = ((Status::Active, at), None);
                if is_payg && is_frozen {
                    self.hours.start(at);
                }
            }
            EventType::SubscriptionReleaseNotice => self.noticed_at = Some(clock),
            EventType::SubscriptionReleased => self.release(event),
            _ => {}
        }
    }

    fn release(&mut self, event: &Event) {
        if event.actor == "system" {
            let waited = self.noticed_at.map(|at| event.at - at);
            assert!(waited >= Some(NOTICE), "nothing is released without 24 hours' notice by the clock: {event:?}");
            let (status, frozen_at) = self.status;
            let kept = status == Status::Frozen && event.at >= self.stretch_end(frozen_at, self.lapse().1);
            assert!(kept, "a subscription stays frozen for its whole time: {event:?}");
        }
        self.status = (Status::Released, event.at);
        self.hours.stop(event.at);
    }

    fn lapse(&self) -> (i64, i64) {
        policy::lapse(policy::product_of(&self.plan), &self.account, self.mode.0)
    }

    fn stretch_end(&self, from: Time, length: i64) -> Time {
        policy::stretch_end(policy::product_of(&self.plan), self.mode.0, from, length)
    }

    pub fn check_shown(&self, held: &Subscription) {
        let announced = (&self.plan, self.mode.0, self.status.0);
        assert_eq!((&held.plan, held.mode, held.status), announced, "every change has its event: {held:?}");
        if held.mode == Mode::Prepaid && held.status != Status::Released {
            let short = (self.periods.end().unwrap() - held.expires_at.unwrap()).num_seconds();
            assert!((0..=1).contains(&short), "it expires where its last period ends: {held:?}");
        }
    }

    /// For when nothing is due.
    pub fn check_up_to_date(&mut self, held: &Subscription, in_arrears_since: Option<Time>, now: Time) {
        self.hours.check_up_to_date(&held.id, now);
        // The free plan is also frozen when its year is over.
        if held.status == Status::Released || held.plan.ends_with("/free") {
            return;
        }
        let unpaid_from = match self.mode {
            (Mode::Payg, since) => in_arrears_since.map(|at| at.max(since)),
            _ => self.periods.end(),
        };
        let freeze_at = unpaid_from.filter(|from| *from <= now).map(|from| self.stretch_end(from, self.lapse().0));
        let expected = freeze_at.map_or(Status::Active, |at| if now < at { Status::Grace } else { Status::Frozen });
        assert_eq!(held.status, expected, "the status when unpaid from {unpaid_from:?}: {held:?}");
        if let Some(release_at) = freeze_at.map(|at| self.stretch_end(at, self.lapse().1)) {
            let latest = self.noticed_at.map_or(release_at - NOTICE, |at| release_at.max(at + NOTICE));
            assert!(now < latest || expected == Status::Grace, "its notice or release is overdue: {held:?}");
        }
        let attempts_on = held.next_attempt_at.is_none_or(|at| at > now && held.renewal == Some(Renewal::Auto));
        assert!(attempts_on, "only auto-renewal has attempts, and none is left over: {held:?}");
    }
}
