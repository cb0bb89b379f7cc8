//! Reads the submissions that a filter selects. Answers are JSON in the store, so it reads each one in the period.

use std::sync::Arc;

use futures_util::{StreamExt, stream};

use super::{
    fields::{ReportField, report_fields},
    filter::SubmissionFilter,
    labels::OptionLabels,
};
use crate::{
    error::{Error, Result},
    forms::{
        catalog::Catalog,
        data::DataReader,
        submissions::{PageCounts, Period, Submission, Submissions},
        values::without_row_number,
    },
    pdf::Converter,
    text::excerpt,
};

const BATCH: usize = 256;
/// The store reads one batch while another is parsed.
const BATCHES_AT_ONCE: usize = 3;

pub struct Reports {
    pub(in crate::forms) catalog: Arc<Catalog>,
    pub(in crate::forms) submissions: Arc<Submissions>,
    pub(in crate::forms) page_counts: Arc<PageCounts>,
    pub(in crate::forms) data: Arc<DataReader>,
    pub(in crate::forms) pdfs: Arc<Converter>,
}

impl Reports {
    /// Those of the latest revision, in its own language.
    pub async fn fields(&self, form: &str) -> Result<Vec<ReportField>> {
        Ok(report_fields(&*self.catalog.latest(form).await?))
    }

    /// Newest first, with only a few batches in memory at a time.
    pub(super) async fn for_each(
        &self,
        form: &str,
        filter: &SubmissionFilter,
        mut each: impl FnMut(Submission) -> Result<()>,
    ) -> Result<()> {
        let matcher = filter.matcher()?;
        self.check_filter(form, filter).await?;
        let ids = self.submissions.ids(form, filter.period).await?;
        let chunks: Vec<_> = ids.chunks(BATCH).map(<[i64]>::to_vec).collect();
        let read = |ids: Vec<i64>| {
            let submissions = self.submissions.clone();
            tokio::spawn(async move { submissions.find_all(&ids).await })
        };
        let mut batches = stream::iter(chunks).map(read).buffered(BATCHES_AT_ONCE);
        let mut labels = OptionLabels::new(&self.catalog);
        while let Some(batch) = batches.next().await {
            let batch = labels.add_to(batch.map_err(Error::internal)??).await?;
            batch.into_iter().filter(|submission| matcher.matches(submission)).try_for_each(&mut each)?;
        }
        Ok(())
    }

    async fn check_filter(&self, form: &str, filter: &SubmissionFilter) -> Result<()> {
        for test in &filter.answers {
            if let Some(field) = self.require_field(form, &test.field).await? {
                test.check_bounds(&field)?;
            }
        }
        Ok(())
    }

    /// `None` for a field that only submissions of earlier revisions have.
    pub(super) async fn require_field(&self, form: &str, name: &str) -> Result<Option<ReportField>> {
        let column = without_row_number(name);
        if let Some(field) = self.fields(form).await?.into_iter().find(|field| field.name == column) {
            return Ok(Some(field));
        }
        for ids in self.submissions.ids(form, Period::default()).await?.chunks(BATCH) {
            if self.submissions.find_all(ids).await?.iter().any(|it| it.entries_of(name).next().is_some()) {
                return Ok(None);
            }
        }
        Err(Error::bad_request(format!(
            "neither the form nor its submissions have a field `{}`",
            excerpt(name)
        )))
    }
}
