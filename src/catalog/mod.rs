//! Reading and checking catalog files, and the presets.

mod components;
mod coverage;
mod document;
mod estimator;
mod file;
mod limits;
mod options;
mod plans;
mod policies;
mod presets;
mod product;
#[cfg(test)]
mod tests;
mod values;
mod versions;

pub(crate) use file::{decode, read_file};
pub(crate) use presets::{PRESETS, preset};
pub(crate) use product::parse;
pub(crate) use versions::check_follows;
