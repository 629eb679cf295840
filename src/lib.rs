mod catalog;
mod error;
mod files;
mod rules;
