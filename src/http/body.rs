//! Receiving a request's body within the limits on size, time and memory.

use std::sync::Arc;
use std::time::Duration;

use axum::body::{Body, HttpBody};
use http_body_util::BodyExt;
use sha2::{Digest, Sha256};
use tokio::sync::{OwnedSemaphorePermit, Semaphore};
use tokio::time::{Instant, timeout_at};

use super::problem::{ApiError, Code, Result};
use super::work::{Meter, Work};

/// The most bytes in a body that holds one item, or settings.
const MAX_SMALL_BODY: usize = 1 << 20;

/// Bodies are charged to the budget by the whole block, so the usual ones are free.
const BLOCK: usize = 64 << 10;

/// How many of the largest bodies may be in memory at once.
const BUDGET_BODIES: usize = 4;

/// A larger body is parsed off the async threads.
const MAX_INLINE_PARSE: usize = 16 << 10;

pub struct Intake {
    max_body: usize,
    patience: Duration,
    budget: Arc<Semaphore>,
}

/// The memory that a request is charged for. Keep it for as long as what was parsed from its body.
#[derive(Default)]
pub struct Reservation {
    body: Option<OwnedSemaphorePermit>,
    built: Option<Meter>,
    work: Option<Work>,
}

impl Reservation {
    /// From now on the work lasts as long as this does, even if its client goes.
    pub fn keep(&mut self, work: Work) {
        self.work = Some(work);
    }
}

pub struct Upload {
    bytes: Vec<u8>,
    reservation: Reservation,
}

impl Intake {
    pub fn new(max_body: usize, patience: Duration) -> Self {
        Self {
            max_body,
            patience,
            budget: Arc::new(Semaphore::new(max_body / BLOCK * BUDGET_BODIES)),
        }
    }

    pub async fn small(&self, body: Body, digest: Option<&mut Sha256>) -> Result<Upload> {
        let remedy = "send many items to /batch or /import";
        self.receive(body, self.max_body.min(MAX_SMALL_BODY), remedy, digest)
            .await
    }

    pub async fn bulk(&self, body: Body, digest: Option<&mut Sha256>) -> Result<Upload> {
        self.receive(body, self.max_body, "split it, or raise --max-body", digest)
            .await
    }

    async fn receive(
        &self,
        mut body: Body,
        limit: usize,
        remedy: &str,
        mut digest: Option<&mut Sha256>,
    ) -> Result<Upload> {
        let start = Instant::now();
        let mut bytes = Vec::new();
        let mut reservation = Reservation::default();
        let mut expected = body.size_hint().lower();
        while expected <= limit as u64 {
            self.charge(&mut reservation, bytes.len())?;
            // Each block earns another second, so a large body can take long but not trickle.
            let earned = start + Duration::from_secs((bytes.len() / BLOCK) as u64);
            let deadline = earned.min(Instant::now()) + self.patience;
            let Some(frame) = timeout_at(deadline, body.frame()).await.map_err(too_slow)? else {
                return Ok(Upload { bytes, reservation });
            };
            let data = frame.map_err(broken_off)?.into_data().unwrap_or_default();
            if let Some(digest) = &mut digest {
                digest.update(&data);
            }
            bytes.extend_from_slice(&data);
            expected = bytes.len() as u64;
        }
        let detail = format_args!("the body is over this route's limit of {limit} bytes; {remedy}");
        Err(ApiError::new(Code::BodyTooLarge, detail))
    }

    fn charge(&self, reservation: &mut Reservation, bytes: usize) -> Result<()> {
        let held = &mut reservation.body;
        let owed = bytes / BLOCK - held.as_ref().map_or(0, OwnedSemaphorePermit::num_permits);
        if owed == 0 {
            return Ok(());
        }
        let Ok(mut blocks) = self.budget.clone().try_acquire_many_owned(owed as u32) else {
            let detail = "other large requests fill the memory set aside for them; retry shortly";
            return Err(ApiError::new(Code::TooManyUploads, detail));
        };
        if let Some(earlier) = held.take() {
            blocks.merge(earlier);
        }
        *held = Some(blocks);
        Ok(())
    }
}

fn too_slow(_: tokio::time::error::Elapsed) -> ApiError {
    let detail = "the body came too slowly; send it without pauses, or raise --client-timeout";
    ApiError::new(Code::RequestTimeout, detail)
}

fn broken_off(_: axum::Error) -> ApiError {
    ApiError::new(
        Code::IncompleteBody,
        "the body broke off before its end; send it again",
    )
}

impl Upload {
    /// For a parser whose work is in proportion to the bytes.
    pub async fn parse<T: Send + 'static>(
        self,
        parser: impl FnOnce(&[u8]) -> Result<T> + Send + 'static,
    ) -> Result<(T, Reservation)> {
        if self.bytes.len() <= MAX_INLINE_PARSE {
            return Ok((parser(&self.bytes)?, self.reservation));
        }
        let parse = move || Ok((parser(&self.bytes)?, self.reservation));
        let parsed = tokio::task::spawn_blocking(parse).await;
        parsed.map_err(|_| ApiError::bug())?
    }

    /// For a reader that may build far more than it is given, and charges that to a meter.
    pub async fn build<T: Send + 'static>(
        mut self,
        work: &Work,
        reader: impl FnOnce(&[u8], &Meter) -> Result<T> + Send + 'static,
    ) -> Result<(T, Reservation)> {
        self.reservation.built = Some(work.meter());
        work.run(move |meter| Ok((reader(&self.bytes, meter)?, self.reservation)))
            .await
    }
}
