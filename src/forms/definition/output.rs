//! What happens when a page is submitted forwards.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::Deserialize;

use super::{Addresses, Text};
use crate::text::yaml::At;

/// One of `store`, `email`, `download`, `table` and `http`.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct Output {
    /// An expression. The output is left out unless it is true.
    pub condition: Option<Text>,
    /// Keep the answers so far as a submission.
    pub store: Option<bool>,
    /// Send an e-mail.
    pub email: Option<Email>,
    /// The id of an output page or a file, to offer on the next page.
    pub download: Option<Text>,
    /// Add a row to a table of another database.
    pub table: Option<Table>,
    /// Post to an HTTP endpoint.
    pub http: Option<Http>,
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct Email {
    /// Templates that each give one address.
    pub to: At<Addresses>,
    /// The same, for copies.
    pub cc: Option<At<Addresses>>,
    /// The same, for blind copies.
    pub bcc: Option<At<Addresses>>,
    /// The same, for replies.
    pub reply_to: Option<At<Addresses>>,
    /// A template.
    pub subject: Text,
    /// The id of a text or HTML output page or file.
    pub body: Text,
    /// The ids of output pages and files, and the names of file fields.
    #[serde(default)]
    pub attach: Vec<Text>,
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct Table {
    /// The name of a database that the operator has configured.
    pub connection: Text,
    /// The table.
    pub name: String,
    /// An expression for each column.
    pub columns: BTreeMap<String, Text>,
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct Http {
    /// The name of an endpoint that the operator has configured.
    pub connection: Text,
    /// An expression for each key. Without it or `body`, all answers are sent.
    #[serde(default)]
    pub fields: BTreeMap<String, Text>,
    /// How the fields are sent.
    #[serde(default)]
    pub encoding: Encoding,
    /// The id of an output page or file to send instead of fields.
    pub body: Option<Text>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub enum Encoding {
    #[default]
    Json,
    Form,
}
