//! Submissions as a spreadsheet.

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::{
    filter::SubmissionFilter,
    service::Reports,
    spreadsheet::{Cell, write_csv, write_xlsx},
};
use crate::{
    error::{Error, Limit, Result},
    forms::{
        definition::Form,
        session::{Evaluation, FormSession},
        submissions::{Submission, SubmittedAnswer},
        values::{File, is_in_first_row},
    },
};

const MAX_EXPORT_BYTES: usize = 64 << 20;
/// The overhead of a cell, in addition to its text.
const CELL_BYTES: usize = 16;
const OWN_COLUMNS: [&str; 3] = ["_number", "_submitted", "_revision"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SpreadsheetFormat {
    Csv,
    Xlsx,
}

impl Reports {
    /// Oldest first, with a column for every field that any submission has. With `has_labels`, it has the labels
    /// of fields and options instead of their names and values.
    pub async fn spreadsheet(
        &self,
        form: &str,
        format: SpreadsheetFormat,
        filter: &SubmissionFilter,
        has_labels: bool,
    ) -> Result<File> {
        let known = self.catalog.latest(form).await?;
        let mut all = Vec::new();
        let mut bytes = 0;
        let keep = |submission: Submission| {
            bytes +=
                submission.entries.iter().map(|it| text(it, has_labels).len() + CELL_BYTES).sum::<usize>();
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
        self.for_each(form, filter, keep).await?;
        let columns = columns(&known, &all);
        let titles = columns.iter().map(|(name, label)| if has_labels { label.as_str() } else { *name });
        let header = OWN_COLUMNS.into_iter().chain(titles).map(|title| Cell::Text(title.into())).collect();
        let rows = [header].into_iter().chain(all.iter().rev().map(|it| row(it, &columns, has_labels)));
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

/// Each field's name with its label.
fn columns<'a>(form: &'a Form, submissions: &'a [Submission]) -> IndexMap<&'a str, String> {
    let mut stored = IndexMap::new();
    for entry in submissions.iter().flat_map(|submission| &submission.entries) {
        stored.entry(entry.field.as_str()).or_insert_with(|| entry.label.clone());
    }
    let without_answers = Evaluation::of(form, &FormSession::default());
    let mut all = IndexMap::new();
    for field in form.fields() {
        // A repeating group gets columns for as many rows as were ever filled in.
        if is_in_first_row(&field.name) || stored.contains_key(&*field.name) {
            all.entry(field.name.as_str()).or_insert_with(|| without_answers.full_label(field));
        }
    }
    let current: FxHashSet<_> = all.values().cloned().collect();
    for (name, label) in stored {
        all.entry(name)
            .or_insert_with(|| if current.contains(&label) { format!("{label} ({name})") } else { label });
    }
    all
}

fn text(entry: &SubmittedAnswer, has_labels: bool) -> String {
    if has_labels { entry.display_parts().join(", ") } else { entry.answer.text() }
}

fn row(submission: &Submission, columns: &IndexMap<&str, String>, has_labels: bool) -> Vec<Cell> {
    let cell = |entry: &SubmittedAnswer| {
        let number = entry.number().filter(|_| !has_labels || entry.option_labels.is_empty());
        number.map_or_else(|| Cell::Text(text(entry, has_labels)), Cell::Number)
    };
    let time = jiff::Timestamp::from_second(submission.created_at).unwrap_or_default();
    let own = [
        Cell::Number(submission.id as f64),
        Cell::Text(time.to_string()),
        Cell::Number(submission.revision as f64),
    ];
    own.into_iter()
        .chain(columns.keys().map(|field| submission.entry(field).map_or(Cell::Text(String::new()), cell)))
        .collect()
}
