mod catalog;
mod error;
mod rules;
