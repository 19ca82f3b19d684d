//! A body that holds changes, and no copy of a large one.

use std::convert::Infallible;
use std::fmt::{Display, Write};
use std::mem;
use std::sync::Arc;

use axum::body::{Body, Bytes};
use axum::http::header;
use axum::response::Response;
use futures_util::stream;

use super::answer;
use crate::service::Logged;

#[derive(Default)]
pub struct Chunks {
    closed: Vec<Bytes>,
    open: String,
}

impl Chunks {
    pub fn text(&mut self, text: impl Display) {
        write!(self.open, "{text}").expect("a string takes every write");
    }

    pub fn change(&mut self, change: &Arc<Logged>) {
        if change.is_large() {
            self.closed.push(mem::take(&mut self.open).into());
            self.closed.push(answer::lend(change.clone()));
        } else {
            self.open.push_str(&change.json);
        }
    }

    pub fn finish(mut self) -> Vec<Bytes> {
        self.closed.push(self.open.into());
        self.closed
    }

    pub fn into_response(self, media_type: &'static str) -> Response {
        let chunks = self.finish();
        let length: usize = chunks.iter().map(Bytes::len).sum();
        let chunks = stream::iter(chunks.into_iter().map(Ok::<_, Infallible>));
        let mut response = answer::typed(media_type, Body::from_stream(chunks));
        response
            .headers_mut()
            .insert(header::CONTENT_LENGTH, length.into());
        response
    }
}
