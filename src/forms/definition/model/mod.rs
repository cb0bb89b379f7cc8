//! A checked form, with its shortcuts and repository items resolved.

mod field;
mod form;
mod output;
mod script;
mod validation;

pub use field::{
    Bound, CustomType, Field, FieldKind, MAX_ANSWER_CHARS, OptionSource, Pattern, ValidationRules,
    number_value,
};
pub use form::{
    Availability, Button, ButtonEffect, DONE, Element, ElementContent, Form, FormPage, FormVersion, Group,
    Image, OptionLists, Repeat,
};
pub use output::{Confirm, Email, LINK, MailBody, Output, OutputAction};
pub use script::{Script, ScriptCall, Subform};
pub use validation::format_size;
