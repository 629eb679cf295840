//! Telling the outside world: signed webhooks, and mail. Nothing here touches the database.

pub mod digest;
pub mod endpoint;
pub mod http;
pub mod mailer;
pub mod schedule;
pub mod signing;
pub mod smtp;
pub mod templates;

/// What a remote server or a library said, made fit for a log: short, and on one line.
fn one_line(text: &str) -> String {
    const KEPT_CHARACTERS: usize = 300;
    let words = text.split(|character: char| character.is_control() || character.is_whitespace());
    words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ").chars().take(KEPT_CHARACTERS).collect()
}
