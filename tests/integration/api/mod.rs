//! The HTTP API, against a real server process.

mod tokens;

const START: &str = "2027-01-10T09:00:00+08:00";
