//! What happens when a page is submitted forwards.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::Deserialize;

use super::values::{Addresses, YamlString};
use crate::text::yaml::Located;

/// One of `store`, `email`, `download`, `table` and `http`.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
#[schemars(rename = "Output")]
pub struct OutputDefinition {
    /// An expression. The output is left out unless it is true.
    pub condition: Option<YamlString>,
    /// Keep the answers so far as a submission.
    pub store: Option<bool>,
    /// Send an e-mail.
    pub email: Option<EmailDefinition>,
    /// The id of an output page or a file, to offer on the next page.
    pub download: Option<YamlString>,
    /// Add a row to a table of another database.
    pub table: Option<TableDefinition>,
    /// Post to an HTTP endpoint.
    pub http: Option<HttpDefinition>,
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
#[schemars(rename = "Email")]
pub struct EmailDefinition {
    /// Templates that each give one address.
    pub to: Located<Addresses>,
    /// The same, for copies.
    pub cc: Option<Located<Addresses>>,
    /// The same, for blind copies.
    pub bcc: Option<Located<Addresses>>,
    /// The same, for replies.
    pub reply_to: Option<Located<Addresses>>,
    /// A template.
    pub subject: YamlString,
    /// The id of a text or HTML output page or file.
    pub body: YamlString,
    /// The ids of output pages and files, and the names of file fields.
    #[serde(default)]
    pub attach: Vec<YamlString>,
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
#[schemars(rename = "Table")]
pub struct TableDefinition {
    /// The name of a database that the operator has configured.
    pub connection: YamlString,
    /// The table.
    pub name: String,
    /// An expression for each column.
    pub columns: BTreeMap<String, YamlString>,
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
#[schemars(rename = "Http")]
pub struct HttpDefinition {
    /// The name of an endpoint that the operator has configured.
    pub connection: YamlString,
    /// An expression for each key. Without it or `body`, all answers are sent.
    #[serde(default)]
    pub fields: BTreeMap<String, YamlString>,
    /// How the fields are sent.
    #[serde(default)]
    pub encoding: Encoding,
    /// The id of an output page or file to send instead of fields.
    pub body: Option<YamlString>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub enum Encoding {
    #[default]
    Json,
    Form,
}
