//! What a page tells the visitor about the last post.

use super::{shown_fields::first_change, state::FormSession};
use crate::forms::{
    definition::Form,
    locale::Message,
    values::{Post, params},
};

#[derive(Default)]
pub struct Feedback {
    pub notice: Option<Message>,
    /// Each with its field's name.
    pub errors: Vec<(String, String)>,
    /// The history position of an earlier page to show. The session moves there only if it is posted.
    pub position: Option<usize>,
    pub saved_link: Option<SavedLink>,
    /// For a live update, which stays the same page view.
    pub view: Option<String>,
}

/// A link that continues the session.
pub struct SavedLink {
    pub url: String,
    pub expires_at: i64,
}

impl Feedback {
    /// For a GET. The browser's Back button shows an earlier page, but only a post moves the session there.
    pub fn for_query(form: &Form, session: &FormSession, query: &Post) -> Self {
        if let Some(changed) = first_change(form, session, query.get(params::SEEN)) {
            return Self::of_change(session, changed);
        }
        let page =
            query.all(params::PAGE).last().map(|id| if id.is_empty() { &form.pages[0].id } else { id });
        Self { position: page.and_then(|id| session.unlocked_position_of(id)), ..Self::default() }
    }

    /// For a page that was shown with different answers at this position of the history.
    pub fn of_change(session: &FormSession, position: usize) -> Self {
        if position < session.locked_pages {
            Self { notice: Some(Message::SentOtherwise), ..Self::default() }
        } else {
            Self { notice: Some(Message::AnswersChanged), position: Some(position), ..Self::default() }
        }
    }
}
