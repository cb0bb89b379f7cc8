//! YAML, behind this module so that the library stays replaceable.

mod edit;

use std::{borrow::Cow, ops::Deref};

pub use edit::{Node, with_key};
use schemars::{JsonSchema, Schema, SchemaGenerator};
use serde::{Deserialize, Deserializer, de::DeserializeOwned};
use serde_saphyr::{Location, Spanned};

use super::{Diagnostic, Position};

/// A value with its place in the text.
#[derive(Clone, Debug)]
pub struct At<T> {
    pub value: T,
    pub position: Position,
}

pub fn parse<T: DeserializeOwned>(text: &str) -> Result<T, Diagnostic> {
    // `no` is Norwegian and a fine answer in a form, not false.
    let options = serde_saphyr::options! { strict_booleans: true, with_snippet: false };
    serde_saphyr::from_str_with_options(text.trim_start_matches('\u{FEFF}'), options).map_err(|error| {
        let (position, message) = (error.location().map_or(Position::START, position_of), error.to_string());
        let message = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
        explain(position, message)
    })
}

/// Turns serde's long list of what it expected into one suggestion, where one is close.
fn explain(position: Position, message: &str) -> Diagnostic {
    if message.ends_with("expected string scalar") {
        return Diagnostic::error(position, "a plain text belongs here, not a map or a list")
            .hint("put quotes around a text that starts with `{` or `[`");
    }
    let choice = message.split_once(", expected ").filter(|(what, _)| what.starts_with("unknown "));
    let Some((what, known)) = choice else {
        return Diagnostic::error(position, message);
    };
    let known = known.trim_start_matches("one of ").replace(" or ", ", ");
    let written = what.split('`').nth(1).unwrap_or_default();
    Diagnostic::error(
        position,
        what.replace("unknown field", "unknown key").replace("unknown variant", "unknown value"),
    )
    .hint(format!("write one of {known}"))
    .suggest(written, known.split(", ").map(|name| name.trim_matches('`')))
}

fn position_of(location: Location) -> Position {
    Position::new(location.line() as usize, location.column() as usize)
}

impl<T> Deref for At<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T: Default> Default for At<T> {
    fn default() -> Self {
        Self { value: T::default(), position: Position::START }
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for At<T> {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        Spanned::deserialize(from)
            .map(|spanned| Self { position: position_of(spanned.defined), value: spanned.value })
    }
}

impl<T: JsonSchema> JsonSchema for At<T> {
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
