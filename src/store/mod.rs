//! The database: loading an account's state, saving effects in bulk, and reading history.

pub mod audit;
pub mod batches;
pub mod bulk;
pub mod costs;
pub mod database;
pub mod due;
pub mod event_tally;
pub mod export;
pub mod faults;
pub mod forecast;
pub mod history;
pub mod installation;
pub mod keys;
pub mod leases;
pub mod listing;
pub mod load;
pub mod mail;
pub mod save;
mod savepoint;
pub mod schema;
pub mod tables;
pub mod tokens;
pub mod transaction;
mod turnstile;
pub mod usage;
pub mod webhooks;
