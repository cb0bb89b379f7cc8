//! One operation on a socket, under the same rules as one over HTTP. It has its own task, so that a
//! client that stops reading blocks no worker permit and no database connection.

use std::sync::Arc;

use futures_util::StreamExt;
use serde_json::value::RawValue;
use tokio::sync::mpsc;

use super::protocol::Protocol;
use crate::{
    admission::{RequestClass, Reservation},
    auth::Caller,
    error::Result,
    graphql::{self, OperationKind, Request, Response, parse_json},
    http::app::App,
};

/// A subscription of up to this size is never rejected for lack of memory. The limits on sockets bound
/// their sum.
const ORDINARY_BYTES: usize = 8 << 10;

pub struct SocketOperation {
    pub app: Arc<App>,
    pub protocol: Protocol,
    pub caller: Caller,
    pub id: String,
    pub sender: mpsc::Sender<Outgoing>,
}

/// A message on its way to the socket.
pub struct Outgoing {
    pub id: String,
    /// The task that sent it, since a client may reuse an id.
    pub task: tokio::task::Id,
    pub text: String,
    pub is_last: bool,
    _reservation: Option<Reservation>,
}

enum Started {
    /// The message, and whether it ends the operation.
    Finished((String, bool), Option<Reservation>),
    Subscribed(graphql::Operation),
}

impl SocketOperation {
    pub async fn run(self, payload: Box<RawValue>) {
        let this = Arc::new(self);
        let outcome = match this.clone().begin(payload).await {
            Ok(Started::Finished(result, reservation)) => Ok(this.send(result, reservation).await),
            Ok(Started::Subscribed(operation)) => this.follow(operation).await,
            Err(error) => Err(error),
        };
        let has_ended = match outcome {
            Ok(has_ended) => has_ended,
            Err(error) => this.send(this.result(&error.into()), None).await,
        };
        if !has_ended {
            this.send((this.protocol.complete(&this.id), true), None).await;
        }
    }

    async fn begin(self: Arc<Self>, payload: Box<RawValue>) -> Result<Started> {
        let memory = self.app.admission.memory(self.caller.class()).clone();
        let mut reservation = memory.reserve();
        reservation.grow(payload.get().len())?;
        let permit = self.app.admission.admit(self.caller.class())?;
        let deadline = permit.deadline;
        let work = async move {
            let request = Request::from_json(parse_json(payload.get().as_bytes())?)?;
            let (response, has_mutated) = match self.app.api.preparer.prepare(&request) {
                Ok(operation) if operation.kind == OperationKind::Subscription => {
                    return Ok(Started::Subscribed(operation));
                }
                Ok(operation) => (
                    self.app.api.execute(&operation, &self.caller, deadline).await,
                    operation.kind == OperationKind::Mutation,
                ),
                Err(error) => (error, false),
            };
            let result = self.result(&response);
            if !has_mutated {
                reservation.grow(result.0.len())?;
            }
            Ok(Started::Finished(result, Some(reservation)))
        };
        permit.run(work).await?
    }

    async fn follow(&self, operation: graphql::Operation) -> Result<bool> {
        let bytes: usize = operation.fields.iter().map(|field| field.bytes()).sum();
        let memory = self.app.admission.memory(socket_class(&self.caller));
        let _reservation = (bytes > ORDINARY_BYTES).then(|| memory.reserve_exactly(bytes)).transpose()?;
        let mut events = self.app.api.subscribe(operation, &self.caller);
        while let Some(event) = events.next().await {
            self.send(self.result(&event), None).await;
        }
        Ok(false)
    }

    fn result(&self, response: &Response) -> (String, bool) {
        self.protocol.result(&self.id, response)
    }

    /// Returns `is_last`.
    async fn send(&self, (text, is_last): (String, bool), reservation: Option<Reservation>) -> bool {
        let id = self.id.clone();
        let task = tokio::task::id();
        // If the socket has ended, this task is about to be aborted.
        let _ = self.sender.send(Outgoing { id, task, text, is_last, _reservation: reservation }).await;
        is_last
    }
}

/// The request class for the memory that a socket keeps between its operations.
pub fn socket_class(caller: &Caller) -> RequestClass {
    if caller.class() == RequestClass::Admin { RequestClass::Admin } else { RequestClass::Subscriptions }
}
