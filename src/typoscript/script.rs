//! A parsed text.

use super::{
    condition::Condition,
    constants::placeholders,
    limits::{MAX_BYTES, MAX_CONDITIONS},
    parser,
    statement::Statement,
};
use crate::text::{Diagnostic, Diagnostics, Position};

#[derive(Debug, Default)]
pub struct Script {
    pub(super) statements: Vec<Statement>,
    /// In the order of the text. [`Script::evaluate`] takes one result for each.
    pub conditions: Vec<Condition>,
    pub has_comments: bool,
}

impl Script {
    /// Parses as much as it can: a line with an error is reported and skipped.
    pub fn parse(text: &str) -> (Self, Diagnostics) {
        if text.len() > MAX_BYTES {
            let message = format!("the text is longer than the limit of {} KiB", MAX_BYTES >> 10);
            return (Self::default(), Diagnostic::error(Position::START, message).into());
        }
        let parser::Parsed { statements, conditions, has_comments, mut diagnostics, .. } =
            parser::parse(text);
        let mut script = Self { statements, conditions: Vec::new(), has_comments };
        if let Some((_, position)) = conditions.get(MAX_CONDITIONS) {
            let message = format!("the text has more than the limit of {MAX_CONDITIONS} conditions");
            return (Self::default(), Diagnostic::error(*position, message).into());
        }
        let constants = script.constants(&[], &mut diagnostics);
        for (line, position) in conditions {
            let line = constants.substitute(&line, position, &mut diagnostics);
            let mut found = Diagnostics::default();
            script.conditions.push(Condition::parse(&line, position, &mut found));
            // TYPO3 logs the syntax error that an undefined constant causes, and goes on.
            if found.has_errors() && placeholders(&line).next().is_some() {
                let message = "this condition has an undefined constant, so it is always false";
                found = Diagnostic::warning(position, message).into();
            }
            diagnostics.extend(found);
        }
        (script, diagnostics)
    }

    /// The top-level names that the text writes to, each with the position of every such statement.
    pub fn top_level_names(&self) -> impl Iterator<Item = (&str, Position)> {
        self.statements.iter().filter_map(|statement| Some((&**statement.path.first()?, statement.position)))
    }
}
