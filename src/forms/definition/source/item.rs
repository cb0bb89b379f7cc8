//! An item of the repository that all forms share.

use schemars::JsonSchema;
use serde::Deserialize;

use super::{form::GroupDefinition, values::YamlString};
use crate::text::yaml::Located;

/// A field type, a group or a script that t3gate's forms share.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
#[schemars(rename = "Item")]
pub struct ItemDefinition {
    /// Which of the keys below it has.
    pub kind: Located<ItemKind>,
    /// What it is for.
    pub description: Option<String>,
    /// A locked item cannot be changed or deleted until it is unlocked.
    #[serde(default)]
    pub locked: bool,
    /// A field type's HTML, with `###SYS:Name###`, `###SYS:Id###` and `###SYS:Value###`.
    pub template: Option<YamlString>,
    /// The built-in type by which a field type's answers are checked. Text unless told.
    pub base: Option<YamlString>,
    /// A group's content.
    pub group: Option<Located<GroupDefinition>>,
    /// The names that a script expects in `cParams`.
    #[serde(default)]
    pub parameters: Vec<String>,
    /// A script's JavaScript: the body of a function of `cParams`, `cObj` and `cType`.
    pub code: Option<YamlString>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub enum ItemKind {
    FieldType,
    Group,
    Script,
}

impl ItemKind {
    pub fn noun(self) -> &'static str {
        match self {
            Self::FieldType => "field type",
            Self::Group => "group",
            Self::Script => "script",
        }
    }
}
