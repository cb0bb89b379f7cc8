//! A GraphQL WebSocket that sends exactly what it is told.

use std::net::TcpStream;

use tungstenite::{ClientRequestBuilder, Message, WebSocket};

use super::{Gateway, Value, json};

pub struct Socket(WebSocket<TcpStream>);

impl Socket {
    pub fn open(gateway: &Gateway, protocol: &str) -> Self {
        let request = ClientRequestBuilder::new(format!("ws://{}/graphql", gateway.address).parse().unwrap());
        Self(tungstenite::client(request.with_sub_protocol(protocol), gateway.begin("")).unwrap().0)
    }

    pub fn greeted(gateway: &Gateway) -> Self {
        let mut socket = Self::open(gateway, "graphql-transport-ws");
        assert_eq!(socket.send(json!({ "type": "connection_init" })).next()["type"], "connection_ack");
        socket
    }

    pub fn send(&mut self, message: Value) -> &mut Self {
        self.0.send(message.to_string().into()).unwrap();
        self
    }

    pub fn subscribe(&mut self, id: &str, query: &str) -> &mut Self {
        self.send(json!({ "type": "subscribe", "id": id, "payload": { "query": query } }))
    }

    pub fn stream(&mut self) -> &mut TcpStream {
        self.0.get_mut()
    }

    /// The next message, or the number that the socket is closed with.
    pub fn next(&mut self) -> Value {
        loop {
            match self.0.read().unwrap() {
                Message::Text(text) => return serde_json::from_str(&text).unwrap(),
                Message::Close(frame) => return u16::from(frame.unwrap().code).into(),
                _ => {}
            }
        }
    }
}
