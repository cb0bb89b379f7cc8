//! YAML, behind this module so that the library stays replaceable.

mod edit;
mod errors;
mod lists;
mod node;
mod number;
mod write;

use std::{borrow::Cow, ops::Deref};

pub use edit::with_key;
use errors::describe_error;
pub use lists::ListEdits;
pub use node::Node;
pub use number::Number;
use schemars::{JsonSchema, Schema, SchemaGenerator};
use serde::{Deserialize, Deserializer, de::DeserializeOwned};
use serde_saphyr::{Location, Spanned};
pub use write::to_yaml;

use super::diagnostic::{Diagnostic, Position};

/// A value with its position in the text.
#[derive(Clone, Debug)]
pub struct Located<T> {
    pub value: T,
    pub position: Position,
}

pub fn parse<T: DeserializeOwned>(text: &str) -> Result<T, Diagnostic> {
    // `no` is a language code or an answer in a form, not false.
    let options = serde_saphyr::options! { strict_booleans: true, with_snippet: false };
    let text = text.trim_start_matches('\u{FEFF}');
    serde_saphyr::from_str_with_options(text, options).map_err(|error| {
        let position = error.location().map_or(Position::START, position_of);
        let message = error.to_string();
        let message = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
        describe_error(text, position, message)
    })
}

pub fn parse_tree(text: &str) -> Result<Node, Diagnostic> {
    let mut root: Node = parse(text)?;
    root.restore_spelling(&text.trim_start_matches('\u{FEFF}').chars().collect::<Vec<_>>());
    Ok(root)
}

fn position_of(location: Location) -> Position {
    Position::new(location.line() as usize, location.column() as usize)
}

impl<T> Deref for Located<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T: Default> Default for Located<T> {
    fn default() -> Self {
        Self { value: T::default(), position: Position::START }
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Located<T> {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        Spanned::deserialize(from)
            .map(|spanned| Self { position: position_of(spanned.defined), value: spanned.value })
    }
}

impl<T: JsonSchema> JsonSchema for Located<T> {
    fn inline_schema() -> bool {
        true
    }

    fn schema_name() -> Cow<'static, str> {
        T::schema_name()
    }

    fn json_schema(generator: &mut SchemaGenerator) -> Schema {
        generator.subschema_for::<T>()
    }
}
