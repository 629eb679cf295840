//! A subscription and renewal manager for resources that are sold from a customer's balance: prepaid by the month or
//! year, or by the hour.
//!
//! [`Engine`] has one method for each operation. What they take and return is in [`model`].
//!
//! ```
//! use renewd::{Engine, model::*};
//!
//! # #[tokio::main] async fn main() -> Result<(), Box<dyn std::error::Error>> {
//! # let folder = tempfile::tempdir()?;
//! # let database = folder.path().join("renewd.db").display().to_string();
//! let engine = Engine::init(&database, Some("2027-01-10T09:00:00+08:00".parse()?)).await?;
//! let now = Safeguards::default();
//! engine.load_catalog(renewd::preset("alibaba-opensearch")?, &now).await?;
//! engine.create_account(&NewAccount::new("acme", "CNY"), &now).await?;
//! engine.top_up("acme", &TopUp::new(1000.into()), &now).await?;
//!
//! let purchase = Purchase::prepaid("acme", "app", "alibaba-opensearch/share.common", Term::MONTH);
//! let bought = engine.buy(&purchase, &Safeguards::with_key("cart-17")).await?;
//! assert_eq!(bought.order.unwrap().amount.to_string(), "308.99");
//! # Ok(()) }
//! ```

mod api;
mod catalog;
mod cli;
mod console;
mod engine;
mod error;
mod files;
pub mod model;
mod notify;
mod random;
mod reports;
mod rules;
mod server;
mod store;

#[doc(hidden)]
pub use cli::main as command_line;
pub use engine::{Engine, check_catalog, preset, presets};
pub use error::{Error, ErrorCode, Mistake, Result};
pub use rust_decimal::Decimal;
