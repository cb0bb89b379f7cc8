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
    pub kind: Kind,
    pub id: Option<String>,
    pub payload: Option<Box<RawValue>>,
}

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Kind {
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
pub struct Greeting {
    #[serde(rename = "Authorization")]
    capital: Option<String>,
    authorization: Option<String>,
}

/// Why the gateway ends a socket.
#[derive(Clone, Copy)]
pub enum Close {
    Normal,
    Stopping,
    Unanswered,
    TooLarge,
    Busy,
    Malformed,
    NoGreeting,
    GreetingTimeout,
    IdInUse,
    SecondGreeting,
}

impl Greeting {
    pub fn authorization(self) -> Option<String> {
        self.capital.or(self.authorization)
    }
}

impl From<Close> for CloseFrame {
    fn from(close: Close) -> Self {
        let (code, reason) = match close {
            Close::Normal => (1000, ""),
            Close::Stopping => (1001, "the gateway is stopping"),
            Close::Unanswered => (1001, "a ping had no answer within the limit `client-timeout`"),
            Close::TooLarge => (1009, "the message is larger than the limit `max-body-kib` allows"),
            Close::Busy => (1013, "the limit `max-buffer-mib` has been reached"),
            Close::Malformed => (4400, "Invalid message received"),
            Close::NoGreeting => (4401, "Unauthorized"),
            Close::GreetingTimeout => (4408, "Connection initialisation timeout"),
            Close::IdInUse => (4409, "Subscriber for this id already exists"),
            Close::SecondGreeting => (4429, "Too many initialisation requests"),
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

    /// With whether it ends the operation, so that no `complete` follows.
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
