//! What a subscription's orders must be: where each period starts and ends, and what a refund pays back.

use std::collections::HashMap;

use chrono::{Datelike, Days, Months, NaiveTime, TimeDelta};
use renewd::{Decimal, model::*};

use super::{command::Command, policy};

#[derive(Default)]
pub struct Periods {
    paid: Vec<Paid>,
    /// When it was last bought or converted, and the cash of its orders since.
    bought_at: Time,
    cash: Decimal,
    /// The day of the month that it was bought on, until days are added by other means than a term.
    anchor_day: Option<u32>,
    /// Whether a change has made the periods' orders differ from what they cost.
    changed: bool,
    /// What each term has cost under each catalog version, since the last change.
    prices: HashMap<(u32, u32), Decimal>,
}

#[derive(Debug)]
struct Paid {
    starts_at: Time,
    ends_at: Time,
    /// None for free days.
    months: Option<u32>,
    cash: Decimal,
}

fn months_of(order: &Order) -> Option<u32> {
    let term = order.term?.to_string();
    let (count, unit) = term.split_at(term.len() - 1);
    Some(count.parse::<u32>().unwrap() * if unit == "y" { 12 } else { 1 })
}

/// The midnight after this day of the month, some months after a time's, or after the last day of a shorter month.
fn term_end(product: &str, from: Time, months: u32, day: u32) -> Time {
    let zone = policy::zone(product);
    let month = from.with_timezone(&zone).date_naive().with_day(1).unwrap() + Months::new(months);
    let last_day = (1..=day).rev().find_map(|day| month.with_day(day)).unwrap();
    (last_day + Days::new(1)).and_time(NaiveTime::MIN).and_local_timezone(zone).unwrap().fixed_offset()
}

impl Periods {
    pub fn end(&self) -> Option<Time> {
        self.paid.last().map(|last| last.ends_at)
    }

    /// `command` is that of the step in which the order appeared.
    pub fn see_order(&mut self, order: &Order, command: Option<&Command>) {
        let product = policy::product_of(&order.plan);
        match (order.kind, command) {
            (OrderKind::Purchase | OrderKind::Conversion, _) => self.begin(order, product),
            (OrderKind::Renewal, Some(Command::Renew(renewal))) => {
                self.renew(order, product, renewal.align_day.is_some() || renewal.common_date);
            }
            (OrderKind::AutoRenewal, _) => {
                let early = order.starts_at - order.created_at;
                assert!((1..=28 * 24 * 3600).contains(&early.num_seconds()), "an attempt has its window: {order:?}");
                self.renew(order, product, order.account == policy::ALIGNING_ACCOUNT);
            }
            (OrderKind::Extension, Some(Command::GrantDays(_, gift))) => {
                let ends_at = policy::days_later(product, order.starts_at, gift.days.into());
                assert_eq!((order.ends_at, order.amount), (ends_at, Decimal::ZERO), "free days: {order:?}");
                self.anchor_day = None;
                self.follow_on(order);
            }
            (OrderKind::Change, Some(Command::Change(..) | Command::Approve(_))) => {
                assert_eq!(Some(order.ends_at), self.end(), "a change leaves the expiry alone: {order:?}");
                assert!(order.voucher >= Decimal::ZERO, "a downgrade returns no vouchers: {order:?}");
                (self.changed, self.prices) = (true, HashMap::new());
            }
            (OrderKind::Refund, Some(Command::Refund(_, refund))) if refund.renewals => self.withdraw(order, product),
            (OrderKind::Refund, Some(Command::Refund(..))) => self.check_refund(order, product),
            _ => panic!("nobody placed this order: {order:?}"),
        }
        self.cash += order.cash;
        assert!(self.cash >= Decimal::ZERO, "refunds must never exceed the cash paid: {order:?}");
    }

    fn begin(&mut self, order: &Order, product: &str) {
        let (now, day) = (order.created_at, order.created_at.with_timezone(&policy::zone(product)).day());
        let ends_at = term_end(product, now, months_of(order).unwrap(), day);
        assert_eq!((order.starts_at, order.ends_at), (now, ends_at), "a term runs through the same day: {order:?}");
        *self = Self { paid: std::mem::take(&mut self.paid), bought_at: now, anchor_day: Some(day), ..Self::default() };
        self.check_price(order);
        self.push(order);
    }

    fn renew(&mut self, order: &Order, product: &str, aligned: bool) {
        let (last_second, months) = (order.starts_at - TimeDelta::seconds(1), months_of(order).unwrap());
        self.anchor_day.take_if(|_| aligned);
        match self.anchor_day {
            Some(day) => {
                let ends_at = term_end(product, last_second, months, day);
                assert_eq!(order.ends_at, ends_at, "the day of the month, {day}, must be remembered: {order:?}");
            }
            None => {
                let day = last_second.with_timezone(&policy::zone(product)).day();
                let (least, most) =
                    (term_end(product, last_second, months, day), term_end(product, last_second, months, 31));
                assert!(least <= order.ends_at && (aligned || order.ends_at <= most), "a whole term: {order:?}");
            }
        }
        if !aligned {
            self.check_price(order);
        }
        self.follow_on(order);
    }

    fn check_price(&mut self, order: &Order) {
        let first = self.prices.entry((order.catalog_version, months_of(order).unwrap())).or_insert(order.amount);
        assert_eq!(order.amount, *first, "a renewal costs what the same term cost before: {order:?}");
    }

    fn follow_on(&mut self, order: &Order) {
        assert_eq!(Some(order.starts_at), self.end(), "periods must be contiguous and paid once: {order:?}");
        assert!(order.ends_at > order.created_at, "a renewal must end after now: {order:?}");
        self.push(order);
    }

    fn push(&mut self, order: &Order) {
        self.paid.push(Paid {
            starts_at: order.starts_at,
            ends_at: order.ends_at,
            months: months_of(order),
            cash: order.cash,
        });
    }

    fn withdraw(&mut self, order: &Order, product: &str) {
        assert!(order.starts_at > order.created_at, "a period that has started stays: {order:?}");
        let first = self.paid.iter().position(|period| period.starts_at == order.starts_at).unwrap();
        let withdrawn = self.paid.split_off(first);
        let cash: Decimal = withdrawn.iter().map(|period| period.cash).sum();
        assert!(self.changed || -order.cash == cash, "renewals come back whole, as {cash}: {order:?}");
        for gift in withdrawn.into_iter().filter(|period| period.months.is_none()) {
            let (starts_at, days) = (self.end().unwrap(), ((gift.ends_at - gift.starts_at).num_hours() + 1) / 24);
            self.paid.push(Paid { starts_at, ends_at: policy::days_later(product, starts_at, days), ..gift });
        }
    }

    /// The yearly quota of refunds without a reason is more than a simulation uses.
    fn check_refund(&self, order: &Order, product: &str) {
        let now = order.created_at;
        if now - self.bought_at < policy::refund_window(product) {
            return assert_eq!(-order.cash, self.cash, "within the window, all cash comes back: {order:?}");
        }
        assert_eq!(product, "huawei-css", "no other product refunds after its window: {order:?}");
        let cash = policy::round(self.paid.iter().map(|period| period.worth_at(now)).sum());
        assert!(self.changed || -order.cash == cash, "a refund after the window should be {cash}: {order:?}");
    }

    pub fn check_stored(&self, stored: &[Period]) {
        let stored: Vec<_> = stored.iter().map(|period| (period.starts_at, period.ends_at)).collect();
        assert_eq!(stored, self.paid.iter().map(|period| (period.starts_at, period.ends_at)).collect::<Vec<_>>());
    }
}

impl Paid {
    /// What huawei-css pays back for it.
    fn worth_at(&self, now: Time) -> Decimal {
        if now < self.starts_at {
            return self.cash;
        }
        let hour = |at: Time| Decimal::from(at.timestamp() / 3600);
        let unused = self.cash * (hour(self.ends_at) - hour(now)) / (hour(self.ends_at) - hour(self.starts_at));
        let in_first_of_two_years = self.months == Some(24) && now < self.starts_at + Months::new(12);
        (unused - self.cash * Decimal::new(if in_first_of_two_years { 15 } else { 10 }, 2)).max(Decimal::ZERO)
    }
}
