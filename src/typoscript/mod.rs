//! TypoScript: text to statements, and statements to a tree, with positions throughout.
//!
//! A [`Script`] is parsed once. Which of its sections apply depends on the request, so
//! [`Script::evaluate`] builds a tree for one set of condition results.

pub mod condition;
mod constants;
mod evaluate;
mod functions;
mod parser;
mod path;
mod printer;
mod prune;
#[cfg(test)]
mod tests;
mod tree;

use condition::Condition;
pub use constants::CONSTANTS_BLOCK;
pub use printer::Printer;
pub use prune::Fragment;
pub use tree::{Node, integer};

use crate::text::{Diagnostic, Diagnostics, Position};

pub const MAX_BYTES: usize = 256 << 10;
pub const MAX_DEPTH: usize = 64;
pub const MAX_NODES: usize = 100_000;
pub const MAX_CONDITIONS: usize = 100;

#[derive(Debug, Default)]
pub struct Script {
    statements: Vec<Statement>,
    /// In the order of the text. [`Script::evaluate`] takes one result for each.
    pub conditions: Vec<Condition>,
    pub has_comments: bool,
}

#[derive(Debug)]
struct Statement {
    /// The whole path, with that of the enclosing blocks.
    path: Vec<path::Name>,
    position: Position,
    operation: Operation,
    section: Option<Section>,
}

#[derive(Debug)]
enum Operation {
    Assign {
        value: String,
        position: Position,
    },
    Reference {
        source: String,
        position: Position,
    },
    /// `base` is how many names of the statement's path a relative source starts with.
    Copy {
        source: String,
        base: usize,
    },
    Modify {
        function: String,
        argument: String,
        position: Position,
    },
    Unset,
}

/// Statements that apply when a condition has the given result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Section {
    condition: usize,
    result: bool,
}

impl Script {
    /// Parses as much as it can: a line with a mistake is reported and skipped.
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
            script.conditions.push(Condition::parse(&line, position, &mut diagnostics));
        }
        (script, diagnostics)
    }

    /// The top-level names that the text writes to, each with the place of every such statement.
    pub fn top_level_names(&self) -> impl Iterator<Item = (&str, Position)> {
        self.statements.iter().filter_map(|statement| Some((&**statement.path.first()?, statement.position)))
    }
}
