//! Fills in the templates of an e-mail.

use crate::forms::{
    definition::{Email, MailBody},
    outbox::{Attachment, Mail},
    render,
    session::Evaluation,
    template::{OutputMode, Template},
    values::{Document, media_type, without_row_number},
};

/// For the subject and the sender's name.
const MAX_HEADER_CHARS: usize = 250;

/// `None` if every recipient is empty, as an optional field can be.
pub fn mail(email: &Email, evaluation: &mut Evaluation<'_>) -> Option<Mail> {
    let address = |code: &Template| {
        let text = evaluation.scope.render(code, OutputMode::Name).trim().to_owned();
        // An empty optional address with a display name renders as `Name <>`.
        (!text.is_empty() && !text.ends_with("<>")).then_some(text)
    };
    let [to, cc, bcc, reply_to] =
        email.addresses.each_ref().map(|list| list.iter().filter_map(address).collect::<Vec<_>>());
    let header = |code: &Template| -> String {
        let line = evaluation.text(code).split_whitespace().collect::<Vec<_>>().join(" ");
        line.chars().take(MAX_HEADER_CHARS).collect()
    };
    let subject = header(&email.subject);
    let from_name = email.from_name.as_ref().map(header).filter(|name| !name.is_empty());
    let attachments = email.attachments.iter().flat_map(|id| attachments(id, evaluation)).collect();
    let body = match &email.body {
        MailBody::Document(id) => render::document(id, evaluation)?,
        MailBody::Text(text) => Document::text("mail.txt".into(), media_type(".txt"), &evaluation.text(text)),
    };
    let has_recipient = to.len() + cc.len() + bcc.len() > 0;
    let mail = Mail { to, cc, bcc, reply_to, subject, from_name, body, attachments, reached: Vec::new() };
    (has_recipient || evaluation.scope.has_errors()).then_some(mail)
}

/// A document, or all uploads of a field.
fn attachments(id: &str, evaluation: &mut Evaluation<'_>) -> Vec<Attachment> {
    if let Some(document) = render::document(id, evaluation) {
        return vec![Attachment::Document(document)];
    }
    let fields = evaluation.answered().into_iter().filter(|(_, it)| without_row_number(&it.field.name) == id);
    fields.flat_map(|(_, it)| it.answer.files()).cloned().map(Attachment::Upload).collect()
}
