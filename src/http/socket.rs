//! `/graphql` as a WebSocket.

use std::sync::Arc;

use async_graphql::{Data, http::ALL_WEBSOCKET_PROTOCOLS};
use async_graphql_axum::{GraphQLProtocol, GraphQLWebSocket};
use axum::{
    extract::{FromRequestParts, WebSocketUpgrade, ws::WebSocket},
    http::{header, request::Parts},
    response::Response,
};

use super::{App, headers, menus::refuse, stop::Stop};
use crate::{
    failure::{Code, Failure, Result},
    graphql::SocketExecutor,
    typo3::Origin,
};

const READ_BUFFER_BYTES: usize = 4096;

pub async fn upgrade(app: Arc<App>, mut request: Parts) -> Response {
    try_upgrade(app, &mut request).await.unwrap_or_else(refuse)
}

async fn try_upgrade(app: Arc<App>, request: &mut Parts) -> Result<Response> {
    let wrong = || Failure::bad_request("open a WebSocket with the subprotocol `graphql-transport-ws`");
    let protocol = GraphQLProtocol::from_request_parts(request, &()).await.map_err(|_| wrong())?;
    let upgrade = WebSocketUpgrade::from_request_parts(request, &()).await.map_err(|_| wrong())?;
    let full = |_| Failure::new(Code::Busy, "sockets have taken their half of the limit `max-connections`");
    let permit = app.sockets.clone().try_acquire_owned().map_err(full)?;
    let origin = headers::origin(&request.headers)?;
    let authorization = headers::text(&request.headers, header::AUTHORIZATION).map(str::to_owned);
    let most = app.settings.max_body_bytes;
    let upgrade = upgrade.max_message_size(most).max_frame_size(most).read_buffer_size(READ_BUFFER_BYTES);
    Ok(upgrade.protocols(ALL_WEBSOCKET_PROTOCOLS).on_upgrade(async move |socket| {
        converse(app, socket, protocol, authorization, origin).await;
        drop(permit);
    }))
}

async fn converse(
    app: Arc<App>,
    socket: WebSocket,
    protocol: GraphQLProtocol,
    authorization: Option<String>,
    origin: Origin,
) {
    let executor = SocketExecutor::new(app.api.clone());
    let (caller, greeted, greeter) = (executor.caller.clone(), executor.caller.clone(), app.clone());
    // A browser cannot set a header on a socket, so the token may come with the first message.
    let greet = async move |payload: serde_json::Value| {
        let given = payload["Authorization"].as_str().or(payload["authorization"].as_str());
        caller.get_or_init(|| greeter.tokens.caller(given.or(authorization.as_deref()), origin));
        Ok(Data::default())
    };
    let silence = async {
        tokio::time::sleep(app.settings.client_timeout).await;
        if greeted.get().is_some() {
            std::future::pending::<()>().await;
        }
    };
    let mut stop = Stop::new(&app.is_stopping);
    tokio::select! {
        () = GraphQLWebSocket::new(socket, executor, protocol).on_connection_init(greet).serve() => {}
        () = silence => {}
        () = stop.asked() => {}
    }
}
