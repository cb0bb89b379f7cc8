//! What happens when a page is submitted forwards.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::Deserialize;

use super::values::{Addresses, YamlString};
use crate::text::yaml::{Located, Number};

/// One of `store`, `email`, `download`, `table`, `http`, `confirm` and `redirect`.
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
    /// Mail a link. The outputs after this one wait until the link's page is confirmed.
    pub confirm: Option<ConfirmDefinition>,
    /// The uid of a TYPO3 page to send the visitor to.
    pub redirect: Option<Number<u32>>,
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
#[schemars(rename = "Confirm")]
pub struct ConfirmDefinition {
    /// A template for the address that is to be confirmed.
    pub to: YamlString,
    /// A template.
    pub subject: YamlString,
    /// A template for the mail's text. The link is `{{ _link }}`, or else is added at the end.
    pub text: Option<YamlString>,
    /// A template for the sender's name.
    pub from_name: Option<YamlString>,
    /// A template for what the visitor reads after confirming.
    pub thanks: Option<YamlString>,
    /// How long the link works. Unconfirmed answers are then deleted. 48 unless told.
    pub hours: Option<Located<Number<u16>>>,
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
    pub body: Option<YamlString>,
    /// A template for the mail's text, instead of `body`.
    pub text: Option<YamlString>,
    /// A template for the sender's name. The address is always the operator's.
    pub from_name: Option<YamlString>,
    /// With `false`, the mail is in the form's own language, whichever the visitor used.
    pub translate: Option<bool>,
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
