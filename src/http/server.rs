//! Accepts connections, and shuts them down gracefully.

use std::{convert::Infallible, io, net::SocketAddr, sync::Arc, time::Duration};

use axum::Router;
use futures_util::FutureExt;
use hyper::{server::conn::http1, service::service_fn};
use hyper_util::rt::{TokioIo, TokioTimer};
use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::{TcpListener, TcpStream},
    time::{sleep, timeout},
};

use super::{app::App, connection::ClientConnection, middleware, router::build_router};

const MAX_HEADER_BYTES: usize = 64 << 10;
const TOO_MANY_CONNECTIONS: &[u8] =
    b"HTTP/1.1 503 Service Unavailable\r\nretry-after: 1\r\nconnection: close\r\n\
    content-type: text/xml; charset=utf-8\r\ncontent-length: 71\r\n\r\n\
    <error code=\"BUSY\">the limit `max-connections` has been reached</error>";

/// Serves until `stop` resolves, and then until the running requests have finished.
pub async fn serve(app: Arc<App>, listener: TcpListener, stop: impl Future<Output = ()>) {
    let router = build_router(&app);
    tokio::select! {
        () = accept(&app, &router, &listener) => {}
        () = stop => {}
    }
    drop(listener);
    app.shutdown.cancel();
    let all_done = async {
        let _closed = app.connections.acquire_many(app.settings.max_connections as u32).await;
        app.admission.idle().await;
    };
    if timeout(app.admission.time_limit() + Duration::from_secs(2), all_done).await.is_err() {
        tracing::warn!("stopping with connections still open");
    }
}

async fn accept(app: &Arc<App>, router: &Router, listener: &TcpListener) {
    loop {
        match (listener.accept().await, app.connections.clone().try_acquire_owned()) {
            (Ok((stream, peer)), Ok(permit)) => {
                let _ = stream.set_nodelay(true);
                let connection = ClientConnection::new(stream, permit, app.settings.client_timeout);
                tokio::spawn(serve_connection(app.clone(), router.clone(), connection, peer));
            }
            (Ok((stream, _)), Err(_)) => {
                drop(tokio::spawn(timeout(Duration::from_millis(100), reject_connection(stream))))
            }
            // Out of file descriptors, most likely. Others will close.
            (Err(cause), _) => {
                tracing::warn!("a connection could not be accepted: {cause}");
                sleep(Duration::from_millis(100)).await;
            }
        }
    }
}

/// Reads first, since closing with unread data would reset the connection and lose the response.
async fn reject_connection(mut stream: TcpStream) -> io::Result<()> {
    let _ = timeout(Duration::from_millis(50), stream.read(&mut [0; 4096])).await;
    stream.write_all(TOO_MANY_CONNECTIONS).await
}

async fn serve_connection(app: Arc<App>, router: Router, connection: ClientConnection, peer: SocketAddr) {
    let shutdown = app.shutdown.child_token();
    let client = connection.client(peer);
    let service = service_fn(|request| {
        middleware::handle(&app, &router, client.clone(), request).map(Ok::<_, Infallible>)
    });
    let mut served = std::pin::pin!(
        http1::Builder::new()
            .timer(TokioTimer::new())
            .header_read_timeout(app.settings.client_timeout)
            .max_header_size(MAX_HEADER_BYTES)
            .max_buf_size(2 * MAX_HEADER_BYTES)
            .serve_connection(TokioIo::new(connection), service)
            .with_upgrades()
    );
    tokio::select! {
        biased;
        _ = served.as_mut() => return,
        () = shutdown.cancelled() => served.as_mut().graceful_shutdown(),
    }
    let _ = served.await;
}
