//! A form, its pages and its groups.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::Deserialize;

use super::{
    element::{ElementDefinition, ScriptDefinition},
    output::OutputDefinition,
    values::YamlString,
};
use crate::{
    forms::locale::{FormLanguage, Message},
    text::yaml::{Located, Number},
};

/// A t3gate form.
#[derive(Clone, Debug, Default, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
#[schemars(rename = "Form")]
pub struct FormDefinition {
    /// The heading of every page.
    pub title: String,
    /// The id of an image among the `files`. It stands above the heading, also in PDFs.
    pub logo: Option<YamlString>,
    /// Where a visitor's answers wait between pages.
    #[serde(default)]
    pub storage: SessionStorage,
    /// The language of the built-in messages, and of numbers and dates.
    #[serde(default)]
    pub language: FormLanguage,
    /// Replacements for built-in messages.
    #[serde(default)]
    pub messages: BTreeMap<Message, String>,
    /// For each other language, a map from a text as it is written to its translation.
    #[serde(default)]
    pub translations: BTreeMap<FormLanguage, BTreeMap<String, YamlString>>,
    /// The form takes answers from this moment, such as `2030-05-01 09:00`.
    pub opens_at: Option<YamlString>,
    /// It takes none from this moment. A date alone is the end of that day.
    pub closes_at: Option<YamlString>,
    /// It closes when it has this many stored submissions.
    pub max_submissions: Option<Located<Number<u32>>>,
    /// Before outputs run, the browser must solve a proof of work, or the visitor must wait a moment.
    #[serde(default)]
    pub spam_check: bool,
    /// How long the link of a `later` button works. 14 unless told.
    pub continue_days: Option<Located<Number<u16>>>,
    /// `auto` follows the visitor's system. It is the default, unless the form is embedded or has styles of its own.
    pub theme: Option<Theme>,
    /// How long answers wait after a visitor's last step. 240 unless told.
    pub session_minutes: Option<Located<Number<u32>>>,
    /// Submissions older than this are deleted. Without it they stay.
    pub retention_days: Option<Located<Number<u16>>>,
    /// The origins whose pages may show the form in a frame.
    #[serde(default)]
    pub embed_origins: Vec<YamlString>,
    /// Styles that follow the default ones.
    pub css: Option<YamlString>,
    /// Static files, for downloads, attachments and images.
    #[serde(default)]
    pub files: Vec<FileDefinition>,
    /// The pages that a visitor goes through.
    pub pages: Located<Vec<PageDefinition>>,
    /// Documents made from the answers.
    #[serde(default)]
    pub output_pages: Vec<PageDefinition>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[schemars(rename = "Storage")]
pub enum SessionStorage {
    #[default]
    Database,
    Cookie,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub enum Theme {
    #[default]
    Auto,
    Light,
    Dark,
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
#[schemars(rename = "File")]
pub struct FileDefinition {
    /// How outputs and buttons refer to it.
    pub id: YamlString,
    /// The name that a visitor sees. Its ending gives the media type.
    pub name: String,
    /// The content of a text file.
    pub text: Option<String>,
    /// The content of any other file.
    pub base64: Option<YamlString>,
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
#[schemars(rename = "Page")]
pub struct PageDefinition {
    /// Unique among pages, output pages and files.
    pub id: YamlString,
    /// A template for the heading.
    pub title: Option<YamlString>,
    /// An expression. The page is passed over unless it is true.
    pub condition: Option<YamlString>,
    /// The id of a page whose content this one shows. Its fields stay the same fields.
    pub shortcut: Option<YamlString>,
    /// Start with a generated list of the answers so far.
    #[serde(default)]
    pub summary: bool,
    /// HTML with group and column markers, instead of the default layout.
    pub template: Option<YamlString>,
    /// The rows of the page.
    #[serde(default)]
    pub groups: Vec<Located<GroupDefinition>>,
    /// What runs in the browser when the page loads or is submitted.
    #[serde(default)]
    pub scripts: Vec<Located<ScriptDefinition>>,
    /// What happens when the page is submitted forwards.
    #[serde(default)]
    pub outputs: Vec<Located<OutputDefinition>>,
    /// For an output page, its format. HTML unless told.
    #[serde(rename = "type")]
    pub format: Option<Located<OutputFormat>>,
    /// For an output page, its styles.
    pub css: Option<YamlString>,
    /// For an output page, a template for the name of its file.
    pub file_name: Option<YamlString>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[schemars(rename = "Format")]
pub enum OutputFormat {
    #[default]
    Html,
    Text,
    Xml,
    Pdf,
}

#[derive(Clone, Debug, Default, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
#[schemars(rename = "Group")]
pub struct GroupDefinition {
    /// For shortcuts, subforms and the markers of a template.
    pub id: Option<YamlString>,
    /// A template for its heading.
    pub title: Option<YamlString>,
    /// An expression. Unless it is true, the group and its fields do not exist.
    pub condition: Option<YamlString>,
    /// With `false`, a browser that runs scripts hides it until one of them shows it.
    pub display: Option<bool>,
    /// Start a new table of the default template here.
    pub new_table: Option<bool>,
    /// The id of a group whose content this one shows. Its fields stay the same fields.
    pub shortcut: Option<YamlString>,
    /// The name of a group in the repository whose content this one shows.
    #[serde(rename = "use")]
    pub item: Option<YamlString>,
    /// Lets the visitor fill in the group several times.
    pub repeat: Option<Located<RepeatDefinition>>,
    /// HTML with group and column markers, instead of the default layout.
    pub template: Option<YamlString>,
    /// The share of each column in the width, such as `[1, 3]`.
    pub widths: Option<Located<Vec<Number<u16>>>>,
    /// Groups inside this one. Its own columns are then ignored.
    #[serde(default)]
    pub groups: Vec<Located<GroupDefinition>>,
    /// Each column is a list of elements. If one is left empty, the group is skipped.
    #[serde(default)]
    pub columns: Vec<Vec<Located<ElementDefinition>>>,
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[schemars(rename = "Repeat")]
pub struct RepeatDefinition {
    /// How expressions refer to the list of its rows.
    pub name: YamlString,
    /// The fewest rows. 1 unless told.
    pub min: Option<Number<usize>>,
    /// The most rows. 10 unless told.
    pub max: Option<Number<usize>>,
    /// What one row is called, such as `Participant`. Its number is added.
    pub label: Option<String>,
    /// The label of the button that adds a row.
    pub add: Option<String>,
}
