//! Submissions as counts and as spreadsheets, in which answers stay text.

use std::collections::BTreeMap;

use indexmap::IndexSet;
use rust_xlsxwriter::{Format, Workbook, XlsxError};

use super::{
    Forms,
    answer::File,
    records::{Submission, SubmittedAnswer},
};
use crate::error::{Error, Result};

const MAX_EXPORT_BYTES: usize = 64 << 20;
/// What a cell weighs beyond its text.
const CELL_BYTES: usize = 16;
const MAX_DISTINCT_ANSWERS: usize = 10_000;
const MAX_CELL_CHARS: usize = 32_767;
const OWN_COLUMNS: [&str; 3] = ["_number", "_submitted", "_revision"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SpreadsheetFormat {
    Csv,
    Xlsx,
}

enum Cell {
    Text(String),
    Number(f64),
}

impl Forms {
    /// The most frequent first. Each ticked option counts by itself.
    pub async fn answer_counts(&self, form: &str, field: &str) -> Result<Vec<(String, u32)>> {
        let mut counts = BTreeMap::<String, u32>::new();
        let count = |submission: Submission| {
            for value in submission.entry(field).iter().flat_map(|entry| entry.answer.parts()) {
                *counts.entry(value.clone()).or_default() += 1;
            }
            if counts.len() > MAX_DISTINCT_ANSWERS {
                return Err(Error::limit(
                    "distinct-answers",
                    "the field has more different answers",
                    MAX_DISTINCT_ANSWERS,
                ));
            }
            Ok(())
        };
        self.records.each_submission(form, count).await?;
        let mut counts: Vec<_> = counts.into_iter().collect();
        counts.sort_by_key(|(_, count)| std::cmp::Reverse(*count));
        Ok(counts)
    }

    /// Oldest first, with a column for every field that any submission has.
    pub async fn spreadsheet(&self, form: &str, format: SpreadsheetFormat) -> Result<File> {
        let known = self.form_at(form, self.latest_version(form).await?).await?;
        let mut all = Vec::new();
        let mut bytes = 0;
        let keep = |submission: Submission| {
            bytes +=
                submission.entries.iter().map(|entry| entry.answer.text().len() + CELL_BYTES).sum::<usize>();
            all.push(submission);
            if bytes > MAX_EXPORT_BYTES {
                return Err(Error::limit(
                    "export-size",
                    "the submissions have more MiB",
                    MAX_EXPORT_BYTES >> 20,
                ));
            }
            Ok(())
        };
        self.records.each_submission(form, keep).await?;
        let stored = all.iter().flat_map(|submission| &submission.entries).map(|entry| entry.field.as_str());
        let fields: IndexSet<_> = known.fields().map(|field| field.name.as_str()).chain(stored).collect();
        let header = OWN_COLUMNS.iter().chain(&fields).map(|name| Cell::Text((*name).into())).collect();
        let rows = [header].into_iter().chain(all.iter().rev().map(|submission| row(submission, &fields)));
        Ok(match format {
            SpreadsheetFormat::Csv => {
                File { name: format!("{form}.csv"), content: csv(rows).map_err(Error::internal)? }
            }
            SpreadsheetFormat::Xlsx => {
                File { name: format!("{form}.xlsx"), content: xlsx(rows).map_err(Error::internal)? }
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

fn csv(rows: impl Iterator<Item = Vec<Cell>>) -> std::result::Result<Vec<u8>, Box<dyn std::error::Error>> {
    // Without the byte order mark, Excel does not read UTF-8. Without the quotes, one that splits
    // at semicolons would find a formula in the middle of an answer.
    let mut writer = csv::WriterBuilder::new()
        .terminator(csv::Terminator::CRLF)
        .quote_style(csv::QuoteStyle::NonNumeric)
        .from_writer("\u{FEFF}".as_bytes().to_vec());
    for row in rows {
        writer.write_record(row.into_iter().map(|cell| match cell {
            Cell::Text(text) if text.starts_with(['=', '+', '-', '@', '\t', '\r']) => format!("'{text}"),
            Cell::Text(text) => text,
            Cell::Number(number) => number.to_string(),
        }))?;
    }
    Ok(writer.into_inner()?)
}

fn xlsx(rows: impl Iterator<Item = Vec<Cell>>) -> std::result::Result<Vec<u8>, XlsxError> {
    let mut workbook = Workbook::new();
    let evaluated = workbook.add_worksheet();
    evaluated.set_row_format(0, &Format::new().set_bold())?.set_freeze_panes(1, 0)?;
    for (row, cells) in (0..).zip(rows) {
        for (column, cell) in (0..=u16::MAX).zip(cells) {
            match cell {
                // Only a computed value can be longer than a cell, and its cut is marked.
                Cell::Text(text) if text.chars().count() > MAX_CELL_CHARS => evaluated.write_string(
                    row,
                    column,
                    text.chars().take(MAX_CELL_CHARS - 1).chain(['…']).collect::<String>(),
                )?,
                Cell::Text(text) => evaluated.write_string(row, column, text)?,
                Cell::Number(number) => evaluated.write_number(row, column, number)?,
            };
        }
    }
    evaluated.autofit();
    workbook.save_to_buffer()
}
