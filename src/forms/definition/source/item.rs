//! An item of the repository that all forms share.

use std::{borrow::Cow, collections::BTreeMap, fmt};

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::{
    Deserialize, Deserializer,
    de::{MapAccess, SeqAccess, Visitor},
};

use super::{element::ScriptEvent, form::GroupDefinition, values::YamlString};
use crate::text::yaml::Located;

/// A field type, a group, a script or an expression that t3gate's forms share.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
#[schemars(rename = "Item")]
pub struct ItemDefinition {
    /// Which of the keys below it has.
    pub kind: Located<ItemKind>,
    /// What it is for.
    pub description: Option<String>,
    /// Where it is listed, such as `Shop/Prices`. Forms refer to it by its name alone.
    pub folder: Option<YamlString>,
    /// A locked item cannot be changed or deleted until it is unlocked.
    #[serde(default)]
    pub locked: bool,
    /// A field type's HTML, with `###SYS:Name###`, `###SYS:Id###` and `###SYS:Value###`.
    pub template: Option<YamlString>,
    /// The built-in type by which a field type's answers are checked. Text unless told.
    pub base: Option<YamlString>,
    /// A group's content.
    pub group: Option<Located<GroupDefinition>>,
    /// What a script finds in `cParams`, or the arguments of an expression.
    #[serde(default)]
    pub parameters: Parameters,
    /// The events that a script runs on. They make it a preset.
    #[serde(default)]
    pub events: Vec<ScriptEvent>,
    /// The code of an expression. A form calls it by the item's name.
    pub expression: Option<YamlString>,
    /// A script's JavaScript: the body of a function of `cParams`, `cObj` and `cType`.
    pub code: Option<YamlString>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub enum ItemKind {
    FieldType,
    Group,
    Script,
    Expression,
}

impl ItemKind {
    pub fn noun(self) -> &'static str {
        match self {
            Self::FieldType => "field type",
            Self::Group => "group",
            Self::Script => "script",
            Self::Expression => "expression",
        }
    }
}

/// Names in the order written. A list of names declares no types.
#[derive(Clone, Debug, Default)]
pub struct Parameters(pub Vec<(String, Option<Parameter>)>);

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Parameter {
    /// What a form may pass.
    #[serde(default, rename = "type")]
    pub kind: ParameterKind,
    /// What it is for.
    pub description: Option<String>,
    /// Its value if a form passes none. Without this, a form must pass one.
    pub default: Option<String>,
    /// The values of a `choice`.
    #[serde(default)]
    pub options: Vec<String>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub enum ParameterKind {
    #[default]
    Text,
    Number,
    Boolean,
    Choice,
    Field,
    Group,
}

impl<'de> Deserialize<'de> for Parameters {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        from.deserialize_any(Self::default())
    }
}

impl<'de> Visitor<'de> for Parameters {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list of names, or a map from each name to its type")
    }

    fn visit_unit<E>(self) -> Result<Self, E> {
        Ok(self)
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut list: A) -> Result<Self, A::Error> {
        while let Some(name) = list.next_element()? {
            self.0.push((name, None));
        }
        Ok(self)
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some((name, parameter)) = map.next_entry()? {
            self.0.push((name, Some(parameter)));
        }
        Ok(self)
    }
}

impl JsonSchema for Parameters {
    fn schema_name() -> Cow<'static, str> {
        "Parameters".into()
    }

    fn json_schema(generator: &mut SchemaGenerator) -> Schema {
        let ways = [
            generator.subschema_for::<Vec<String>>(),
            generator.subschema_for::<BTreeMap<String, Parameter>>(),
        ];
        json_schema!({ "anyOf": ways })
    }
}
