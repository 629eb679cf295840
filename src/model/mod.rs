//! What operations take and return. The command line and the HTTP API write these as JSON.
//!
//! Amounts are exact decimals, positive for a charge and negative for a refund. Times are in the product's zone where
//! there is one, and otherwise in UTC.

mod access;
mod accounts;
mod batches;
mod budgets;
mod catalog;
mod copies;
mod costs;
mod export;
mod forecast;
mod history;
mod notifications;
mod operations;
mod paging;
mod subscriptions;

pub use access::*;
pub use accounts::*;
pub use batches::*;
pub use budgets::*;
pub use catalog::*;
pub use copies::*;
pub use costs::*;
pub use export::*;
pub use forecast::*;
pub use history::*;
pub use notifications::*;
pub use operations::*;
pub use paging::*;
pub use subscriptions::*;

pub use crate::{
    files::{DateOrder, DecimalMark, FileHints, TableFormat},
    rules::{
        calendar::{AlignDay, Time},
        configuration::Options,
        term::Term,
        words::{EventType, Language, Ledger, Mode, OrderKind, PostingKind, Renewal, Status},
    },
};

/// Declares what an operation returns: public to read, and free to gain fields.
macro_rules! answers {
    ($($(#[$about:meta])* pub struct $name:ident { $($fields:tt)* })+) => {$(
        #[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize, utoipa::ToSchema)]
        $(#[$about])*
        #[non_exhaustive]
        pub struct $name { $($fields)* }
    )+};
}

/// Declares what an operation takes: made by `new` or `default`, and free to gain fields.
macro_rules! requests {
    ($($(#[$about:meta])* pub struct $name:ident { $($fields:tt)* })+) => {$(
        #[derive(Clone, Debug, serde::Serialize, serde::Deserialize, utoipa::ToSchema)]
        $(#[$about])*
        #[serde(deny_unknown_fields)]
        #[non_exhaustive]
        pub struct $name { $($fields)* }
    )+};
}

pub(crate) use {answers, requests};
