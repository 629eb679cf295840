//! What nobody can guess: secrets, session ids and one-time keys.

use base64::{Engine, prelude::BASE64_URL_SAFE_NO_PAD};

use crate::error::{Result, refusal};

pub fn random_bytes() -> Result<[u8; 32]> {
    let mut bytes = [0; 32];
    getrandom::fill(&mut bytes)
        .map_err(|cause| refusal!(Unavailable, "the system gave no random numbers ({cause}); try again"))?;
    Ok(bytes)
}

/// 256 random bits, fit for a URL or a cookie.
pub fn random_text() -> Result<String> {
    Ok(BASE64_URL_SAFE_NO_PAD.encode(random_bytes()?))
}
