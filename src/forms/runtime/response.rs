//! What the runtime answers.

use serde_json::json;

use super::request::FormRequest;
use crate::forms::{
    definition::Form,
    locale::Message,
    render::{Markup, NoticePage},
    values::File,
};

pub struct FormResponse {
    pub body: ResponseBody,
    /// The `Set-Cookie` header.
    pub cookie: Option<String>,
    pub embed_origins: Vec<String>,
}

pub enum ResponseBody {
    Html(Markup, PageStatus),
    Json(serde_json::Value, PageStatus),
    /// Relative to the form's own URL, or absolute.
    Redirect(String),
    Download(File),
    /// A live update that cannot be made. The real post will say why.
    NoUpdate,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum PageStatus {
    Ok,
    /// The page says why the post was rejected.
    Rejected,
    Closed,
    LinkExpired,
}

impl FormResponse {
    pub fn of(form: &Form, body: ResponseBody) -> Self {
        Self { body, cookie: None, embed_origins: form.embed_origins.clone() }
    }

    /// `page` shows the message unless it has a text of its own.
    pub(super) fn notice(
        request: &FormRequest<'_>,
        form: &Form,
        message: Message,
        mut page: NoticePage<'_>,
    ) -> Self {
        let status = match message {
            Message::NotYetOpen | Message::Closed | Message::Full => PageStatus::Closed,
            Message::LinkExpired => PageStatus::LinkExpired,
            _ => PageStatus::Ok,
        };
        if page.text.is_empty() {
            page.text = form.messages.get(message).into();
        }
        let body = if request.wants_json {
            let notice = json!({ "code": message, "text": page.text });
            ResponseBody::Json(
                json!({ "title": form.title, "language": form.language(), "notice": notice }),
                status,
            )
        } else {
            ResponseBody::Html(page.render(form), status)
        };
        Self::of(form, body)
    }
}

impl ResponseBody {
    /// Sends the visitor away from the form.
    pub(super) fn leave(request: &FormRequest<'_>, url: String) -> Self {
        if request.wants_json {
            Self::Json(json!({ "redirect": url }), PageStatus::Ok)
        } else {
            Self::Redirect(url)
        }
    }
}
