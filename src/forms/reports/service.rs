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
        submissions::{PageCounts, Submission, Submissions},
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
        let mut unknown = self.check_filter(form, filter).await?;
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
            unknown.retain(|field| {
                !batch.iter().any(|submission| submission.entries_of(field).next().is_some())
            });
            batch.into_iter().filter(|submission| matcher.matches(submission)).try_for_each(&mut each)?;
        }
        unknown.first().map_or(Ok(()), |field| Err(no_such_field(field)))
    }

    /// Gives the filter's fields that the latest revision does not have. Earlier ones may have had them.
    async fn check_filter<'a>(&self, form: &str, filter: &'a SubmissionFilter) -> Result<Vec<&'a str>> {
        let mut unknown = Vec::new();
        let fields = if filter.answers.is_empty() { Vec::new() } else { self.fields(form).await? };
        for test in &filter.answers {
            match ReportField::find(&fields, &test.field) {
                Some(field) => test.check_bounds(field)?,
                None => unknown.push(test.field.as_str()),
            }
        }
        Ok(unknown)
    }
}

pub(super) fn no_such_field(name: &str) -> Error {
    Error::bad_request(format!("neither the form nor these submissions have a field `{}`", excerpt(name)))
}
