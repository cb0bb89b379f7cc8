//! Counts for charts.

use std::collections::BTreeMap;

use indexmap::IndexMap;
use jiff::{civil::Date, tz::TimeZone};
use rustc_hash::FxHashMap;

use super::{
    fields::{ReportField, report_fields},
    filter::SubmissionFilter,
    ranges::NumberSummary,
    service::Reports,
};
use crate::{
    clock,
    error::{Error, Limit, Result},
    forms::{
        definition::FormPage,
        session::{Evaluation, FormSession},
        submissions::{PageCount, Period, Submission, SubmittedAnswer},
        values::without_row_number,
    },
};

const MAX_DISTINCT_ANSWERS: usize = 10_000;

pub struct Statistics {
    pub count: u32,
    /// Only the days that have submissions.
    pub days: BTreeMap<Date, u32>,
    pub fields: Vec<FieldStatistics>,
}

pub struct FieldStatistics {
    pub field: ReportField,
    /// In a repeating group, each row counts.
    pub answered: u32,
    /// By value: the label and the count. Options that the form no longer has come last.
    pub choices: IndexMap<String, (String, u32)>,
    pub numbers: Option<NumberSummary>,
}

pub struct PageStatistics {
    pub id: String,
    pub title: Option<String>,
    pub reached: i64,
    pub stopped: i64,
}

impl Reports {
    /// The most frequent first. Each checked option counts separately, and so does each row of a group.
    pub async fn answer_counts(&self, form: &str, field: &str) -> Result<Vec<(String, u32)>> {
        let mut counts = BTreeMap::<String, u32>::new();
        let count = |submission: Submission| {
            for value in submission.entries_of(field).flat_map(|it| it.answer.parts().into_owned()) {
                *counts.entry(value).or_default() += 1;
            }
            check_distinct(counts.len())
        };
        self.for_each(form, &SubmissionFilter::default(), count).await?;
        let mut counts: Vec<_> = counts.into_iter().collect();
        counts.sort_by_key(|(_, count)| std::cmp::Reverse(*count));
        Ok(counts)
    }

    /// For the fields of the latest revision.
    pub async fn statistics(
        &self,
        name: &str,
        filter: &SubmissionFilter,
        zone: &TimeZone,
    ) -> Result<Statistics> {
        let form = self.catalog.latest(name).await?;
        let mut fields: IndexMap<_, _> = report_fields(&form)
            .into_iter()
            .map(|it| (it.name.clone(), (FieldStatistics::new(it), Vec::new())))
            .collect();
        let index_of = |name: &String| Some((name.clone(), fields.get_index_of(&without_row_number(name))?));
        let indexes: FxHashMap<_, _> = form.fields().filter_map(|field| index_of(&field.name)).collect();
        let mut days = BTreeMap::new();
        let count = |submission: Submission| {
            *days.entry(clock::date_of(submission.created_at, zone)).or_default() += 1;
            for entry in &submission.entries {
                let index = indexes.get(&entry.field).copied();
                // An earlier revision may have allowed more rows.
                let index = index.or_else(|| fields.get_index_of(&without_row_number(&entry.field)));
                if let Some((_, (field, numbers))) = index.and_then(|index| fields.get_index_mut(index)) {
                    numbers.extend(entry.number());
                    field.count(entry)?;
                }
            }
            Ok(())
        };
        self.for_each(name, filter, count).await?;
        let with_numbers =
            |(field, numbers)| FieldStatistics { numbers: NumberSummary::of(numbers), ..field };
        Ok(Statistics {
            count: days.values().sum(),
            days,
            fields: fields.into_values().map(with_numbers).collect(),
        })
    }

    /// For the pages of the latest revision that ask something of the visitor.
    pub async fn page_statistics(&self, name: &str, period: Period) -> Result<Vec<PageStatistics>> {
        let form = self.catalog.latest(name).await?;
        let sums = self.page_counts.sums(name, period).await?;
        let without_answers = Evaluation::of(&form, &FormSession::default());
        let statistics = |page: &FormPage| {
            let PageCount { reached, passed } = sums.get(&page.id).copied().unwrap_or_default();
            // A visitor may have come before the period, and gone on within it.
            let reached = reached.max(passed);
            let title = page.title.as_ref().map(|title| without_answers.text(title));
            PageStatistics { id: page.id.clone(), title, reached, stopped: reached - passed }
        };
        Ok(form.pages.iter().filter(|page| page.is_step()).map(statistics).collect())
    }
}

impl FieldStatistics {
    fn new(field: ReportField) -> Self {
        let choices =
            field.options.iter().map(|(value, label)| (value.clone(), (label.clone(), 0))).collect();
        Self { field, answered: 0, choices, numbers: None }
    }

    fn count(&mut self, entry: &SubmittedAnswer) -> Result<()> {
        let values = entry.answer.parts();
        // An empty checkbox is the answer "No".
        let unticked = self.choices.get_mut("").filter(|_| values.is_empty());
        self.answered += u32::from(unticked.is_some() || !values.is_empty());
        if let Some((_, count)) = unticked {
            *count += 1;
        }
        for (value, label) in values.iter().zip(&*entry.display_parts()).filter(|_| self.field.is_choice) {
            match self.choices.get_mut(value) {
                Some((_, count)) => *count += 1,
                None => drop(self.choices.insert(value.clone(), (label.clone(), 1))),
            }
        }
        check_distinct(self.choices.len())
    }
}

fn check_distinct(count: usize) -> Result<()> {
    if count > MAX_DISTINCT_ANSWERS {
        let what = "the field has more different answers";
        return Err(Error::limit(Limit::DistinctAnswers, what, MAX_DISTINCT_ANSWERS));
    }
    Ok(())
}
