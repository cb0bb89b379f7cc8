//! Scripts and subforms, as the browser gets them.

use std::collections::BTreeMap;

use serde::Serialize;

use crate::forms::definition::source::ScriptEvent;

/// As the browser gets it.
#[derive(Clone, Serialize)]
pub struct Script {
    pub event: ScriptEvent,
    #[serde(flatten)]
    pub call: ScriptCall,
}

#[derive(Clone, Serialize)]
#[serde(tag = "kind", rename_all = "camelCase")]
pub enum ScriptCall {
    Alert { message: String },
    Validate { pattern: String, message: String },
    Modify { target: String, value: Option<String> },
    Custom { name: String, params: BTreeMap<String, String> },
}

/// Groups that count only while a field has one of some answers.
#[derive(Clone, Serialize)]
pub struct Subform {
    pub field: String,
    /// Empty for any true answer.
    pub values: Vec<String>,
    pub groups: Vec<String>,
}
