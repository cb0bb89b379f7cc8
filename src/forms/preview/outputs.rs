//! Shows what outputs would store and send, and sends a test mail.

use std::sync::Arc;

use super::{samples::sample_session, service::Previewer};
use crate::{
    error::{Result, UserError, UserResult},
    forms::{
        definition::LINK,
        outbox::{Attachment, Delivery, Mail, OutboxMessage},
        runtime::{OutputResults, OutputRun, prepare_output},
        session::Evaluation,
        submissions::SubmittedAnswer,
        values::{Document, Post, address},
    },
    store::check_name,
    typo3::Origin,
};

const NO_MAIL: &str = "this output makes no e-mail";

pub struct PreparedOutput {
    pub content: OutputContent,
    pub awaits_confirmation: bool,
}

pub enum OutputContent {
    Submission(Vec<SubmittedAnswer>),
    /// With the reason why it cannot be sent, if there is one.
    Message(Box<OutboxMessage>, Option<String>),
    Download(Document),
    Redirect(u32),
}

/// One output of a definition.
pub struct OutputSelector {
    pub definition: String,
    pub page: String,
    pub index: usize,
}

impl PreparedOutput {
    pub(super) fn all_of(run: OutputRun) -> Vec<Self> {
        let held = run.held.map(|held| held.results).unwrap_or_default();
        Self::of(run.results, false).chain(Self::of(held, true)).collect()
    }

    fn of(results: OutputResults, awaits_confirmation: bool) -> impl Iterator<Item = Self> {
        let OutputResults { entries, messages, downloads, redirect } = results;
        let messages =
            messages.into_iter().map(|(message, error)| OutputContent::Message(message.into(), error));
        let documents = downloads.into_iter().filter_map(|(_, json)| serde_json::from_slice(&json).ok());
        let all = entries.map(OutputContent::Submission).into_iter().chain(messages);
        all.chain(documents.map(OutputContent::Download))
            .chain(redirect.map(OutputContent::Redirect))
            .map(move |content| Self { content, awaits_confirmation })
    }

    /// The download, or the attachments. Each has its name, and its content unless it is an upload.
    pub fn files(&self) -> Vec<(&str, Option<&Document>)> {
        match &self.content {
            OutputContent::Download(document) => vec![(&document.name, Some(document))],
            OutputContent::Message(message, _) => {
                let all = message.attachments().iter();
                all.map(|it| {
                    (it.name(), if let Attachment::Document(document) = it { Some(document) } else { None })
                })
                .collect()
            }
            _ => Vec::new(),
        }
    }
}

impl Previewer {
    /// With sample answers, whatever its condition is.
    pub async fn output(&self, selector: &OutputSelector) -> Result<Option<PreparedOutput>> {
        let mut form = self.compile(&selector.definition, None).await?;
        let Some(page) = form.index_of(&selector.page) else { return Ok(None) };
        let Some(output) = form.pages[page].outputs.get_mut(selector.index) else { return Ok(None) };
        output.condition = None;
        let prepare = |values: &_| {
            let mut session = sample_session(&form, page + 1, &Post::default(), values);
            session.history.truncate(page + 1);
            let mut evaluation = Evaluation::of(&form, &session);
            evaluation.scope.set(LINK, format!("{}/forms/…", self.link_base()).into());
            let mut results = OutputResults::default();
            prepare_output(&form.pages[page].outputs[selector.index], &mut evaluation, &mut results);
            PreparedOutput::of(results, false).next()
        };
        self.data.resolve(self.data.page_context(&form, &Origin::default()), Arc::default(), prepare).await
    }

    /// Puts the mail into the outbox of `form`, for `to` alone.
    pub async fn send_test_mail(
        &self,
        form: &str,
        selector: &OutputSelector,
        to: &str,
    ) -> Result<UserResult<Option<Delivery>>> {
        if let Err(error) = check_name(form, "name") {
            return Ok(Err(error.into()));
        }
        let refuse = |field, message: String| Ok(Err(UserError::invalid(field, message).into()));
        if !address::is_deliverable(to) {
            return refuse("to", "this is not an e-mail address".into());
        }
        let Some(OutputContent::Message(message, error)) = self.output(selector).await?.map(|it| it.content)
        else {
            return refuse("index", NO_MAIL.into());
        };
        match (*message, error) {
            (_, Some(error)) => refuse("definition", error),
            (OutboxMessage::Mail(mail), None) => {
                let subject = format!("[Test] {}", mail.subject);
                let mail = Mail { to: vec![to.into()], cc: Vec::new(), bcc: Vec::new(), subject, ..mail };
                self.outbox.send(form, &OutboxMessage::Mail(mail)).await.map(Ok)
            }
            _ => refuse("index", NO_MAIL.into()),
        }
    }
}
