//! Secrets and signatures in the Standard Webhooks format.

use base64::{Engine, prelude::BASE64_STANDARD};
use hmac::{Hmac, KeyInit, Mac};
use sha2::Sha256;

use crate::error::{Result, refusal};

const SECRET_PREFIX: &str = "whsec_";

/// 256 random bits, in base64.
pub fn random_text() -> Result<String> {
    let mut bytes = [0; 32];
    getrandom::fill(&mut bytes)
        .map_err(|cause| refusal!(Unavailable, "the system gave no random numbers: {cause}; try again"))?;
    Ok(BASE64_STANDARD.encode(bytes))
}

pub fn new_secret() -> Result<String> {
    Ok(format!("{SECRET_PREFIX}{}", random_text()?))
}

/// The `webhook-signature` header, with a signature for each secret. None if a secret cannot be read.
pub fn signatures(secrets: &[&str], id: &str, timestamp: i64, body: &str) -> Option<String> {
    let signed = format!("{id}.{timestamp}.{body}");
    let sign = |secret: &&str| {
        let key = BASE64_STANDARD.decode(secret.strip_prefix(SECRET_PREFIX)?).ok()?;
        let digest = Hmac::<Sha256>::new_from_slice(&key).ok()?.chain_update(&signed).finalize().into_bytes();
        Some(format!("v1,{}", BASE64_STANDARD.encode(digest)))
    };
    Some(secrets.iter().map(sign).collect::<Option<Vec<_>>>()?.join(" "))
}
