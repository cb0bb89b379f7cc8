//! Compiles a definition into a checked form. Every error is found here, and reported with its line.

mod buttons;
mod compiler;
mod fields;
mod form;
mod groups;
mod outputs;
mod pages;
mod scripts;
mod warnings;

pub use compiler::Capabilities;
pub use form::{CompiledForm, check_group, compile_form};
