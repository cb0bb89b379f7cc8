//! Expressions and templates: minijinja with no loader and limited fuel. Answers are never run as code.

mod calls;
mod comparisons;
mod database;
mod environment;
mod field_marker;
mod html_context;
pub mod markers;
mod rewrite;
mod scope;
mod snippet;
#[cfg(test)]
mod tests;

pub use calls::{Call, find_calls, substitute};
pub use comparisons::{Comparison, Relation, find_comparisons, find_operands, formatted_operand};
pub use database::{DatabaseValues, MAX_DATABASE_VALUES, ValueKey};
pub use environment::{Formatting, OutputMode, Row, Texts, display};
pub use field_marker::FieldMarker;
#[cfg(any(test, feature = "fuzz"))]
pub use markers::{Segment, parse_markers};
pub use scope::{Scope, is_true};
pub use snippet::{BUILT_IN_VARIABLES, Expression, Snippet, Template, escape_braces};
