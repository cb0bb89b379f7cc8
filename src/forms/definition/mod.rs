//! From YAML to a checked form: `source` parses it, `compile` checks it, and `model` is the result.
mod compile;
mod model;
mod repository;
mod source;

pub use compile::{
    CanvasForm, Capabilities, CompiledForm, check_expression_item, check_group, compile_canvas, compile_form,
    compile_variant, is_reserved,
};
pub use model::{
    Availability, Button, ButtonEffect, Confirm, CustomType, DONE, Element, ElementContent, Email, Field,
    FieldKind, Form, FormPage, FormVersion, Group, LINK, MailBody, OptionLists, OptionSource, Output,
    OutputAction, Repeat, ScriptCall, Subform, format_size, number_value,
};
pub use repository::{ItemBody, Repository, RepositoryItem};
pub use source::{
    Encoding, FormDefinition, ItemKind, OutputFormat, Preload, SessionStorage, Theme, check_size,
    form_schema, item_schema, parse_definition,
};
