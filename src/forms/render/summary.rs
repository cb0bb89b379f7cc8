//! The generated list of the answers so far.

use crate::forms::{definition::FormPage, session::Evaluation};

pub struct Section<'f> {
    pub page: &'f FormPage,
    pub title: String,
    pub lines: Vec<Line<'f>>,
}

pub struct Line<'f> {
    pub field: &'f str,
    /// With its row, as in "Participant 2: Age".
    pub label: String,
    pub row: Option<&'f str>,
    pub display_text: String,
}

impl Line<'_> {
    pub fn label_in_row(&self) -> &str {
        self.row.and_then(|row| self.label.strip_prefix(row)?.strip_prefix(": ")).unwrap_or(&self.label)
    }
}

/// One section for each page that has an answer to show.
pub fn sections<'f>(evaluation: &Evaluation<'f>) -> Vec<Section<'f>> {
    let mut answered = evaluation.answered();
    answered.retain(|(_, evaluated_field)| evaluated_field.is_in_summaries());
    let sections = answered.chunk_by(|(a, _), (b, _)| a.id == b.id).filter_map(|fields| {
        let (page, _) = fields.first()?;
        let lines = fields.iter().map(|(_, evaluated_field)| Line {
            field: &evaluated_field.field.name,
            row: evaluated_field.field.row_label.as_deref(),
            label: evaluation.full_label(evaluated_field.field),
            display_text: evaluation.display_text(evaluated_field),
        });
        let title = page.title.as_ref().map(|title| evaluation.text(title)).unwrap_or_default();
        Some(Section { page, title, lines: lines.collect() })
    });
    sections.collect()
}

/// For a summary on `page`, which shows its own answers in its fields.
pub fn other_sections<'f>(evaluation: &Evaluation<'f>, page: &FormPage) -> Vec<Section<'f>> {
    sections(evaluation).into_iter().filter(|section| section.page.id != page.id).collect()
}
