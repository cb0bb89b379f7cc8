//! Compiles a definition into a checked form. Every error is found here, and reported with its line.

mod availability;
mod buttons;
mod canvas;
mod compiler;
mod fields;
mod form;
mod functions;
mod groups;
mod mismatches;
mod options;
mod outputs;
mod pages;
mod repeats;
mod rules;
mod scripts;
mod templates;
mod translations;
mod warnings;

pub use canvas::{CanvasForm, compile_canvas};
pub use compiler::Capabilities;
pub use fields::is_reserved;
pub use form::{CompiledForm, check_expression_item, check_group, compile_form, compile_variant};
