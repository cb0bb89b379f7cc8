//! Submissions as counts and as spreadsheets.

use std::{collections::BTreeMap, sync::Arc};

use indexmap::IndexSet;

use super::{
    spreadsheet::{Cell, write_csv, write_xlsx},
    store::{Submission, Submissions, SubmittedAnswer},
};
use crate::{
    error::{Error, Limit, Result},
    forms::{
        catalog::Catalog,
        values::{File, without_row_number},
    },
};

const MAX_EXPORT_BYTES: usize = 64 << 20;
/// The overhead of a cell, in addition to its text.
const CELL_BYTES: usize = 16;
const MAX_DISTINCT_ANSWERS: usize = 10_000;
const OWN_COLUMNS: [&str; 3] = ["_number", "_submitted", "_revision"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SpreadsheetFormat {
    Csv,
    Xlsx,
}

pub struct Reports {
    catalog: Arc<Catalog>,
    submissions: Arc<Submissions>,
}

impl Reports {
    pub fn new(catalog: Arc<Catalog>, submissions: Arc<Submissions>) -> Self {
        Self { catalog, submissions }
    }

    /// The most frequent first. Each checked option counts separately, and so does each row of a group.
    pub async fn answer_counts(&self, form: &str, field: &str) -> Result<Vec<(String, u32)>> {
        let mut counts = BTreeMap::<String, u32>::new();
        let count = |submission: Submission| {
            let is_meant =
                |entry: &&SubmittedAnswer| entry.field == field || without_row_number(&entry.field) == field;
            for value in
                submission.entries.iter().filter(is_meant).flat_map(|it| it.answer.parts().into_owned())
            {
                *counts.entry(value).or_default() += 1;
            }
            if counts.len() > MAX_DISTINCT_ANSWERS {
                return Err(Error::limit(
                    Limit::DistinctAnswers,
                    "the field has more different answers",
                    MAX_DISTINCT_ANSWERS,
                ));
            }
            Ok(())
        };
        self.submissions.for_each(form, count).await?;
        let mut counts: Vec<_> = counts.into_iter().collect();
        counts.sort_by_key(|(_, count)| std::cmp::Reverse(*count));
        Ok(counts)
    }

    /// Oldest first, with a column for every field that any submission has.
    pub async fn spreadsheet(&self, form: &str, format: SpreadsheetFormat) -> Result<File> {
        let known = self.catalog.latest(form).await?;
        let mut all = Vec::new();
        let mut bytes = 0;
        let keep = |submission: Submission| {
            bytes +=
                submission.entries.iter().map(|entry| entry.answer.text().len() + CELL_BYTES).sum::<usize>();
            all.push(submission);
            if bytes > MAX_EXPORT_BYTES {
                return Err(Error::limit(
                    Limit::ExportSize,
                    "the submissions have more MiB",
                    MAX_EXPORT_BYTES >> 20,
                ));
            }
            Ok(())
        };
        self.submissions.for_each(form, keep).await?;
        let stored = all.iter().flat_map(|submission| &submission.entries).map(|entry| entry.field.as_str());
        let stored: IndexSet<_> = stored.collect();
        // A repeating group gets columns for as many rows as were ever filled in.
        let is_shown =
            |name: &&str| name.split('.').nth(1).is_none_or(|row| row == "1") || stored.contains(name);
        let defined = known.fields().map(|field| field.name.as_str()).filter(is_shown);
        let fields: IndexSet<_> = defined.chain(stored.iter().copied()).collect();
        let header = OWN_COLUMNS.iter().chain(&fields).map(|name| Cell::Text((*name).into())).collect();
        let rows = [header].into_iter().chain(all.iter().rev().map(|submission| row(submission, &fields)));
        Ok(match format {
            SpreadsheetFormat::Csv => {
                File { name: format!("{form}.csv"), content: write_csv(rows).map_err(Error::internal)? }
            }
            SpreadsheetFormat::Xlsx => {
                File { name: format!("{form}.xlsx"), content: write_xlsx(rows).map_err(Error::internal)? }
            }
        })
    }
}

fn row(submission: &Submission, fields: &IndexSet<&str>) -> Vec<Cell> {
    let cell = |SubmittedAnswer { answer, is_number, .. }: &SubmittedAnswer| {
        let number = answer.text().parse().ok().filter(|number: &f64| *is_number && number.is_finite());
        number.map_or_else(|| Cell::Text(answer.text()), Cell::Number)
    };
    let time = jiff::Timestamp::from_second(submission.created_at).unwrap_or_default();
    let own = [
        Cell::Number(submission.id as f64),
        Cell::Text(time.to_string()),
        Cell::Number(submission.revision as f64),
    ];
    own.into_iter()
        .chain(fields.iter().map(|field| submission.entry(field).map_or(Cell::Text(String::new()), cell)))
        .collect()
}
