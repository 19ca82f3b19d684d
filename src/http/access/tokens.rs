//! The tokens in force, which can be replaced while the server runs.

use std::sync::Arc;

use hashbrown::HashMap;
use sha2::{Digest, Sha256};
use tokio::sync::watch;

use super::grant::{Grant, Right, Scope};
use crate::http::problem::{ApiError, Code, Result};

/// A token is looked up by its hash, so the time taken tells nothing of how much of it is right.
type TokenHash = [u8; 32];

type Table = HashMap<TokenHash, Arc<Vec<Grant>>>;

#[derive(Clone, Default)]
pub struct Tokens(watch::Sender<Table>);

/// A token that was in force when its request came, with the grants that it had then.
#[derive(Clone)]
pub(super) struct Bearer {
    tokens: Tokens,
    hash: TokenHash,
    grants: Arc<Vec<Grant>>,
}

impl Tokens {
    /// A token with several grants has them all.
    pub fn replace(&self, grants: impl IntoIterator<Item = Grant>) {
        let mut table = Table::new();
        for grant in grants {
            let of_token = table
                .entry(Sha256::digest(&grant.token).into())
                .or_default();
            Arc::make_mut(of_token).push(grant);
        }
        self.0.send_replace(table);
    }

    pub(super) fn recognize(&self, token: &str) -> Result<Bearer> {
        self.find(Sha256::digest(token).into())
    }

    fn find(&self, hash: TokenHash) -> Result<Bearer> {
        let Some(grants) = self.0.borrow().get(&hash).cloned() else {
            let detail =
                "the token is wrong or revoked; send one that the server was given, or printed";
            return Err(ApiError::new(Code::Unauthorized, detail));
        };
        let tokens = self.clone();
        Ok(Bearer {
            tokens,
            hash,
            grants,
        })
    }
}

impl Bearer {
    pub fn right_to(&self, name: &str) -> Option<Right> {
        let covering = self.grants.iter().filter(|grant| grant.scope.covers(name));
        covering.map(|grant| grant.right).max()
    }

    pub fn covers_all(&self) -> bool {
        self.grants.iter().any(|grant| grant.scope == Scope::All)
    }

    pub fn check(&self, needed: Right, name: &str) -> Result<()> {
        match self.right_to(name) {
            Some(right) if right >= needed => Ok(()),
            Some(_) => Err(ApiError::new(
                Code::ReadOnlyToken,
                "this token may only read; send one that may write, such as STEADYPACK_TOKEN",
            )),
            None => Err(ApiError::new(
                Code::OutOfScope,
                format_args!(
                    "this token is not for the knapsack \"{name}\"; GET /knapsacks lists those that it is for"
                ),
            )),
        }
    }

    pub async fn until_barred(self, name: &str) -> ApiError {
        let mut replacements = self.tokens.0.subscribe();
        loop {
            let renewed = self.tokens.find(self.hash);
            if let Err(problem) = renewed.and_then(|bearer| bearer.check(Right::Read, name)) {
                return problem;
            }
            replacements
                .changed()
                .await
                .expect("the bearer holds a sender");
        }
    }
}
