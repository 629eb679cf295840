//! Refusals and faults, each with a code that programs can match on.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// The result of any operation of renewd.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why an operation was refused. A refusal changes nothing.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct Error {
    pub code: ErrorCode,
    /// The cause and the way out, for people.
    pub message: String,
    /// Each mistake, when a file was refused.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub mistakes: Vec<Mistake>,
}

/// A row's refusal, with the column that caused it.
pub(crate) type Fault = (&'static str, Error);

/// One mistake in a file.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Mistake {
    /// Counted from 1.
    pub line: u64,
    /// The column of a table, or the key of a catalog.
    pub column: Option<String>,
    pub message: String,
}

/// The kind of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema, strum::Display)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum ErrorCode {
    NotFound,
    AlreadyExists,
    /// A value out of range or off its step, a term not sold, a currency that does not match.
    InvalidArgument,
    InsufficientFunds,
    AccountInArrears,
    /// Not in this status or mode.
    InvalidState,
    /// Never, by this product's policy.
    NotAllowed,
    RefundWindowClosed,
    KeyConflict,
    /// The amount differs from the one that the caller expected.
    PriceChanged,
    /// This item was fine, but another item of its atomic batch was not.
    BatchAborted,
    /// No valid token was given.
    Unauthenticated,
    /// The token's role does not permit this.
    Forbidden,
    /// The database or a file cannot be reached now. Trying again is safe.
    Unavailable,
    /// Stored data cannot be read or contradicts itself.
    Damaged,
}

impl Error {
    pub(crate) fn new(code: ErrorCode, message: impl Into<String>) -> Self {
        Self { code, message: message.into(), mistakes: Vec::new() }
    }

    /// Refuses a file, with the first mistakes spelled out under the summary.
    pub(crate) fn in_file(summary: impl Into<String>, mistakes: Vec<Mistake>) -> Self {
        const SPELLED_OUT: usize = 50;
        let mut message = summary.into();
        for mistake in mistakes.iter().take(SPELLED_OUT) {
            message.push_str(&format!("\n  {mistake}"));
        }
        if mistakes.len() > SPELLED_OUT {
            message.push_str(&format!("\n  and {} more", mistakes.len() - SPELLED_OUT));
        }
        Self { code: ErrorCode::InvalidArgument, message, mistakes }
    }
}

impl Mistake {
    pub(crate) fn new(line: u64, column: Option<&str>, message: impl Into<String>) -> Self {
        Self { line, column: column.map(str::to_owned), message: message.into() }
    }
}

impl std::fmt::Display for Mistake {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match &self.column {
            Some(column) => write!(out, "line {}, {column}: {}", self.line, self.message),
            None => write!(out, "line {}: {}", self.line, self.message),
        }
    }
}

impl From<std::io::Error> for Error {
    fn from(cause: std::io::Error) -> Self {
        refusal!(Unavailable, "reading or writing failed: {cause}; check the file and the disk, then try again")
    }
}

/// Builds an [`Error`] from a code and a format string.
macro_rules! refusal {
    ($code:ident, $($message:tt)+) => {
        $crate::error::Error::new($crate::error::ErrorCode::$code, format!($($message)+))
    };
}

/// Returns a refusal from the enclosing function.
macro_rules! refuse {
    ($($refusal:tt)+) => {
        return Err($crate::error::refusal!($($refusal)+))
    };
}

pub(crate) use {refusal, refuse};

/// Quotes a user's text in a message: short, and without control characters.
pub(crate) fn quoted(text: &str) -> String {
    const SHOWN: usize = 60;
    let shown: String = text.chars().take(SHOWN).map(|c| if c.is_control() { '\u{fffd}' } else { c }).collect();
    if text.chars().nth(SHOWN).is_some() { format!("\"{shown}…\"") } else { format!("\"{shown}\"") }
}
