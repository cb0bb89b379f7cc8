//! The generated list of the answers so far.

use crate::forms::{
    definition::{FieldKind, FormPage},
    session::Evaluation,
};

pub struct Section<'f> {
    pub page: &'f FormPage,
    pub title: String,
    pub lines: Vec<Line<'f>>,
}

pub struct Line<'f> {
    pub field: &'f str,
    pub label: String,
    pub display_text: String,
}

/// One section for each page that has an answer to show.
pub fn sections<'f>(evaluation: &Evaluation<'f>) -> Vec<Section<'f>> {
    let mut answered = evaluation.answered();
    answered.retain(|(_, slot)| slot.field.kind != FieldKind::Hidden && !slot.answer.is_empty());
    let sections = answered.chunk_by(|(a, _), (b, _)| a.id == b.id).filter_map(|slots| {
        let (page, _) = slots.first()?;
        let lines = slots.iter().map(|(_, slot)| Line {
            field: &slot.field.name,
            label: evaluation.label(slot.field),
            display_text: evaluation.display_text(slot),
        });
        let title = page.title.as_ref().map(|title| evaluation.text(title)).unwrap_or_default();
        Some(Section { page, title, lines: lines.collect() })
    });
    sections.collect()
}
