//! The fields of a form, as reports show them.

use indexmap::IndexMap;

use crate::forms::{
    definition::{FieldKind, Form},
    session::{Evaluation, FormSession},
    values::{Answer, CHECKED, is_in_first_row, without_row_number},
};

pub struct ReportField {
    /// Such as `participants.age` for all rows.
    pub name: String,
    pub label: String,
    pub kind: FieldKind,
    /// Each value with its label. A single checkbox has `yes` and the empty value.
    pub options: IndexMap<String, String>,
    pub is_choice: bool,
}

pub(super) fn report_fields(form: &Form) -> Vec<ReportField> {
    let without_answers = Evaluation::of(form, &FormSession::default());
    let mut all = IndexMap::new();
    for field in form.fields().filter(|field| is_in_first_row(&field.name)) {
        let name = without_row_number(&field.name);
        let known = all.entry(name.clone()).or_insert_with(|| {
            let row = field.row_label.as_ref().map(|row| format!("{}: ", row.trim_end_matches(" 1")));
            let own = Some(without_answers.label(field)).filter(|label| !label.trim().is_empty());
            let label = row.unwrap_or_default() + own.as_deref().unwrap_or(field.short_name());
            ReportField { name, label, kind: field.kind, options: IndexMap::new(), is_choice: false }
        });
        known.is_choice |= field.has_options() || field.is_single_checkbox();
        known.options.extend(field.options.iter().cloned());
        for value in [CHECKED, ""].into_iter().filter(|_| field.is_single_checkbox()) {
            let label = field.option_labels(&Answer::Text(value.into()), &form.messages).concat();
            known.options.insert(value.into(), label);
        }
    }
    all.into_values().collect()
}
