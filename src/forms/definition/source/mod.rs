//! The YAML of forms and repository items, as written. The doc comments become the JSON Schema's.

mod element;
mod form;
mod item;
mod output;
mod parse;
mod values;

pub use element::{
    ButtonAction, ElementDefinition, ElementKind, Preload, Preset, ScriptDefinition, ScriptEvent,
};
pub use form::{
    FileDefinition, FormDefinition, GroupDefinition, OutputFormat, PageDefinition, SessionStorage,
};
pub use item::{ItemDefinition, ItemKind};
pub use output::{EmailDefinition, Encoding, HttpDefinition, OutputDefinition, TableDefinition};
pub use parse::{form_schema, item_schema, parse_definition};
pub use values::{Addresses, YamlString};
