//! `/graphql` as a WebSocket. async-graphql's own has neither the protocol's error messages, nor
//! its close codes, nor pings.

mod operation;
mod protocol;

use std::{collections::HashMap, sync::Arc, time::Duration};

use async_graphql_axum::GraphQLProtocol;
use axum::{
    extract::{
        FromRequestParts, WebSocketUpgrade,
        ws::{Message, WebSocket},
    },
    http::{header, request::Parts},
    response::Response,
};
use operation::{Outgoing, SocketOperation, socket_class};
pub use protocol::MessageType;
use protocol::{CloseReason, Incoming, InitPayload, Protocol};
use serde_json::value::RawValue;
use tokio::{
    sync::mpsc,
    task::AbortHandle,
    time::{Instant, interval_at, sleep, sleep_until, timeout},
};

use super::{app::App, buffers::Buffers, connection::Client, error::error_response, headers};
use crate::{
    admission::RequestClass,
    auth::Caller,
    error::{Error, ErrorCode, Limit, Result},
    typo3::Origin,
};

const READ_BUFFER_BYTES: usize = 4096;
const MAX_OPERATIONS: usize = 32;
const MAX_ID_BYTES: usize = 1024;
/// Proxies close a connection that is idle for 30 or 60 seconds.
const MAX_PING_INTERVAL: Duration = Duration::from_secs(15);
const CLOSE_TIMEOUT: Duration = Duration::from_millis(250);

struct Socket {
    app: Arc<App>,
    socket: WebSocket,
    protocol: Protocol,
    buffers: Arc<Buffers>,
    authorization: Option<String>,
    origin: Origin,
    /// Known after `connection_init`.
    caller: Option<Caller>,
    operations: HashMap<String, AbortOnDrop>,
    sender: mpsc::Sender<Outgoing>,
    /// The deadline for `connection_init`, or for the reply to a ping.
    reply_deadline: Option<Instant>,
}

struct AbortOnDrop(AbortHandle);

type SocketResult = std::result::Result<(), CloseReason>;

pub async fn upgrade(app: Arc<App>, mut request: Parts) -> Response {
    try_upgrade(app, &mut request).await.unwrap_or_else(error_response)
}

async fn try_upgrade(app: Arc<App>, request: &mut Parts) -> Result<Response> {
    let wrong = || Error::bad_request("open a WebSocket with the subprotocol `graphql-transport-ws`");
    GraphQLProtocol::from_request_parts(request, &()).await.map_err(|_| wrong())?;
    let upgrade = WebSocketUpgrade::from_request_parts(request, &()).await.map_err(|_| wrong())?;
    let full =
        |_| Error::new(ErrorCode::Busy, "sockets have taken their half of the limit `max-connections`");
    let permit = app.sockets.clone().try_acquire_owned().map_err(full)?;
    let origin = headers::origin(&request.headers)?;
    let authorization = headers::text(&request.headers, header::AUTHORIZATION).map(str::to_owned);
    let buffers = request.extensions.get::<Client>().ok_or_else(wrong)?.buffers.clone();
    let max = app.settings.max_body_bytes;
    let upgrade = upgrade.max_message_size(max).max_frame_size(max).read_buffer_size(READ_BUFFER_BYTES);
    Ok(upgrade.protocols(Protocol::NAMES).on_upgrade(async move |socket| {
        buffers.count_into(app.admission.memory(RequestClass::Subscriptions).reserve());
        let (sender, outgoing) = mpsc::channel(1);
        let session = Socket {
            protocol: Protocol::named(socket.protocol().map_or(b"", |name| name.as_bytes())),
            reply_deadline: Some(Instant::now() + app.settings.client_timeout),
            caller: None,
            operations: HashMap::new(),
            app,
            socket,
            buffers,
            authorization,
            origin,
            sender,
        };
        session.serve(outgoing).await;
        drop(permit);
    }))
}

impl Socket {
    async fn serve(mut self, mut outgoing: mpsc::Receiver<Outgoing>) {
        let period = MAX_PING_INTERVAL.min(self.app.settings.client_timeout / 2);
        let mut pings = interval_at(Instant::now() + period, period);
        let shutdown = self.app.shutdown.child_token();
        let close = loop {
            let member = self.caller.as_ref().and_then(|caller| caller.member.as_ref());
            let time_left = member.map(|member| member.time_left().min(period));
            let step = tokio::select! {
                message = self.socket.recv() => self.receive(message).await,
                Some(message) = outgoing.recv() => self.forward(message).await,
                _ = pings.tick(), if self.caller.is_some() => self.ping().await,
                () = sleep_until(self.reply_deadline.unwrap_or_else(Instant::now)), if self.reply_deadline.is_some() => {
                    Err(if self.caller.is_some() { CloseReason::PingTimeout } else { CloseReason::InitTimeout })
                }
                () = sleep(time_left.unwrap_or_default()), if time_left.is_some() => self.check_token(),
                () = shutdown.cancelled() => Err(CloseReason::Stopping),
            };
            if let Err(close) = step {
                break close;
            }
        };
        self.operations.clear();
        let handshake = async {
            let _ = self.socket.send(Message::Close(Some(close.into()))).await;
            while let Some(Ok(_)) = self.socket.recv().await {}
        };
        let _ = timeout(CLOSE_TIMEOUT, handshake).await;
    }

    async fn receive(&mut self, message: Option<std::result::Result<Message, axum::Error>>) -> SocketResult {
        let message = message.ok_or(CloseReason::Normal)?.map_err(|cause| close_reason(&cause))?;
        if self.caller.is_some() {
            self.reply_deadline = None;
        }
        let bytes = match message {
            Message::Close(_) => return Err(CloseReason::Normal),
            Message::Ping(payload) | Message::Pong(payload) => {
                self.buffers.end_control_frame(payload.len());
                return Ok(());
            }
            message => message.into_data(),
        };
        self.buffers.end_message();
        let Incoming { kind, id, payload } =
            serde_json::from_slice(&bytes).map_err(|_| CloseReason::Malformed)?;
        match (kind, id.filter(|id| id.len() <= MAX_ID_BYTES), payload) {
            (MessageType::ConnectionInit, _, payload) => self.init(payload).await,
            (MessageType::Subscribe, Some(id), Some(payload)) => self.start(id, payload).await,
            (MessageType::Complete, Some(id), _) => self.cancel(&id).await,
            (MessageType::Subscribe | MessageType::Complete, ..) => Err(CloseReason::Malformed),
            (MessageType::Ping, _, payload) => self.send(self.protocol.pong(payload.as_deref())).await,
            (MessageType::Pong, ..) => Ok(()),
            (MessageType::ConnectionTerminate, ..) => Err(CloseReason::Normal),
        }
    }

    async fn init(&mut self, payload: Option<Box<RawValue>>) -> SocketResult {
        if self.caller.is_some() {
            return Err(CloseReason::AlreadyInitialised);
        }
        let init: InitPayload =
            payload.and_then(|it| serde_json::from_str(it.get()).ok()).unwrap_or_default();
        let authorization = init.authorization().or(self.authorization.take());
        let caller = self.app.authenticator.caller(authorization.as_deref(), self.origin.clone());
        let caller = caller.map_err(|error| CloseReason::Forbidden(error.message))?;
        let memory = self.app.admission.memory(socket_class(&caller));
        self.buffers.move_to(memory.reserve()).map_err(|_| CloseReason::Busy)?;
        self.caller = Some(caller);
        self.reply_deadline = None;
        self.send(self.protocol.acknowledge()).await
    }

    async fn start(&mut self, id: String, payload: Box<RawValue>) -> SocketResult {
        let caller = self.caller.clone().ok_or(CloseReason::NotInitialised)?;
        let protocol = self.protocol;
        // In the older protocol, the new operation replaces the one with the same id.
        if self.operations.remove(&id).is_some() && protocol == Protocol::Current {
            return Err(CloseReason::IdInUse);
        }
        if self.operations.len() >= MAX_OPERATIONS {
            let error =
                Error::limit(Limit::SocketOperations, "the socket runs more operations", MAX_OPERATIONS);
            let (text, is_last) = protocol.result(&id, &error.into());
            self.send(text).await?;
            return if is_last { Ok(()) } else { self.send(protocol.complete(&id)).await };
        }
        let operation = SocketOperation {
            app: self.app.clone(),
            protocol,
            caller,
            id: id.clone(),
            sender: self.sender.clone(),
        };
        self.operations.insert(id, AbortOnDrop(tokio::spawn(operation.run(payload)).abort_handle()));
        Ok(())
    }

    /// Only the older protocol confirms it.
    async fn cancel(&mut self, id: &str) -> SocketResult {
        if self.operations.remove(id).is_some() && self.protocol == Protocol::Legacy {
            self.send(self.protocol.complete(id)).await?;
        }
        Ok(())
    }

    /// A socket outlives the check of its token in `init`.
    fn check_token(&self) -> SocketResult {
        match self.caller.as_ref().and_then(|caller| caller.member.as_ref()) {
            Some(member) if member.time_left().is_zero() => {
                Err(CloseReason::Forbidden("the visitor token has expired".into()))
            }
            _ => Ok(()),
        }
    }

    async fn forward(&mut self, mut message: Outgoing) -> SocketResult {
        self.check_token()?;
        if self.operations.get(&message.id).is_none_or(|running| running.0.id() != message.task) {
            return Ok(());
        }
        if message.is_last {
            self.operations.remove(&message.id);
        }
        self.send(std::mem::take(&mut message.text)).await
    }

    /// The ping message is for the client's code. The ping frame gets a pong from any live WebSocket.
    async fn ping(&mut self) -> SocketResult {
        // Only closing a socket frees its buffers. Clients reconnect after this close code.
        if self.buffers.should_release() {
            return Err(CloseReason::Busy);
        }
        self.send(self.protocol.ping()).await?;
        self.reply_deadline.get_or_insert(Instant::now() + self.app.settings.client_timeout);
        self.socket.send(Message::Ping(Default::default())).await.map_err(|_| CloseReason::Normal)
    }

    async fn send(&mut self, text: String) -> SocketResult {
        let bytes = text.len();
        self.buffers.send(bytes).map_err(|_| CloseReason::Busy)?;
        self.socket.send(text.into()).await.map_err(|_| CloseReason::Normal)
    }
}

fn close_reason(cause: &axum::Error) -> CloseReason {
    match std::error::Error::source(cause).and_then(|inner| inner.downcast_ref()) {
        Some(tungstenite::Error::Capacity(_)) => CloseReason::TooLarge,
        Some(tungstenite::Error::Io(_)) => CloseReason::Busy,
        _ => CloseReason::Malformed,
    }
}

impl Drop for AbortOnDrop {
    fn drop(&mut self) {
        self.0.abort();
    }
}
