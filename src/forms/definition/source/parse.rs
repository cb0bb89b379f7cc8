//! Parses a definition, and describes the format as JSON Schema.

use schemars::{JsonSchema, Schema, generate::SchemaSettings, transform::RecursiveTransform};
use serde::de::DeserializeOwned;

use super::{form::FormDefinition, item::ItemDefinition};
use crate::text::{Diagnostic, Position, yaml};

const MAX_BYTES: usize = 512 << 10;

pub fn parse_definition<T: DeserializeOwned>(text: &str) -> Result<T, Diagnostic> {
    check_size(text).and_then(|()| yaml::parse(text))
}

pub fn check_size(text: &str) -> Result<(), Diagnostic> {
    if text.len() > MAX_BYTES {
        let message = format!("the text is larger than the limit of {} KiB", MAX_BYTES >> 10);
        return Err(Diagnostic::error(Position::START, message));
    }
    Ok(())
}

pub fn json_schema<T: JsonSchema>() -> String {
    // An editor reads `label: 2026` as a number, but we read it as a string.
    let widen = RecursiveTransform(|schema: &mut Schema| {
        let is_text = |kind: &serde_json::Value| kind == "string" || kind[0] == "string";
        if schema.get("type").is_some_and(is_text) && schema.get("enum").or(schema.get("const")).is_none() {
            schema.insert("type".into(), serde_json::json!(["string", "number", "boolean"]));
        }
    });
    let schema = SchemaSettings::draft07().with_transform(widen).into_generator().into_root_schema_for::<T>();
    format!("{:#}\n", schema.to_value())
}

pub fn form_schema() -> String {
    json_schema::<FormDefinition>()
}

pub fn item_schema() -> String {
    json_schema::<ItemDefinition>()
}
