//! From a definition to a checked form. Every mistake is found here, at its line.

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
