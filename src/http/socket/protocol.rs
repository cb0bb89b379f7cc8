//! The messages of graphql-transport-ws, and of the older graphql-ws.

use axum::extract::ws::CloseFrame;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use crate::graphql::Response;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Protocol {
    Current,
    Legacy,
}

/// The payload stays text until its operation has been admitted.
#[derive(Deserialize)]
pub struct Incoming {
    #[serde(rename = "type")]
    pub kind: MessageType,
    pub id: Option<String>,
    pub payload: Option<Box<RawValue>>,
}

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum MessageType {
    ConnectionInit,
    #[serde(alias = "start")]
    Subscribe,
    #[serde(alias = "stop")]
    Complete,
    ConnectionTerminate,
    Ping,
    Pong,
}

/// The payload of `connection_init`. A browser cannot set a header on a socket.
#[derive(Default, Deserialize)]
pub struct InitPayload {
    #[serde(rename = "Authorization")]
    capital: Option<String>,
    authorization: Option<String>,
}

/// Why the gateway closes a socket.
pub enum CloseReason {
    Normal,
    Stopping,
    PingTimeout,
    TooLarge,
    Busy,
    Malformed,
    NotInitialised,
    /// With what is wrong with the token.
    Forbidden(String),
    InitTimeout,
    IdInUse,
    AlreadyInitialised,
}

impl InitPayload {
    pub fn authorization(self) -> Option<String> {
        self.capital.or(self.authorization)
    }
}

impl From<CloseReason> for CloseFrame {
    fn from(close: CloseReason) -> Self {
        let (code, reason) = match &close {
            CloseReason::Normal => (1000, ""),
            CloseReason::Stopping => (1001, "the gateway is stopping"),
            CloseReason::PingTimeout => (1001, "a ping had no answer within the limit `client-timeout`"),
            CloseReason::TooLarge => (1009, "the message is larger than the limit `max-body-kib` allows"),
            CloseReason::Busy => (1013, "the limit `max-buffer-mib` has been reached"),
            CloseReason::Malformed => (4400, "Invalid message received"),
            CloseReason::NotInitialised => (4401, "Unauthorized"),
            CloseReason::Forbidden(why) => (4403, why.as_str()),
            CloseReason::InitTimeout => (4408, "Connection initialisation timeout"),
            CloseReason::IdInUse => (4409, "Subscriber for this id already exists"),
            CloseReason::AlreadyInitialised => (4429, "Too many initialisation requests"),
        };
        Self { code, reason: reason.into() }
    }
}

impl Protocol {
    pub const NAMES: [&str; 2] = ["graphql-transport-ws", "graphql-ws"];

    pub fn named(name: &[u8]) -> Self {
        if name == Self::NAMES[1].as_bytes() { Self::Legacy } else { Self::Current }
    }

    pub fn acknowledge(self) -> String {
        message::<()>("connection_ack", None, None)
    }

    pub fn ping(self) -> String {
        message::<()>(if self == Self::Current { "ping" } else { "ka" }, None, None)
    }

    pub fn pong(self, payload: Option<&RawValue>) -> String {
        message("pong", None, payload)
    }

    /// Also returns whether it ends the operation, so that no `complete` follows.
    pub fn result(self, id: &str, response: &Response) -> (String, bool) {
        match self {
            Self::Current if response.data.is_none() => {
                (message("error", Some(id), Some(&response.errors)), true)
            }
            Self::Current => (message("next", Some(id), Some(response)), false),
            Self::Legacy => (message("data", Some(id), Some(response)), false),
        }
    }

    pub fn complete(self, id: &str) -> String {
        message::<()>("complete", Some(id), None)
    }
}

fn message<T: Serialize>(kind: &str, id: Option<&str>, payload: Option<T>) -> String {
    #[derive(Serialize)]
    struct Outgoing<'a, T> {
        r#type: &'a str,
        #[serde(skip_serializing_if = "Option::is_none")]
        id: Option<&'a str>,
        #[serde(skip_serializing_if = "Option::is_none")]
        payload: Option<T>,
    }
    // Every key is a string, so this cannot fail.
    serde_json::to_string(&Outgoing { r#type: kind, id, payload }).unwrap_or_default()
}
