//! From YAML to a checked form: `source` parses it, `compile` checks it, and `model` is the result.
mod compile;
mod model;
mod repository;
mod source;

pub use compile::{Capabilities, CompiledForm, check_group, compile_form};
pub use model::{
    Button, ButtonEffect, CustomType, DONE, Element, ElementContent, Email, Field, FieldKind, Form, FormPage,
    FormVersion, Group, Output, OutputAction, ScriptCall, Subform, format_size,
};
pub use repository::{ItemBody, Repository, RepositoryItem};
pub use source::{
    Encoding, FormDefinition, ItemKind, OutputFormat, Preload, SessionStorage, form_schema, item_schema,
    parse_definition,
};
