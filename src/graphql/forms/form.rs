//! Reading forms.

use std::sync::Arc;

use async_graphql::{Context, Enum, Object, SimpleObject};

use jiff::tz::TimeZone;

use super::{
    filter::{SubmissionFilter, SubmissionOrder, period},
    statistics::{FormField, FormStatistics, PageStatistics},
    submissions::SubmissionConnection,
    types::FileObject,
};
use crate::{
    error::{Error, Result},
    forms::{self, StoredForm},
    graphql::{
        context::{FormsEditor, request_context},
        revision::RevisionObject,
        scalars::{DateTime, DiagnosticObject},
    },
    store::StoredText,
};

#[derive(Default)]
pub struct FormQuery;

pub struct FormObject(pub Arc<StoredForm>);

/// A kind of spreadsheet.
#[derive(Enum, Clone, Copy, PartialEq, Eq)]
#[graphql(remote = "forms::SpreadsheetFormat")]
enum SpreadsheetFormat {
    /// UTF-8 with a byte order mark. A text that starts like a formula gets a `'` in front.
    Csv,
    /// Excel's format.
    Xlsx,
}

/// A part of a form that can be exported by itself.
#[derive(Enum, Clone, Copy, PartialEq, Eq)]
#[graphql(remote = "forms::PartKind")]
enum FormPartKind {
    /// By its name.
    Field,
    /// By its id.
    Group,
    /// By its id.
    Page,
}

/// What a form of EXT:form comes to.
#[derive(SimpleObject)]
struct FormConversion {
    /// The YAML for `createForm`. Null if the text is not a form of EXT:form.
    definition: Option<String>,
    /// What did not carry over, with its line in the original.
    diagnostics: Vec<DiagnosticObject>,
}

/// How often one answer was given.
#[derive(SimpleObject)]
struct AnswerCount {
    /// The answer, or one ticked option.
    value: String,
    /// The submissions that have it.
    count: u32,
}

/// A name and a YAML text that says what visitors are asked, and what becomes of their answers.
#[Object(name = "Form")]
impl FormObject {
    /// It is served at `/forms/{name}`.
    async fn name(&self) -> &str {
        &self.0.revision.name
    }

    /// The heading that visitors see.
    async fn title(&self) -> &str {
        &self.0.title
    }

    /// The text, byte for byte as it was saved.
    async fn definition(&self, ctx: &Context<'_>) -> Result<String> {
        request_context(ctx)?.budget.spend_text(self.0.text())
    }

    /// Counts the saves.
    async fn revision(&self) -> i64 {
        self.0.revision.number
    }

    /// When it was last saved.
    async fn updated_at(&self) -> DateTime {
        DateTime(self.0.revision.created_at)
    }

    /// After how many days a submission is deleted. Null if they stay.
    async fn retention_days(&self) -> Option<u16> {
        self.0.retention_days
    }

    /// Its warnings, and errors such as a connection that this gateway lacks.
    async fn diagnostics(&self, ctx: &Context<'_>) -> Result<Vec<DiagnosticObject>> {
        Ok(DiagnosticObject::in_yaml(
            request_context(ctx)?.forms.catalog.check_form(self.0.text()).await?.diagnostics,
            self.0.text(),
        ))
    }

    /// The form with the repository items that it uses, as `importForm` takes it.
    async fn bundle(&self, ctx: &Context<'_>) -> Result<String> {
        let context = request_context(ctx)?;
        context.budget.spend_text(context.forms.catalog.export(&self.0).await?)
    }

    /// One field, group or page with the repository items that it uses, as `importFormPart` takes it. Null if there is none.
    async fn part_bundle(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "What it is.")] kind: FormPartKind,
        #[graphql(desc = "Its name or id.")] id: String,
    ) -> Result<Option<String>> {
        let context = request_context(ctx)?;
        context
            .forms
            .catalog
            .export_part(&self.0, kind.into(), &id)
            .await?
            .map(|json| context.budget.spend_text(json))
            .transpose()
    }

    /// The stored answers, by default newest first.
    async fn submissions(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "How many; 50 unless told, and up to 1000.")] first: Option<u32>,
        #[graphql(desc = "The `endCursor` of the part before.")] after: Option<String>,
        #[graphql(desc = "Only those that pass this.")] filter: Option<SubmissionFilter>,
        #[graphql(desc = "Another order.")] order_by: Option<SubmissionOrder>,
    ) -> Result<SubmissionConnection> {
        let (filter, order) = (filter.unwrap_or_default().into(), order_by.unwrap_or_default().into());
        SubmissionConnection::load(ctx, &self.0.revision.name, first.unwrap_or(50), after, &filter, &order)
            .await
    }

    /// The fields of its latest revision, in order.
    async fn fields(&self, ctx: &Context<'_>) -> Result<Vec<FormField>> {
        let fields = request_context(ctx)?.forms.reports.fields(&self.0.revision.name).await?;
        Ok(fields.into_iter().map(Into::into).collect())
    }

    /// Counts over its submissions, for charts.
    async fn statistics(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "Only those that pass this.")] filter: Option<SubmissionFilter>,
        #[graphql(desc = "Where the days start, such as `Europe/Berlin`; by default the gateway's.")]
        time_zone: Option<String>,
    ) -> Result<FormStatistics> {
        let unknown = |_| Error::bad_request("`timeZone` is not a time zone that the gateway knows");
        let zone = time_zone.map_or(Ok(TimeZone::system()), |name| TimeZone::get(&name)).map_err(unknown)?;
        let reports = &request_context(ctx)?.forms.reports;
        Ok(reports.statistics(&self.0.revision.name, &filter.unwrap_or_default().into(), &zone).await?.into())
    }

    /// Where visitors give up. The counts are kept by whole days in UTC, and say nothing about any one visitor.
    async fn page_statistics(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "From the day of this moment.")] from: Option<DateTime>,
        #[graphql(desc = "Up to this moment.")] until: Option<DateTime>,
    ) -> Result<Vec<PageStatistics>> {
        let reports = &request_context(ctx)?.forms.reports;
        let pages = reports.page_statistics(&self.0.revision.name, period(from, until)).await?;
        Ok(pages.into_iter().map(Into::into).collect())
    }

    /// How many of its deliveries are `FAILED`.
    async fn failed_delivery_count(&self, ctx: &Context<'_>) -> Result<i64> {
        request_context(ctx)?.forms.outbox.count_failed(&self.0.revision.name).await
    }

    /// How often each answer to a field was given, the most frequent first.
    async fn answer_counts(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The field's name. `participants.diet` counts all rows of a repeating group.")]
        field: String,
    ) -> Result<Vec<AnswerCount>> {
        let counts = request_context(ctx)?.forms.reports.answer_counts(&self.0.revision.name, &field).await?;
        Ok(counts.into_iter().map(|(value, count)| AnswerCount { value, count }).collect())
    }

    /// The submissions, oldest first. Without `filter` and `labels`, `/forms/{name}/submissions.csv` and `.xlsx` give the same.
    async fn spreadsheet(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The kind of file.")] format: SpreadsheetFormat,
        #[graphql(desc = "Only those that pass this.")] filter: Option<SubmissionFilter>,
        #[graphql(desc = "The labels of fields and options, instead of their names and values.", default)]
        labels: bool,
    ) -> Result<FileObject> {
        request_context(ctx)?
            .forms
            .reports
            .spreadsheet(&self.0.revision.name, format.into(), &filter.unwrap_or_default().into(), labels)
            .await
            .map(FileObject)
    }
}

#[Object(guard = "FormsEditor")]
impl FormQuery {
    /// All forms, by name. Needs the admin token or a forms token.
    async fn forms(&self, ctx: &Context<'_>) -> Result<Vec<FormObject>> {
        Ok(request_context(ctx)?.forms.catalog.forms().all().await?.into_iter().map(FormObject).collect())
    }

    /// One form. Needs the admin token or a forms token.
    async fn form(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "Its name.")] name: String,
    ) -> Result<Option<FormObject>> {
        Ok(request_context(ctx)?.forms.catalog.forms().find(&name).await?.map(FormObject))
    }

    /// Converts a form of TYPO3's EXT:form to our format. Nothing is stored. Needs the admin token or a forms token.
    async fn convert_form(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The text of a `*.form.yaml` file.")] source: String,
    ) -> Result<FormConversion> {
        let forms::Conversion { definition, notes } = forms::convert(&source);
        Ok(FormConversion {
            definition: definition.map(|text| request_context(ctx)?.budget.spend_text(text)).transpose()?,
            diagnostics: DiagnosticObject::in_yaml(notes, &source),
        })
    }

    /// The revisions that deleted a form, which `restoreForm` can undo. Needs the admin token or a forms token.
    async fn deleted_forms(&self, ctx: &Context<'_>) -> Result<Vec<RevisionObject>> {
        RevisionObject::deletions(request_context(ctx)?.forms.catalog.forms()).await
    }

    /// The revisions of a form, newest first. Needs the admin token or a forms token.
    async fn form_history(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The form, which may be deleted.")] name: String,
        #[graphql(desc = "How many, up to 100.", default = 20)] first: u32,
        #[graphql(desc = "Start below this revision.")] before: Option<i64>,
    ) -> Result<Vec<RevisionObject>> {
        RevisionObject::history(request_context(ctx)?.forms.catalog.forms(), &name, first, before).await
    }
}
