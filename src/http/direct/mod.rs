//! Serves a connection without hyper, for as long as it only asks for menus in the plainest way.
//!
//! hyper alone takes nearly as much user time as nginx does for a static file. At the first
//! request of any other kind, hyper takes over the connection for good, so that bodies, upgrades
//! and malformed requests are never handled here.

mod head;
mod replay;
mod wire;

use std::{
    io,
    mem::MaybeUninit,
    net::SocketAddr,
    pin::pin,
    sync::{Arc, atomic::Ordering},
    time::Instant,
};

use axum::{Router, body::Body, http::Request};
use bytes::{Buf, Bytes, BytesMut};
use head::{Head, Parsed};
use tokio::{io::AsyncReadExt, time::sleep};
use wire::Wire;

use super::{
    App,
    connection::Connection,
    menus::Repeatable,
    observe::{self, Observation},
    stop::Stop,
};

/// A longer head is left to hyper, as is one with more headers.
const BUFFER_BYTES: usize = 4096;
const MAX_HEADERS: usize = 32;

/// Gives the bytes that hyper has to go on with, or `None` if the conversation is over.
pub async fn converse(
    app: &App,
    router: &Router,
    connection: &mut Connection,
    peer: SocketAddr,
    stop: &mut Stop,
) -> io::Result<Option<Bytes>> {
    let (mut received, mut key) = (BytesMut::new(), Vec::new());
    let mut patience = pin!(sleep(app.settings.client_timeout));
    loop {
        let mut room = [const { MaybeUninit::uninit() }; MAX_HEADERS];
        let head = match Head::parse(&received, &mut room) {
            Parsed::Plain(head) => head,
            Parsed::Unfinished if received.len() < BUFFER_BYTES => {
                let is_between_requests = received.is_empty();
                received.reserve(BUFFER_BYTES - received.len());
                tokio::select! {
                    biased;
                    count = connection.read_buf(&mut received) => if count? > 0 { continue },
                    () = &mut patience => {}
                    () = stop.asked(), if is_between_requests => {}
                }
                return Ok(None);
            }
            _ => return Ok(Some(received.freeze())),
        };
        let observation = Observation::start(head.request_id);
        head.write_key(&mut key);
        let (wire, is_last) = match replay::find(&key, observation.started, || app.gateway.edition()) {
            Some(wire) => {
                app.gateway.counters.cache_hits.fetch_add(1, Ordering::Relaxed);
                (wire, false)
            }
            None => {
                let Some(request) = head.to_request() else { return Ok(Some(received.freeze())) };
                tokio::select! {
                    biased;
                    wire = answer(router, peer, request, &observation, &key) => (wire?, stop.is_asked()),
                    () = connection.left(), if received.len() == head.length => return Ok(None),
                }
            }
        };
        observation.finish(app, "GET", head.path, wire.status);
        wire.send(connection, observation.id(), is_last).await?;
        if is_last {
            connection.take_leave().await;
            return Ok(None);
        }
        received.advance(head.length);
        patience.as_mut().reset((Instant::now() + app.settings.client_timeout).into());
    }
}

async fn answer(
    router: &Router,
    peer: SocketAddr,
    request: Request<Body>,
    observation: &Observation,
    key: &[u8],
) -> io::Result<Arc<Wire>> {
    let response = observe::routed(router, peer, request, observation).await;
    let repeatable = response.extensions().get::<Repeatable>().copied();
    let wire = Arc::new(Wire::of(response).await?);
    if let Some(repeatable) = repeatable {
        replay::keep(key, &wire, repeatable, Instant::now());
    }
    Ok(wire)
}
