//! Files that are part of the binary.

use std::sync::OnceLock;

use axum::{
    http::{HeaderMap, StatusCode, header},
    response::{IntoResponse, Response},
};
use bytes::Bytes;
use xxhash_rust::xxh3::xxh3_64;

use super::headers;
use crate::gzip;

pub struct Asset {
    media_type: &'static str,
    text: &'static str,
    etag: OnceLock<String>,
    compressed: OnceLock<Bytes>,
}

impl Asset {
    pub const fn new(media_type: &'static str, text: &'static str) -> Self {
        Self { media_type, text, etag: OnceLock::new(), compressed: OnceLock::new() }
    }

    /// A browser caches it, but revalidates it on every use.
    pub fn respond(&self, request: &HeaderMap) -> Response {
        let etag = self.etag.get_or_init(|| format!("W/\"{:016x}\"", xxh3_64(self.text.as_bytes())));
        let all = [
            (header::CONTENT_TYPE, self.media_type),
            (header::ETAG, etag),
            (header::CACHE_CONTROL, "no-cache"),
            (header::VARY, "accept-encoding"),
        ];
        if headers::matches_etag(request, etag.as_bytes()) {
            (StatusCode::NOT_MODIFIED, all).into_response()
        } else if headers::accepts_gzip(request) {
            let body = self.compressed.get_or_init(|| gzip::compress(self.text.as_bytes()));
            (all, [(header::CONTENT_ENCODING, "gzip")], body.clone()).into_response()
        } else {
            (all, self.text).into_response()
        }
    }
}
