//! The arguments that select and order submissions.

use async_graphql::InputObject;

use crate::{
    forms::{self, Period},
    graphql::scalars::DateTime,
};

/// Selects submissions. They must pass all of it.
#[derive(InputObject, Default)]
pub struct SubmissionFilter {
    /// First stored at or after this moment.
    from: Option<DateTime>,
    /// First stored before this moment.
    until: Option<DateTime>,
    /// Words that must each be in an answer or in an option's label, in any case.
    search: Option<String>,
    /// Tests of single fields.
    #[graphql(default)]
    answers: Vec<AnswerFilter>,
}

/// A test of the answer to one field.
#[derive(InputObject)]
struct AnswerFilter {
    /// The field's name. With `participants.age`, one row of the repeating group must pass.
    field: String,
    /// The stored value, or one of the ticked options. The empty text finds those without an answer.
    equals: Option<String>,
    /// A part of the answer, in any case.
    contains: Option<String>,
    /// The least number, or the earliest date or time.
    min: Option<String>,
    /// The greatest number, or the latest date or time.
    max: Option<String>,
}

/// The order of submissions.
#[derive(InputObject, Default)]
pub struct SubmissionOrder {
    /// A field's name; without it, the order is by time. Those without an answer come last.
    field: Option<String>,
    /// Whether the least or the oldest comes first.
    #[graphql(default)]
    ascending: bool,
}

pub fn period(from: Option<DateTime>, until: Option<DateTime>) -> Period {
    let all = Period::default();
    Period { from: from.map_or(all.from, |it| it.0), until: until.map_or(all.until, |it| it.0) }
}

impl From<SubmissionFilter> for forms::SubmissionFilter {
    fn from(SubmissionFilter { from, until, search, answers }: SubmissionFilter) -> Self {
        let answer = |AnswerFilter { field, equals, contains, min, max }| forms::AnswerFilter {
            field,
            equals,
            contains,
            min,
            max,
        };
        Self {
            period: period(from, until),
            search: search.unwrap_or_default(),
            answers: answers.into_iter().map(answer).collect(),
        }
    }
}

impl From<SubmissionOrder> for forms::SubmissionOrder {
    fn from(SubmissionOrder { field, ascending }: SubmissionOrder) -> Self {
        Self { field, is_ascending: ascending }
    }
}
