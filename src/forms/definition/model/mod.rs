//! A checked form, with its shortcuts and repository items resolved.

mod field;
mod form;
mod script;

pub use field::{
    Bound, CustomType, Field, FieldKind, MAX_ANSWER_CHARS, Pattern, ValidationRules, format_size,
};
pub use form::{
    Button, ButtonEffect, DONE, Element, ElementContent, Email, Form, FormPage, FormVersion, Group, Image,
    Output, OutputAction,
};
pub use script::{Script, ScriptCall, Subform};
