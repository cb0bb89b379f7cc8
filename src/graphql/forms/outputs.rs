//! What the outputs of an unsaved form would store and send.

use async_graphql::{Context, Enum, InputObject, Object};

use super::{deliveries::DeliveryPayload, submissions::AnswerObject, types::FileObject};
use crate::{
    error::Result,
    forms::{OutboxMessage, OutputContent, OutputSelector, PreparedOutput},
    graphql::context::{FormsEditor, request_context},
};

#[derive(Default)]
pub struct OutputQuery;

#[derive(Default)]
pub struct OutputMutation;

pub struct OutputPreview(pub PreparedOutput);

/// What an output makes.
#[derive(Enum, Clone, Copy, PartialEq, Eq)]
enum OutputKind {
    /// A submission.
    Store,
    /// An e-mail, also that of a `confirm`.
    Email,
    /// A row of a table.
    Table,
    /// A post to an endpoint.
    Http,
    /// A file for the visitor.
    Download,
    /// A move to a TYPO3 page.
    Redirect,
}

/// One output of an unsaved definition.
#[derive(InputObject)]
struct OutputInput {
    /// The YAML.
    definition: String,
    /// The id of a page.
    page: String,
    /// The output's place on that page, from 0. `store: false` does not count.
    index: u16,
}

impl From<OutputInput> for OutputSelector {
    fn from(OutputInput { definition, page, index }: OutputInput) -> Self {
        Self { definition, page, index: index.into() }
    }
}

impl OutputPreview {
    fn message(&self) -> Option<&OutboxMessage> {
        if let OutputContent::Message(message, _) = &self.0.content { Some(message) } else { None }
    }
}

/// What an output would store or send.
#[Object]
impl OutputPreview {
    /// What it is.
    async fn kind(&self) -> OutputKind {
        match &self.0.content {
            OutputContent::Submission(_) => OutputKind::Store,
            OutputContent::Message(message, _) => match **message {
                OutboxMessage::Mail(_) => OutputKind::Email,
                OutboxMessage::Row { .. } => OutputKind::Table,
                OutboxMessage::Post { .. } => OutputKind::Http,
            },
            OutputContent::Download(_) => OutputKind::Download,
            OutputContent::Redirect(_) => OutputKind::Redirect,
        }
    }

    /// In a test run, whether it waits for the link of a `confirm`.
    async fn awaits_confirmation(&self) -> bool {
        self.0.awaits_confirmation
    }

    /// The recipients, the name of the connection, or the uid of the page.
    async fn target(&self) -> Option<String> {
        match &self.0.content {
            OutputContent::Redirect(uid) => Some(uid.to_string()),
            _ => Some(self.message()?.target_and_subject().0),
        }
    }

    /// The subject, the table, or the name of what is posted.
    async fn subject(&self) -> Option<&str> {
        Some(self.message()?.target_and_subject().1)
    }

    /// The body, the row as JSON, or the text of a download. For a PDF, it is the HTML that it is made from.
    async fn body(&self, ctx: &Context<'_>) -> Result<Option<String>> {
        let body = match &self.0.content {
            OutputContent::Download(document) => document.is_text().then(|| document.source()),
            _ => self.message().map(OutboxMessage::body),
        };
        body.map(|body| request_context(ctx)?.budget.spend_text(body)).transpose()
    }

    /// Whether `body` is HTML.
    async fn is_html(&self) -> bool {
        match &self.0.content {
            OutputContent::Download(document) => document.is_html(),
            _ => matches!(self.message(), Some(OutboxMessage::Mail(mail)) if mail.body.is_html()),
        }
    }

    /// Why it could not be sent.
    async fn error(&self) -> Option<&str> {
        if let OutputContent::Message(_, error) = &self.0.content { error.as_deref() } else { None }
    }

    /// What a submission would have.
    async fn answers(&self) -> Vec<AnswerObject<'_>> {
        let OutputContent::Submission(entries) = &self.0.content else { return Vec::new() };
        entries.iter().map(AnswerObject).collect()
    }

    /// The names of the attachments, or of the download.
    async fn files(&self) -> Vec<&str> {
        self.0.files().into_iter().map(|(name, _)| name).collect()
    }

    /// One of the `files`. Null for an upload, whose content a test run does not have.
    async fn file(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "Its place in `files`, from 0.")] index: u16,
    ) -> Result<Option<FileObject>> {
        let Some(&(_, Some(document))) = self.0.files().get(usize::from(index)) else { return Ok(None) };
        Ok(Some(FileObject(request_context(ctx)?.forms.previewer.file(document).await?)))
    }
}

#[Object(guard = "FormsEditor")]
impl OutputQuery {
    /// What one output makes of made-up answers, whatever its condition is. Null if it makes nothing. Nothing is
    /// stored or sent. Needs the admin token or a forms token.
    async fn preview_form_output(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The output.")] output: OutputInput,
    ) -> Result<Option<OutputPreview>> {
        Ok(request_context(ctx)?.forms.previewer.output(&output.into()).await?.map(OutputPreview))
    }
}

#[Object(guard = "FormsEditor")]
impl OutputMutation {
    /// Sends the e-mail of an output, with made-up answers, to one address instead of its recipients.
    async fn send_test_mail(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The form in whose outbox it goes, which need not exist yet.")] name: String,
        #[graphql(desc = "An `email` or a `confirm`.")] output: OutputInput,
        #[graphql(desc = "The address.")] to: String,
    ) -> Result<DeliveryPayload> {
        Ok(request_context(ctx)?
            .forms
            .previewer
            .send_test_mail(&name, &output.into(), to.trim())
            .await?
            .into())
    }
}
