//! Warnings about code that does not fit the type or the options of a field. The caller sets their position.

use super::compiler::DeclaredField;
use crate::{
    forms::{
        definition::model::FieldKind,
        template::{Comparison, Relation},
    },
    text::{Diagnostic, Position, excerpt},
};

fn warning(message: String) -> Diagnostic {
    Diagnostic::warning(Position::START, message)
}

pub(super) fn single_braces(name: &str) -> Diagnostic {
    warning(format!("`{{{name}}}` is not replaced by the answer"))
        .hint(format!("write two braces: {{{{ {name} }}}}"))
}

pub(super) fn no_such_option(name: &str, value: &str, options: &[String]) -> Diagnostic {
    warning(format!("no option of `{name}` has the value `{}`", excerpt(value)))
        .hint(format!("its values are {}", excerpt(&options.join(", "))))
        .suggest(value, options.iter().map(String::as_str))
}

pub(super) fn text_as_number(name: &str) -> Diagnostic {
    warning(format!("`{name}` is a text, and not a number"))
        .hint(format!("use `type: number`, or write ({name} or 0) | float; `~` joins texts"))
}

/// Whether a date or a time is written as in `example`. `<` and `>` also work with a prefix, such as `'2030-06'`,
/// and `in` with any part.
fn is_written_as(example: &str, kind: FieldKind, comparison: &Comparison) -> bool {
    let Some(text) = comparison.value.as_str() else { return false };
    if comparison.relation == Relation::Search {
        return text.chars().all(|sign| sign.is_ascii_digit() || example.contains(sign));
    }
    let rest = example.get(text.len()..).filter(|_| comparison.relation == Relation::Order);
    kind.sort_key(&format!("{text}{}", rest.unwrap_or_default())).is_some()
}

/// Whether `text` is a date or a time, while visitors can type or pick something else.
fn lacks_time_order(field: &DeclaredField, text: &str) -> bool {
    use FieldKind::{Date, Email, Tel, Text, Textarea, Time, Url};
    let is_typed = field.kinds.iter().any(|kind| matches!(kind, Text | Textarea | Email | Tel | Url));
    [Date, Time].into_iter().any(|kind| {
        let fits = |value: &String| kind.sort_key(value).is_some();
        kind.sort_key(text).is_some() && (is_typed || !field.options.iter().all(fits))
    })
}

pub(super) fn mismatch(comparison: &Comparison, field: &DeclaredField) -> Option<Diagnostic> {
    let name = &comparison.variable;
    let text = comparison.value.to_string();
    let is = |kind| !field.kinds.is_empty() && field.kinds.iter().all(|own| *own == kind);
    let is_checkbox = is(FieldKind::Checkbox) && !field.is_list && field.options.is_empty();
    let is_search = comparison.relation == Relation::Search;
    let is_offered =
        |option: &String| *option == text || (is_search && !field.is_list && option.contains(&text));
    let is_written_out = !is_search && !text.is_empty();
    if is(FieldKind::Number) && is_search {
        Some(warning(format!("`{name}` is a number, and not a list or a text")).hint("compare it with =="))
    } else if is(FieldKind::Number) && is_written_out && !comparison.value.is_number() {
        Some(warning(format!("`{name}` is a number, and not a text")).hint("write the number without quotes"))
    } else if is(FieldKind::Date)
        && !text.is_empty()
        && !is_written_as("2030-01-01", FieldKind::Date, comparison)
    {
        Some(
            warning(format!("`{}` is not a date as `{name}` stores it", excerpt(&text)))
                .hint("write '2030-12-31'"),
        )
    } else if is(FieldKind::Time) && !text.is_empty() && !is_written_as("00:00", FieldKind::Time, comparison)
    {
        Some(
            warning(format!("`{}` is not a time as `{name}` stores it", excerpt(&text)))
                .hint("write '09:30'"),
        )
    } else if is_checkbox && (comparison.relation != Relation::Equality || !comparison.value.is_number()) {
        let message = format!("`{name}` is true or false, and never `{}`", excerpt(&text));
        Some(warning(message).hint(format!("write `{name}` or `not {name}`")))
    } else if field.is_text && field.options.is_empty() && !is_search && comparison.value.is_number() {
        Some(text_as_number(name))
    } else if is(FieldKind::File) && is_written_out && !text.contains('.') {
        let message = format!("`{name}` is a file, and its name is not `{}`", excerpt(&text));
        Some(warning(message).hint(format!("write `{name}` or `not {name}`")))
    } else if comparison.relation == Relation::Order && lacks_time_order(field, &text) {
        let message = format!("`{name}` is a text, and not a date or a time");
        Some(warning(message).hint("use `type: date` or `type: time`"))
    } else if comparison.relation == Relation::Order {
        let message = format!("the options of `{name}` are texts, which cannot be compared with a number");
        (!field.options.is_empty() && comparison.value.is_number())
            .then(|| warning(message).hint(format!("write {name} | int")))
    } else if field.options.is_empty() || text.is_empty() {
        None
    } else if !field.options.iter().any(is_offered) {
        Some(no_such_option(name, &text, &field.options))
    } else if field.is_list && !is_search {
        Some(
            warning(format!("`{name}` is a list, and never equals one value"))
                .hint(format!("write '{text}' in {name}")),
        )
    } else if comparison.value.is_number() {
        Some(
            warning(format!("the options of `{name}` are texts, and never the number {text}"))
                .hint(format!("write '{text}'")),
        )
    } else {
        None
    }
}
