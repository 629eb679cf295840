//! Tables in, as people save them, and tables out. Synchronous, and without a database.

pub mod beancount;
pub mod columns;
mod delimited;
mod encoding;
mod guard;
mod header;
mod hints;
mod ids;
mod json_lines;
pub mod limits;
mod lines;
mod numbers;
mod pairs;
mod record;
mod row;
mod sheet;
mod source;
mod table;
#[cfg(test)]
mod tests;
mod times;
mod words;
mod workbook;
mod writer;

pub use columns::{ACCOUNTS, Column, SUBSCRIPTIONS, USAGE};
pub use hints::{DateOrder, DecimalMark, FileHints};
pub use ids::read_ids;
pub use pairs::write_pairs;
pub use row::Row;
pub use table::Table;
pub use writer::{Cell, TableFormat, TableWriter};
