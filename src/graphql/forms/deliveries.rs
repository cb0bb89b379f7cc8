//! The outbox.

use async_graphql::{Context, Enum, ID, Object, SimpleObject};

use super::types::{DeletionPayload, FileObject, cursor, number_of};
use crate::{
    error::{Result, UserResult},
    forms::{self, DeliveryFilter},
    graphql::{
        context::{FormsEditor, request_context},
        errors::{UserErrorObject, split},
        scalars::{DateTime, PageInfo, checked_first},
    },
};

#[derive(Default)]
pub struct DeliveryQuery;

#[derive(Default)]
pub struct DeliveryMutation;

pub struct DeliveryObject(pub forms::Delivery);

/// How far a delivery has come.
#[derive(Enum, Clone, Copy, PartialEq, Eq)]
#[graphql(remote = "forms::DeliveryState")]
enum DeliveryState {
    /// It will be tried, again and again if need be.
    Waiting,
    /// The receiver has taken it. Its content is gone, and its record stays for a week.
    Delivered,
    /// It was refused for good, or a template failed. It stays until it is retried or deleted.
    Failed,
}

/// Where a delivery goes.
#[derive(Enum, Clone, Copy, PartialEq, Eq)]
#[graphql(remote = "forms::DeliveryKind")]
enum DeliveryKind {
    /// To the SMTP server.
    Email,
    /// To a table of another database.
    Table,
    /// To an HTTP endpoint.
    Http,
}

/// A part of the outbox.
#[derive(SimpleObject)]
#[graphql(complex)]
struct DeliveryConnection {
    /// The deliveries of this part.
    nodes: Vec<DeliveryObject>,
    /// How to go on.
    page_info: PageInfo,
}

/// A delivery with its place in the outbox.
#[derive(SimpleObject)]
struct DeliveryEdge<'a> {
    /// The value for `after` that continues the list behind this one.
    cursor: String,
    /// The delivery.
    node: &'a DeliveryObject,
}

#[async_graphql::ComplexObject]
impl DeliveryConnection {
    /// The same deliveries, each with its cursor.
    async fn edges(&self) -> Vec<DeliveryEdge<'_>> {
        self.nodes.iter().map(|node| DeliveryEdge { cursor: node.0.id.to_string(), node }).collect()
    }
}

/// The outcome of a retry, or of sending a test mail.
#[derive(SimpleObject)]
pub struct DeliveryPayload {
    /// The delivery, which now waits.
    delivery: Option<DeliveryObject>,
    /// Why it was refused.
    user_errors: Vec<UserErrorObject>,
}

impl From<UserResult<Option<forms::Delivery>>> for DeliveryPayload {
    fn from(result: UserResult<Option<forms::Delivery>>) -> Self {
        let (delivery, user_errors) = split(result);
        Self { delivery: delivery.map(DeliveryObject), user_errors }
    }
}

/// An e-mail, a row or a post that a form has put into the outbox.
#[Object(name = "Delivery")]
impl DeliveryObject {
    /// Unique, and rising.
    async fn id(&self) -> ID {
        self.0.id.into()
    }

    /// The name of the form.
    async fn form(&self) -> &str {
        &self.0.form
    }

    /// Where it goes.
    async fn kind(&self) -> DeliveryKind {
        self.0.kind.into()
    }

    /// The recipients, or the name of the connection.
    async fn target(&self) -> &str {
        &self.0.target
    }

    /// The subject, the table, or the name of what is posted.
    async fn subject(&self) -> &str {
        &self.0.subject
    }

    /// How far it has come.
    async fn state(&self) -> DeliveryState {
        self.0.state.into()
    }

    /// How often it has been tried.
    async fn attempts(&self) -> i64 {
        self.0.attempts
    }

    /// Why the last attempt failed.
    async fn error(&self) -> Option<&str> {
        self.0.error.as_deref()
    }

    /// When the visitor submitted the page.
    async fn created_at(&self) -> DateTime {
        DateTime(self.0.created_at)
    }

    /// When it is next tried. Null unless it waits.
    async fn next_attempt_at(&self) -> Option<DateTime> {
        (self.0.state == forms::DeliveryState::Waiting).then_some(DateTime(self.0.due_at))
    }

    /// The e-mail's or the post's body, or the row as JSON. Null once it is delivered.
    async fn body(&self, ctx: &Context<'_>) -> Result<Option<String>> {
        let context = request_context(ctx)?;
        context
            .forms
            .outbox
            .message(&self.0)
            .await?
            .map(|message| context.budget.spend_text(message.body()))
            .transpose()
    }

    /// The names of an e-mail's attachments, until it is delivered.
    async fn attachments(&self, ctx: &Context<'_>) -> Result<Vec<String>> {
        let message = request_context(ctx)?.forms.outbox.message(&self.0).await?;
        Ok(message
            .as_ref()
            .map_or(&[][..], |message| message.attachments())
            .iter()
            .map(|file| file.name().to_owned())
            .collect())
    }

    /// One of the attachments.
    async fn attachment(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "Its place in `attachments`, from 0.")] index: u16,
    ) -> Result<Option<FileObject>> {
        let context = request_context(ctx)?;
        let message = context.forms.outbox.message(&self.0).await?;
        let Some(found) = message.as_ref().and_then(|message| message.attachments().get(usize::from(index)))
        else {
            return Ok(None);
        };
        context.budget.spend_bytes(found.upload().map_or(0, |file| file.bytes / 4))?;
        Ok(Some(FileObject(context.forms.outbox.attachment(&self.0, found).await?)))
    }
}

#[Object(guard = "FormsEditor")]
impl DeliveryQuery {
    /// The outbox, newest first. Needs the admin token or a forms token.
    async fn deliveries(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "Only those of this form.")] form: Option<String>,
        #[graphql(desc = "Only those in this state.")] state: Option<DeliveryState>,
        #[graphql(desc = "How many, up to 1000.", default = 50)] first: u32,
        #[graphql(desc = "The `endCursor` of the part before.")] after: Option<String>,
    ) -> Result<DeliveryConnection> {
        let first = checked_first(first)?;
        let state = state.map(Into::into);
        let before = cursor(after)?;
        let filter = DeliveryFilter { form: form.as_deref(), state, before, ..DeliveryFilter::default() };
        let mut found = request_context(ctx)?.forms.outbox.list(&filter, first + 1).await?;
        let page_info = PageInfo::truncate(&mut found, first, before.is_some(), |last| last.id.to_string());
        Ok(DeliveryConnection { nodes: found.into_iter().map(DeliveryObject).collect(), page_info })
    }

    /// One delivery. Needs the admin token or a forms token.
    async fn delivery(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "Its id.")] id: ID,
    ) -> Result<Option<DeliveryObject>> {
        let filter = DeliveryFilter { id: Some(number_of(&id)), ..DeliveryFilter::default() };
        Ok(request_context(ctx)?.forms.outbox.list(&filter, 1).await?.pop().map(DeliveryObject))
    }
}

#[Object(guard = "FormsEditor")]
impl DeliveryMutation {
    /// Has a waiting or failed delivery tried now.
    async fn retry_delivery(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The delivery.")] id: ID,
    ) -> Result<DeliveryPayload> {
        Ok(request_context(ctx)?.forms.outbox.retry(number_of(&id)).await?.into())
    }

    /// Deletes a delivery for good, sent or not.
    async fn delete_delivery(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The delivery.")] id: ID,
    ) -> Result<DeletionPayload> {
        Ok(DeletionPayload::of_one(
            "delivery",
            request_context(ctx)?.forms.outbox.delete(number_of(&id)).await?,
        ))
    }
}
