//! The fields of a form in reports, and the counts for charts.

use async_graphql::SimpleObject;

use crate::forms;

/// A field, as a column of a report.
#[derive(SimpleObject)]
pub struct FormField {
    /// `participants.age` stands for all rows of a repeating group.
    name: String,
    /// In the form's own language.
    label: String,
    /// Its built-in type, such as `number`.
    #[graphql(name = "type")]
    kind: &'static str,
    /// Its written options. A single checkbox has `yes` and the empty value.
    options: Vec<FieldOption>,
}

/// One choice of a field.
#[derive(SimpleObject)]
pub struct FieldOption {
    /// As it is stored.
    pub value: String,
    /// As visitors see it.
    pub label: String,
}

/// Counts over submissions.
#[derive(SimpleObject)]
pub struct FormStatistics {
    /// How many submissions there are.
    count: u32,
    /// The days that have submissions, in order.
    days: Vec<DayCount>,
    /// For each field of the latest revision.
    fields: Vec<FieldStatistics>,
}

/// The submissions of one day.
#[derive(SimpleObject)]
struct DayCount {
    /// Such as `2030-12-31`.
    day: String,
    /// How many were first stored on it.
    count: u32,
}

/// The answers to one field. In a repeating group, each row counts.
#[derive(SimpleObject)]
struct FieldStatistics {
    /// As in `Form.fields`.
    name: String,
    /// In the form's own language.
    label: String,
    /// How often it was answered.
    answered: u32,
    /// Its options in their order, and then those that it no longer has. Only chosen countries are listed.
    choices: Vec<ChoiceCount>,
    /// Null unless it has numbers as answers.
    numbers: Option<NumberStatistics>,
}

/// How often an option was chosen.
#[derive(SimpleObject)]
struct ChoiceCount {
    /// As it is stored.
    value: String,
    /// As visitors see it.
    label: String,
    /// How often.
    count: u32,
}

/// The numbers that were given.
#[derive(SimpleObject)]
struct NumberStatistics {
    /// The least.
    min: f64,
    /// The greatest.
    max: f64,
    /// The average.
    mean: f64,
    /// The one in the middle.
    median: f64,
    /// Whether none has a fraction.
    are_whole: bool,
    /// Up to 12 ranges of one width.
    ranges: Vec<RangeCount>,
}

/// How many numbers are in a range.
#[derive(SimpleObject)]
struct RangeCount {
    /// Its start.
    from: f64,
    /// The start of the next.
    until: f64,
    /// How many.
    count: u32,
}

/// How far visitors have got on one page.
#[derive(SimpleObject)]
pub struct PageStatistics {
    /// The page's id.
    id: String,
    /// Its heading.
    title: Option<String>,
    /// How many have come to it.
    reached: i64,
    /// How many of them have not gone on, or not yet.
    stopped: i64,
}

impl From<forms::ReportField> for FormField {
    fn from(forms::ReportField { name, label, kind, options, .. }: forms::ReportField) -> Self {
        let options = options.into_iter().map(|(value, label)| FieldOption { value, label }).collect();
        Self { name, label, kind: kind.name(), options }
    }
}

impl From<forms::Statistics> for FormStatistics {
    fn from(forms::Statistics { count, days, fields }: forms::Statistics) -> Self {
        let days = days.into_iter().map(|(day, count)| DayCount { day: day.to_string(), count }).collect();
        Self { count, days, fields: fields.into_iter().map(Into::into).collect() }
    }
}

impl From<forms::FieldStatistics> for FieldStatistics {
    fn from(forms::FieldStatistics { field, answered, choices, numbers }: forms::FieldStatistics) -> Self {
        let choices = choices.into_iter().map(|(value, (label, count))| ChoiceCount { value, label, count });
        let choices =
            choices.filter(|choice| choice.count > 0 || field.kind != forms::FieldKind::Country).collect();
        Self { name: field.name, label: field.label, answered, choices, numbers: numbers.map(Into::into) }
    }
}

impl From<forms::NumberSummary> for NumberStatistics {
    fn from(
        forms::NumberSummary { min, max, mean, median, ranges, are_whole }: forms::NumberSummary,
    ) -> Self {
        let ranges =
            ranges.into_iter().map(|(from, until, count)| RangeCount { from, until, count }).collect();
        Self { min, max, mean, median, are_whole, ranges }
    }
}

impl From<forms::PageStatistics> for PageStatistics {
    fn from(forms::PageStatistics { id, title, reached, stopped }: forms::PageStatistics) -> Self {
        Self { id, title, reached, stopped }
    }
}
