//! The header `Idempotency-Key`, and the fingerprint of the request that it comes with.

use axum::http::request::Parts;
use axum::http::{HeaderName, header};
use sha2::{Digest, Sha256};

use super::extract::invalid;
use super::problem::Result;
use crate::service::Key;

/// Says for how many seconds a key is kept.
pub const LIFETIME: HeaderName = HeaderName::from_static("idempotency-key-lifetime");
const MAX_KEY_BYTES: usize = 255;

/// A key whose request's body has yet to be received.
pub struct PendingKey {
    text: String,
    digest: Sha256,
}

impl PendingKey {
    pub fn of(parts: &Parts) -> Result<Option<Self>> {
        let mut values = parts.headers.get_all("idempotency-key").iter();
        let Some(value) = values.next() else {
            return Ok(None);
        };
        let text = value.to_str().unwrap_or_default();
        if text.is_empty() || text.len() > MAX_KEY_BYTES || values.next().is_some() {
            return Err(invalid(format_args!(
                "give one Idempotency-Key, of 1 to {MAX_KEY_BYTES} ASCII characters"
            )));
        }

        // The knapsack `default` has two paths to each of its routes.
        let target = parts
            .uri
            .path_and_query()
            .map_or("", |target| target.as_str());
        let target = target
            .strip_prefix("/knapsacks/default/")
            .unwrap_or(target.trim_start_matches('/'));
        let mut digest = Sha256::new();
        digest.update(format!("{} {target}\n", parts.method));
        for name in [header::IF_MATCH, header::IF_NONE_MATCH] {
            for value in parts.headers.get_all(&name) {
                digest.update([name.as_str().as_bytes(), b":", value.as_bytes(), b"\n"].concat());
            }
        }
        digest.update("\n");
        Ok(Some(Self {
            text: text.to_owned(),
            digest,
        }))
    }

    /// What the body is to be added to.
    pub fn digest(&mut self) -> &mut Sha256 {
        &mut self.digest
    }

    pub fn finish(self) -> Key {
        let hash = self.digest.finalize();
        let half = hash.first_chunk().expect("a hash has 32 bytes");
        Key {
            text: self.text,
            fingerprint: format!("{:032x}", u128::from_be_bytes(*half)),
        }
    }
}
