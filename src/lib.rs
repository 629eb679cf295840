mod error;
mod files;
mod rules;
