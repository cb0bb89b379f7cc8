//! Stored submissions.

use async_graphql::{Context, ID, Object, SimpleObject};

use super::{
    deliveries::DeliveryObject,
    types::{DeletionPayload, FileObject, cursor, number_of},
};
use crate::{
    error::Result,
    forms::{self, DeliveryFilter, SubmissionFilter, SubmissionOrder, SubmittedAnswer},
    graphql::{
        context::{FormsEditor, request_context},
        scalars::{DateTime, PageInfo, checked_first},
    },
};

const MAX_DELIVERIES: usize = 100;

#[derive(Default)]
pub struct SubmissionQuery;

#[derive(Default)]
pub struct SubmissionMutation;

pub struct SubmissionConnection {
    form: String,
    nodes: Vec<SubmissionObject>,
    page_info: PageInfo,
    /// If the listing has counted them.
    total: Option<usize>,
}

struct SubmissionObject(forms::Submission);

/// A submission with its place in the list.
#[derive(SimpleObject)]
struct SubmissionEdge<'a> {
    /// The value for `after` that continues the list behind this one.
    cursor: String,
    /// The submission.
    node: &'a SubmissionObject,
}

pub struct AnswerObject<'a>(pub &'a SubmittedAnswer);

impl SubmissionConnection {
    pub async fn load(
        ctx: &Context<'_>,
        form: &str,
        first: u32,
        after: Option<String>,
        filter: &SubmissionFilter,
        order: &SubmissionOrder,
    ) -> Result<Self> {
        let first = checked_first(first)?;
        let after = cursor(after)?;
        let listing = request_context(ctx)?.forms.reports.list(form, filter, order, after, first + 1).await?;
        let mut found = listing.submissions;
        let page_info = PageInfo::truncate(&mut found, first, after.is_some(), |last| last.id.to_string());
        Ok(Self {
            form: form.to_owned(),
            nodes: found.into_iter().map(SubmissionObject).collect(),
            page_info,
            total: listing.total,
        })
    }
}

/// A part of a form's submissions.
#[Object]
impl SubmissionConnection {
    /// The submissions of this part.
    async fn nodes(&self) -> &[SubmissionObject] {
        &self.nodes
    }

    /// The same submissions, each with its cursor.
    async fn edges(&self) -> Vec<SubmissionEdge<'_>> {
        self.nodes.iter().map(|node| SubmissionEdge { cursor: node.0.id.to_string(), node }).collect()
    }

    /// How to go on.
    async fn page_info(&self) -> &PageInfo {
        &self.page_info
    }

    /// How many there are in all parts.
    async fn total_count(&self, ctx: &Context<'_>) -> Result<i64> {
        match self.total {
            Some(total) => Ok(total as i64),
            None => request_context(ctx)?.forms.submissions.count(&self.form).await,
        }
    }
}

/// What one visitor answered.
#[Object(name = "Submission")]
impl SubmissionObject {
    /// Unique among all forms, and rising.
    async fn id(&self) -> ID {
        self.0.id.into()
    }

    /// The revision of the form that was filled in.
    async fn revision(&self) -> i64 {
        self.0.revision
    }

    /// When it was first stored.
    async fn created_at(&self) -> DateTime {
        DateTime(self.0.created_at)
    }

    /// When a later page, or a correction by the visitor, last stored it again.
    async fn updated_at(&self) -> DateTime {
        DateTime(self.0.updated_at)
    }

    /// The answer to one field as text; null where the field was not part of the form.
    async fn value(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The field's name.")] field: String,
    ) -> Result<Option<String>> {
        self.0
            .entry(&field)
            .map(|entry| request_context(ctx)?.budget.spend_text(entry.answer.text()))
            .transpose()
    }

    /// All answers, in the order that they were asked.
    async fn answers(&self) -> Vec<AnswerObject<'_>> {
        self.0.entries.iter().map(AnswerObject).collect()
    }

    /// What was uploaded to a file field.
    async fn file(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The field's name.")] field: String,
        #[graphql(desc = "Which of several files, from 0.", default)] index: u32,
    ) -> Result<Option<FileObject>> {
        let Some(file) = self.0.entry(&field).and_then(|entry| entry.answer.files().get(index as usize))
        else {
            return Ok(None);
        };
        let context = request_context(ctx)?;
        context.budget.spend_bytes(file.bytes / 4)?;
        Ok(Some(FileObject(context.forms.submissions.file(&self.0, file).await?)))
    }

    /// The ids of the PDFs in the revision that was filled in.
    async fn pdfs(&self, ctx: &Context<'_>) -> Result<Vec<String>> {
        request_context(ctx)?.forms.reports.pdf_ids(&self.0).await
    }

    /// An output page of that revision, made again from the stored answers. Null if there is none with this id.
    async fn document(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The id of the output page.")] id: String,
    ) -> Result<Option<FileObject>> {
        Ok(request_context(ctx)?.forms.reports.document(&self.0, &id).await?.map(FileObject))
    }

    /// What the same visit put into the outbox.
    async fn deliveries(&self, ctx: &Context<'_>) -> Result<Vec<DeliveryObject>> {
        let filter = DeliveryFilter { session: Some(&self.0.session_id), ..DeliveryFilter::default() };
        Ok(request_context(ctx)?
            .forms
            .outbox
            .list(&filter, MAX_DELIVERIES)
            .await?
            .into_iter()
            .map(DeliveryObject)
            .collect())
    }
}

/// The answer to one field.
#[Object(name = "Answer")]
impl AnswerObject<'_> {
    /// The field's name. In a repeating group it has the row, as in `participants.2.age`.
    async fn field(&self) -> &str {
        &self.0.field
    }

    /// The label that the visitor saw.
    async fn label(&self) -> &str {
        &self.0.label
    }

    /// As text: ticked options are joined by commas, and a file is its name.
    async fn value(&self, ctx: &Context<'_>) -> Result<String> {
        request_context(ctx)?.budget.spend_text(self.0.answer.text())
    }

    /// As `value`, but with the labels of the options that the visitor saw.
    async fn display_value(&self, ctx: &Context<'_>) -> Result<String> {
        request_context(ctx)?.budget.spend_text(self.0.display_parts().join(", "))
    }

    /// Each ticked option or file by itself, or else the one value. Empty if it was not answered.
    async fn values(&self, ctx: &Context<'_>) -> Result<Vec<String>> {
        self.0.answer.parts().iter().map(|part| request_context(ctx)?.budget.spend_text(part)).collect()
    }

    /// Whether filters and sorting take it as a number.
    async fn is_number(&self) -> bool {
        self.0.number().is_some()
    }

    /// Whether `Submission.file` has an upload for it.
    async fn is_file(&self) -> bool {
        !self.0.answer.files().is_empty()
    }
}

#[Object(guard = "FormsEditor")]
impl SubmissionQuery {
    /// One submission. Needs the admin token or a forms token.
    async fn submission(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "Its id.")] id: ID,
    ) -> Result<Option<SubmissionObject>> {
        Ok(request_context(ctx)?.forms.reports.find(number_of(&id)).await?.map(SubmissionObject))
    }
}

#[Object(guard = "FormsEditor")]
impl SubmissionMutation {
    /// Deletes a submission for good, with its files and its deliveries, sent or not.
    async fn delete_submission(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The submission.")] id: ID,
    ) -> Result<DeletionPayload> {
        Ok(DeletionPayload::of_one(
            "submission",
            request_context(ctx)?.forms.submissions.delete(number_of(&id)).await?,
        ))
    }

    /// Deletes a form's older submissions for good, as `retentionDays` does. Waiting deliveries stay.
    async fn delete_submissions(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The form, which may be deleted.")] form: String,
        #[graphql(desc = "Those that were first stored before this moment.")] before: DateTime,
    ) -> Result<DeletionPayload> {
        Ok(request_context(ctx)?.forms.retention.delete_submissions(&form, before.0).await?.into())
    }
}
