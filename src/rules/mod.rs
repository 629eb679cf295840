pub mod calendar;
pub mod formula;
pub mod money;
pub mod policy;
pub mod product;
pub mod term;
