//! One parsed statement.

use super::path;
use crate::text::Position;

#[derive(Debug)]
pub struct Statement {
    /// The whole path, with that of the enclosing blocks.
    pub path: Vec<path::Name>,
    pub position: Position,
    pub operation: Operation,
    pub section: Option<Section>,
}

#[derive(Debug)]
pub enum Operation {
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
pub struct Section {
    pub condition: usize,
    pub result: bool,
}
