//! Submissions in order, one part at a time.

use std::cmp::Ordering;

use super::{filter::SubmissionFilter, labels::OptionLabels, service::Reports};
use crate::{
    error::{Error, Result},
    forms::submissions::{Period, Submission},
};

/// Texts that differ only after this are in the order of their time.
const MAX_KEY_CHARS: usize = 100;

/// By default, the newest comes first.
#[derive(Default)]
pub struct SubmissionOrder {
    /// Without it, by time.
    pub field: Option<String>,
    pub is_ascending: bool,
}

#[derive(PartialEq, PartialOrd)]
enum SortKey {
    Number(f64),
    /// In lower case and without accents, so that Ä stands with A.
    Text(String),
}

pub struct Listing {
    pub submissions: Vec<Submission>,
    /// `None` where it is all submissions of the form.
    pub total: Option<usize>,
}

impl Reports {
    pub async fn find(&self, id: i64) -> Result<Option<Submission>> {
        let found = self.submissions.find_all(&[id]).await?;
        Ok(OptionLabels::new(&self.catalog).add_to(found).await?.pop())
    }

    /// `after` is the id of the last submission of the part before.
    pub async fn list(
        &self,
        form: &str,
        filter: &SubmissionFilter,
        order: &SubmissionOrder,
        after: Option<i64>,
        count: usize,
    ) -> Result<Listing> {
        let is_plain = !filter.reads_answers() && filter.period == Period::default();
        let (found, total) = if is_plain && order.field.is_none() && !order.is_ascending {
            (self.submissions.list(form, after, count).await?, None)
        } else {
            let ids = self.ordered_ids(form, filter, order).await?;
            let rest = &ids[after.map_or(Ok(0), |after| position_after(&ids, after, order))?..];
            (self.submissions.find_all(&rest[..count.min(rest.len())]).await?, Some(ids.len()))
        };
        Ok(Listing { submissions: OptionLabels::new(&self.catalog).add_to(found).await?, total })
    }

    async fn ordered_ids(
        &self,
        form: &str,
        filter: &SubmissionFilter,
        order: &SubmissionOrder,
    ) -> Result<Vec<i64>> {
        if let Some(field) = &order.field {
            self.require_field(form, field).await?;
        }
        let mut rows = Vec::new();
        if filter.reads_answers() || order.field.is_some() {
            let keep = |submission: Submission| {
                rows.push((
                    order.field.as_ref().and_then(|field| sort_key(&submission, field)),
                    submission.id,
                ));
                Ok(())
            };
            self.for_each(form, filter, keep).await?;
        } else {
            rows.extend(self.submissions.ids(form, filter.period).await?.into_iter().map(|id| (None, id)));
        }
        // Those without an answer come last in both directions.
        rows.sort_by(|a, b| {
            let ascending = a.partial_cmp(b).unwrap_or(Ordering::Equal);
            a.0.is_none().cmp(&b.0.is_none()).then(if order.is_ascending {
                ascending
            } else {
                ascending.reverse()
            })
        });
        Ok(rows.into_iter().map(|(_, id)| id).collect())
    }
}

fn position_after(ids: &[i64], after: i64, order: &SubmissionOrder) -> Result<usize> {
    if order.field.is_none() {
        return Ok(ids.partition_point(|id| if order.is_ascending { *id <= after } else { *id >= after }));
    }
    let gone = || Error::bad_request("the submission of `after` is no longer in this list; start at its top");
    ids.iter().position(|id| *id == after).map(|index| index + 1).ok_or_else(gone)
}

fn sort_key(submission: &Submission, field: &str) -> Option<SortKey> {
    let entry = submission.entries_of(field).next()?;
    entry.rank().map(SortKey::Number).or_else(|| {
        let start: String = entry.display_parts().first()?.chars().take(MAX_KEY_CHARS).collect();
        Some(SortKey::Text(deunicode::deunicode(&start).to_lowercase()))
    })
}
