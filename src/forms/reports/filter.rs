//! Selects submissions by their time and their answers.

use regex::{Regex, RegexBuilder};

use super::fields::ReportField;
use crate::{
    error::{Error, Limit, Result},
    forms::{
        definition::FieldKind,
        submissions::{Period, Submission, SubmittedAnswer},
    },
    text::excerpt,
};

const MAX_TESTS: usize = 20;
const MAX_TEXT_CHARS: usize = 200;

/// A submission must pass all of it.
#[derive(Default)]
pub struct SubmissionFilter {
    pub period: Period,
    /// Each word must be in an answer.
    pub search: String,
    pub answers: Vec<AnswerFilter>,
}

/// In a repeating group, one row must pass.
pub struct AnswerFilter {
    pub field: String,
    /// The stored value, or one of several. The empty text finds unanswered fields.
    pub equals: Option<String>,
    pub contains: Option<String>,
    pub min: Option<String>,
    pub max: Option<String>,
}

pub(super) struct Matcher<'a> {
    words: Vec<Regex>,
    /// Each with its `contains`.
    answers: Vec<(&'a AnswerFilter, Option<Regex>)>,
}

impl SubmissionFilter {
    pub(super) fn reads_answers(&self) -> bool {
        !self.search.trim().is_empty() || !self.answers.is_empty()
    }

    pub(super) fn matcher(&self) -> Result<Matcher<'_>> {
        let words = || self.search.split_whitespace();
        if words().count() + self.answers.len() > MAX_TESTS {
            return Err(Error::limit(Limit::Search, "the filter has more words and fields", MAX_TESTS));
        }
        let answers =
            self.answers.iter().map(|it| Ok((it, it.contains.as_deref().map(in_any_case).transpose()?)));
        Ok(Matcher {
            words: words().map(in_any_case).collect::<Result<_>>()?,
            answers: answers.collect::<Result<_>>()?,
        })
    }
}

fn in_any_case(text: &str) -> Result<Regex> {
    if text.chars().count() > MAX_TEXT_CHARS {
        return Err(Error::limit(Limit::Search, "a text to search for has more characters", MAX_TEXT_CHARS));
    }
    RegexBuilder::new(&regex::escape(text)).case_insensitive(true).build().map_err(Error::internal)
}

impl Matcher<'_> {
    pub fn matches(&self, submission: &Submission) -> bool {
        let passes = |(filter, contains): &(&AnswerFilter, Option<Regex>)| {
            let mut own = submission.entries_of(&filter.field).peekable();
            if own.peek().is_none() {
                return filter.equals.as_deref() == Some("");
            }
            own.any(|entry| filter.admits(entry) && contains.as_ref().is_none_or(|text| has(entry, text)))
        };
        self.answers.iter().all(passes)
            && self.words.iter().all(|word| submission.entries.iter().any(|entry| has(entry, word)))
    }
}

fn has(entry: &SubmittedAnswer, text: &Regex) -> bool {
    entry.answer.parts().iter().chain(&entry.option_labels).any(|part| text.is_match(part))
}

impl AnswerFilter {
    /// A bound that cannot be compared with the answers would silently select the wrong ones.
    pub(super) fn check_bounds(&self, field: &ReportField) -> Result<()> {
        let wanted = match field.kind {
            FieldKind::Number => "a number such as 2.5",
            FieldKind::Date => "a date such as 2030-12-31",
            FieldKind::Time => "a time such as 09:30",
            _ => return Ok(()),
        };
        for (name, bound) in [("min", &self.min), ("max", &self.max)] {
            if let Some(bound) = bound.as_ref().filter(|bound| field.kind.sort_key(bound).is_none()) {
                let (field, bound) = (&field.name, excerpt(bound));
                return Err(Error::bad_request(format!(
                    "`{name}` of `{field}` must be {wanted}, not `{bound}`"
                )));
            }
        }
        Ok(())
    }

    fn admits(&self, entry: &SubmittedAnswer) -> bool {
        let parts = entry.answer.parts();
        // Dates and times are stored so that their texts are in order.
        let compared_with = |bound: &String| match (entry.rank(), bound.parse::<f64>()) {
            (number, Ok(bound)) => number.or_else(|| parts.first()?.parse().ok())?.partial_cmp(&bound),
            (Some(_), Err(_)) => None,
            (None, Err(_)) => Some(parts.first()?.cmp(bound)),
        };
        self.equals.as_ref().is_none_or(|value| parts.contains(value) || value.is_empty() && parts.is_empty())
            && self.min.as_ref().is_none_or(|min| compared_with(min).is_some_and(|order| order.is_ge()))
            && self.max.as_ref().is_none_or(|max| compared_with(max).is_some_and(|order| order.is_le()))
    }
}
