//! When a subscription ran by the hour, and what its bills must therefore be. All zones here have whole-hour offsets.

use std::collections::BTreeMap;

use renewd::{Decimal, model::*};

use super::policy;

const HOUR: i64 = 3600;

#[derive(Default)]
pub struct Hours {
    /// From one second up to another, or on and on.
    runs: Vec<(i64, Option<i64>)>,
    /// Each bill's hour, and whether it charged for that hour rather than only corrected others.
    billed: BTreeMap<i64, bool>,
    checked_until: i64,
    exact: Decimal,
    debited: Decimal,
    has_paid_back: bool,
    /// Records of traffic: when each was reported, its own time, and its gigabytes.
    traffic: Vec<(i64, i64, Decimal)>,
    traffic_billed: Decimal,
}

fn hour_of(second: i64) -> i64 {
    second - second % HOUR
}

impl Hours {
    pub fn bills(&self) -> usize {
        self.billed.len()
    }

    pub fn start(&mut self, at: Time) {
        self.stop(at);
        self.runs.push((at.timestamp(), None));
    }

    pub fn stop(&mut self, at: Time) {
        if let Some((_, to)) = self.runs.last_mut() {
            to.get_or_insert(at.timestamp());
        }
    }

    /// What is frozen the moment it starts has not run.
    pub fn freeze(&mut self, at: Time) {
        self.runs.pop_if(|run| *run == (at.timestamp(), None));
        self.stop(at);
    }

    pub fn report(&mut self, record: &UsageRecord, now: Time) {
        if record.meter == "traffic_gb" {
            self.traffic.push((now.timestamp(), record.at.unwrap().timestamp(), record.quantity));
        }
    }

    /// The seconds that it ran in an hour. That is zero, and not None, if it started and stopped in one second.
    fn seconds_in(&self, hour: i64) -> Option<i64> {
        let overlaps = self.runs.iter().filter_map(|(from, to)| {
            let seconds = to.unwrap_or(i64::MAX).min(hour + HOUR) - hour.max(*from);
            (seconds > 0 || hour_of(*from) == hour).then_some(seconds)
        });
        overlaps.reduce(|sum, seconds| sum + seconds)
    }

    /// Says whether the bill is new.
    pub fn see_bill(&mut self, bill: &Bill, now: Time) -> bool {
        let hour = bill.starts_at.timestamp();
        let own: Vec<&BillLine> = bill.lines.iter().filter(|line| line.corrects.is_none()).collect();
        if self.billed.insert(hour, !own.is_empty()).is_some() {
            return false;
        }
        assert!(
            hour == hour_of(hour) && hour + HOUR <= now.timestamp(),
            "a clock hour is billed when it ends: {bill:?}"
        );
        let lines: Decimal = bill.lines.iter().map(|line| line.amount).sum();
        assert!(lines == bill.exact && bill.cash + bill.voucher == bill.amount, "lines must add up: {bill:?}");
        if let Some(first) = own.first() {
            let ran =
                self.seconds_in(hour).unwrap_or_else(|| panic!("an hour that did not run is not billed: {bill:?}"));
            let due = if policy::bills_by_the_second(policy::product_of(&first.plan)) { ran } else { HOUR };
            let charged: i64 =
                own.iter().filter(|line| line.component == first.component).map(|line| line.seconds).sum();
            assert_eq!(charged, due, "the seconds billed: {bill:?}");
        }
        self.count_traffic(bill);
        self.check_rounding(bill);
        true
    }

    /// Goes by amounts, since each part of a split hour shows the whole hour's quantity.
    fn count_traffic(&mut self, bill: &Bill) {
        for line in bill.lines.iter().filter(|line| line.component == "traffic") {
            self.traffic_billed += line.amount / policy::traffic_price(&line.plan, &line.options);
        }
    }

    fn check_rounding(&mut self, bill: &Bill) {
        self.exact += bill.exact;
        self.debited += bill.amount;
        // What a correction pays back is limited to the cash paid.
        self.has_paid_back |= bill.exact < Decimal::ZERO;
        let Some(line) = bill.lines.first().filter(|_| !self.has_paid_back) else { return };
        if policy::rounds_each_bill(policy::product_of(&line.plan)) {
            assert_eq!(bill.amount, policy::round(bill.exact), "each bill is rounded half up: {bill:?}");
        } else {
            assert_eq!(self.debited, policy::round(self.exact), "rounding must be carried: {bill:?}");
        }
    }

    pub fn check_up_to_date(&mut self, id: &str, now: Time) {
        let (Some((first, _)), this_hour) = (self.runs.first(), hour_of(now.timestamp())) else { return };
        let last = self.runs.last().and_then(|(_, to)| *to).map_or(this_hour, |to| this_hour.min(to + 1));
        for hour in (self.checked_until.max(hour_of(*first))..last).step_by(HOUR as usize) {
            let billed = self.billed.get(&hour) == Some(&true);
            assert_eq!(billed, self.seconds_in(hour).is_some(), "{id}: each running hour is billed, as of {hour}");
        }
        self.checked_until = this_hour;
        let settled = self
            .traffic
            .iter()
            .filter(|(reported, at, _)| *reported < this_hour && self.seconds_in(hour_of(*at)).is_some());
        let reported: Decimal = settled.map(|(.., gigabytes)| gigabytes).sum();
        assert_eq!(self.traffic_billed.round_dp(6), reported, "{id}: all usage, on time or late, is billed once");
    }
}
