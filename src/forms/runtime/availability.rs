//! Why a form takes no answers.

use super::{request::FormRequest, response::FormResponse};
use crate::{
    clock,
    forms::{
        definition::{Availability, Form},
        locale::Message,
        render::NoticePage,
    },
};

#[derive(Clone, Copy)]
pub enum Closure {
    /// Until this time.
    NotYetOpen(i64),
    Closed,
    Full,
}

impl Closure {
    pub fn by_time(availability: Availability) -> Option<Self> {
        match (availability.opens_at, availability.closes_at) {
            (Some(start), _) if clock::now() < start => Some(Self::NotYetOpen(start)),
            (_, Some(end)) if clock::now() >= end => Some(Self::Closed),
            _ => None,
        }
    }

    pub fn page(self, request: &FormRequest<'_>, form: &Form) -> FormResponse {
        let (message, start) = match self {
            Self::NotYetOpen(start) => (Message::NotYetOpen, form.language().date_and_time(start)),
            Self::Closed => (Message::Closed, String::new()),
            Self::Full => (Message::Full, String::new()),
        };
        let text = form.messages.format(message, start);
        FormResponse::notice(request, form, message, NoticePage { text, ..NoticePage::default() })
    }
}
