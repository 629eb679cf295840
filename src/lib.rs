mod error;
mod rules;
