//! What a page has besides its content, in HTML and in JSON.

use serde_json::{Value as Json, json};

use crate::forms::{
    definition::Form,
    locale::Message,
    session::{EvaluatedPage, Evaluation, Feedback, FormSession, PROOF_BITS, ShownFields},
    values::{StoredFile, digest, params},
};

pub struct RenderContext<'a> {
    pub name: &'a str,
    pub session: &'a FormSession,
    /// Allows the page's script under its Content-Security-Policy.
    pub nonce: &'a str,
    pub feedback: &'a Feedback,
    pub page_state: Option<String>,
    pub max_upload_bytes: usize,
}

impl RenderContext<'_> {
    /// Where the page is posted. Numbers and dates must be read in the language that it was shown in.
    pub(super) fn action(&self, form: &Form) -> String {
        let query = form.chosen_language().map(|it| format!("?{}={}", params::LANGUAGE, it.tag()));
        format!("{}{}", self.name, query.unwrap_or_default())
    }

    /// What a post must send back.
    pub(super) fn hidden_values(
        &self,
        evaluation: &Evaluation<'_>,
        evaluated: &EvaluatedPage<'_>,
    ) -> Vec<(&'static str, String)> {
        let view = self.feedback.view.clone().unwrap_or_else(|| digest(&self.nonce));
        let always = [
            (params::TOKEN, self.session.token.clone()),
            (params::PAGE, evaluated.page.id.clone()),
            (params::SHOWN, ShownFields::of(self.session, evaluation, evaluated, &view).0),
        ];
        always.into_iter().chain(self.page_state.clone().map(|state| (params::STATE, state))).collect()
    }

    pub(super) fn notice(&self, form: &Form) -> Option<String> {
        let messages = &form.messages;
        if let Some(link) = &self.feedback.saved_link {
            return Some(messages.format(Message::Saved, form.language().date_and_time(link.expires_at)));
        }
        self.feedback.notice.map(|notice| messages.get(notice).to_owned())
    }

    /// On the page after a `confirm`.
    pub(super) fn confirm_notice(&self, form: &Form) -> Option<String> {
        let address = self.session.confirm_addresses.get(self.session.completed_pages().last()?)?;
        Some(form.messages.format(Message::ConfirmSent, address))
    }

    pub(super) fn error_of(&self, field: &str) -> Option<&str> {
        self.feedback.errors.iter().find(|(name, _)| name == field).map(|(_, error)| error.as_str())
    }

    /// Each with its URL.
    pub(super) fn downloads(&self) -> Vec<(&StoredFile, String)> {
        let with_url = |file| (file, download_url(&format!("{}?", self.name), file));
        self.session.offered_downloads().into_iter().map(with_url).collect()
    }

    /// The proof of work that the spam check asks for on this page.
    pub(super) fn proof(&self, form: &Form, evaluated: &EvaluatedPage<'_>) -> Option<Json> {
        form.checks_spam_on(evaluated.page)
            .then(|| json!({ "challenge": self.session.challenge(), "bits": PROOF_BITS }))
    }
}

/// `start` ends with `?` or `&`.
pub fn download_url(start: &str, file: &StoredFile) -> String {
    format!("{start}{}={}", params::DOWNLOAD, file.id)
}
