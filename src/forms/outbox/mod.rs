//! Outgoing e-mails, table rows and HTTP posts. `queue.rs` stores them, and `worker.rs` sends them.

mod connections;
mod delivery;
mod endpoint;
mod error;
mod mail;
mod message;
mod mime;
mod queue;
mod row;
mod smtp;
mod url;
mod worker;

pub use connections::Connections;
pub use delivery::{Delivery, DeliveryFilter, DeliveryState};
pub use mail::Mailer;
pub use message::{Attachment, DeliveryKind, Mail, OutboxMessage};
pub use queue::{Outbox, delete_deliveries_of, enqueue};
pub use worker::OutboxWorker;
