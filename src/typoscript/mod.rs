//! TypoScript: text to statements, and statements to a tree, with positions throughout.
//!
//! A `Script` is parsed once. Which of its sections apply depends on the request, so
//! `Script::evaluate` builds a tree for one set of condition results.

pub mod condition;
mod constants;
mod evaluate;
mod functions;
mod limits;
mod parser;
mod path;
mod printer;
mod prune;
mod script;
mod statement;
#[cfg(test)]
mod tests;
mod tree;

pub use constants::CONSTANTS_BLOCK;
pub use limits::{MAX_BYTES, MAX_NODES};
pub use printer::Printer;
pub use prune::Fragment;
pub use script::Script;
pub use tree::{Node, integer};
