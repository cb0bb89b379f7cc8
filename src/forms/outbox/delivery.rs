//! The record of one message in the outbox.

use super::message::DeliveryKind;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DeliveryState {
    Waiting,
    Delivered,
    Failed,
}

#[derive(Clone, Debug)]
pub struct Delivery {
    pub id: i64,
    /// The same on every attempt, so that the receiver can detect duplicates.
    pub token: String,
    pub form: String,
    pub kind: DeliveryKind,
    pub target: String,
    pub subject: String,
    pub state: DeliveryState,
    pub attempts: i64,
    pub error: Option<String>,
    pub created_at: i64,
    /// The time of the next attempt, or of the last one if it is no longer waiting.
    pub due_at: i64,
}

#[derive(Default)]
pub struct DeliveryFilter<'a> {
    pub id: Option<i64>,
    pub form: Option<&'a str>,
    pub session: Option<&'a str>,
    pub state: Option<DeliveryState>,
    pub before: Option<i64>,
}

impl DeliveryState {
    pub(super) fn name(self) -> &'static str {
        ["waiting", "delivered", "failed"][self as usize]
    }
}

impl DeliveryKind {
    pub(super) fn name(self) -> &'static str {
        ["email", "table", "http"][self as usize]
    }
}
