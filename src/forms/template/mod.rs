//! Expressions and templates: minijinja with no loader and limited fuel. Answers are never run as code.

mod comparisons;
mod environment;
mod field_marker;
mod html_context;
pub mod markers;
mod rewrite;
mod scope;
mod snippet;
#[cfg(test)]
mod tests;

pub use comparisons::{Comparison, Relation, find_comparisons, formatted_operand};
pub use environment::{Formatting, OutputMode, display};
pub use field_marker::FieldMarker;
#[cfg(any(test, feature = "fuzz"))]
pub use markers::{Segment, parse_markers};
pub use scope::{Scope, is_true};
pub use snippet::{BUILT_IN_VARIABLES, Expression, Snippet, Template};
