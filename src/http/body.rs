//! Reads a request body, within the limits on its size, its time and the memory of its request class.

use axum::{
    body::Body,
    http::{HeaderMap, header},
};
use futures_util::StreamExt;

use super::{app::App, headers};
use crate::{
    admission::Reservation,
    error::{Error, Limit, Result},
};

pub fn announces_more_than(request: &HeaderMap, bytes: usize) -> bool {
    let length = headers::text(request, header::CONTENT_LENGTH).and_then(|length| length.parse().ok());
    length.is_some_and(|length: usize| length > bytes)
}

pub async fn read(app: &App, request: &HeaderMap, body: Body, memory: &mut Reservation) -> Result<Vec<u8>> {
    let max = app.settings.max_body_bytes;
    let too_large = || Error::limit(Limit::MaxBodyKib, "the request body has more KiB", max >> 10);
    if announces_more_than(request, max) {
        return Err(too_large());
    }
    let read = async {
        let mut all = Vec::new();
        let mut chunks = body.into_data_stream();
        while let Some(chunk) = chunks.next().await {
            let chunk = chunk.map_err(|_| Error::bad_request("the request body was cut off"))?;
            if all.len() + chunk.len() > max {
                return Err(too_large());
            }
            memory.grow(chunk.len())?;
            all.extend_from_slice(&chunk);
        }
        Ok(all)
    };
    tokio::time::timeout(app.settings.client_timeout, read).await.map_err(|_| too_slow(app))?
}

pub fn too_slow(app: &App) -> Error {
    Error::limit(
        Limit::ClientTimeout,
        "the request body took more seconds",
        app.settings.client_timeout.as_secs(),
    )
}
