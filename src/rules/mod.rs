//! Pure billing: (state, a command or passing time) → (new state, effects). No I/O, no clock, no async.
//!
//! An operation checks everything before it changes anything, so a refusal leaves the state as it was.

pub mod account;
pub mod adoption;
pub mod arrears;
pub mod auto_renewal;
pub mod book;
pub mod calendar;
pub mod change;
pub mod configuration;
pub mod desk;
pub mod effects;
pub mod estimate;
pub mod forecast;
pub mod formula;
pub mod funding;
pub mod hour_price;
pub mod hourly;
pub mod lifecycle;
pub mod money;
pub mod names;
mod plausibility;
pub mod policy;
pub mod pricing;
pub mod product;
#[cfg(test)]
mod properties;
pub mod proration;
pub mod purchase;
pub mod refund;
pub mod renewal;
pub mod repricing;
pub mod round_trip;
pub mod subscription;
pub mod term;
pub mod usage;
pub mod versions;
pub mod words;
