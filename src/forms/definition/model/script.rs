//! Scripts and subforms, as they are sent to the browser.

use std::collections::BTreeMap;

use serde::Serialize;

use crate::forms::definition::source::ScriptEvent;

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
    Custom { name: String, params: BTreeMap<String, serde_json::Value> },
}

/// Groups that are active only while a field has one of `values`.
#[derive(Clone, Serialize)]
pub struct Subform {
    pub field: String,
    /// If empty, any true answer matches.
    pub values: Vec<String>,
    pub groups: Vec<String>,
}
