//! The YAML of forms and repository items, as written. The doc comments become the JSON Schema's.

mod element;
mod form;
mod item;
mod output;
mod parse;
mod values;

pub use element::{
    ButtonAction, ElementDefinition, ElementKind, OptionsFrom, Preload, ScriptDefinition, ScriptEvent,
};
pub use form::{
    FileDefinition, FormDefinition, GroupDefinition, OutputFormat, PageDefinition, RepeatDefinition,
    SessionStorage, Theme,
};
pub use item::{ItemDefinition, ItemKind, Parameter, ParameterKind, Parameters};
pub use output::{
    ConfirmDefinition, EmailDefinition, Encoding, HttpDefinition, OutputDefinition, TableDefinition,
};
pub use parse::{check_size, form_schema, item_schema, parse_definition};
pub use values::{Addresses, YamlString};
