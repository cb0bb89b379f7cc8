//! The elements of a column, and their scripts.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::values::{Choices, YamlString};
use crate::{
    forms::locale::Message,
    text::yaml::{Located, Number},
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ElementKind {
    Field,
    Button,
    Text,
    Html,
    Summary,
}

impl ElementKind {
    /// The key that makes an element this kind.
    pub fn key(self) -> &'static str {
        match self {
            Self::Field => "field",
            Self::Button => "button",
            Self::Text => "text",
            Self::Html => "html",
            Self::Summary => "summary",
        }
    }
}

/// Declares the keys once, each with the kinds of element that it is for.
macro_rules! element {
    ($($(#[$doc:meta])* $name:ident $key:literal for [$($kind:ident),*]: $type:ty,)*) => {
        /// One of `field`, `button`, `text`, `html` and `summary`, or a `shortcut` to one.
        #[derive(Clone, Debug, Default, Deserialize, JsonSchema)]
        #[serde(deny_unknown_fields)]
        #[schemars(rename = "Element")]
        pub struct ElementDefinition {
            $($(#[$doc])* #[serde(rename = $key)] pub $name: Option<$type>,)*
        }

        impl ElementDefinition {
            /// Takes from `base` the keys that this one lacks.
            pub fn or(self, base: &Self) -> Self {
                Self { $($name: self.$name.or_else(|| base.$name.clone()),)* }
            }

            /// The keys that are set although an element of this kind has no use for them.
            pub fn unsupported_keys(&self, kind: ElementKind) -> impl Iterator<Item = &'static str> {
                let keys = [$(($key, self.$name.is_some(), &[$(ElementKind::$kind),*] as &[ElementKind]),)*];
                keys.into_iter()
                    .filter(move |(_, is_set, kinds)| *is_set && !kinds.is_empty() && !kinds.contains(&kind))
                    .map(|(key, ..)| key)
            }
        }
    };
}

element! {
    /// Makes it a field. The name is how expressions refer to the answer.
    field "field" for [Field]: YamlString,
    /// Makes it a button with this action.
    button "button" for [Button]: ButtonAction,
    /// Makes it plain text, from a template.
    text "text" for [Text]: YamlString,
    /// Makes it HTML, from a template. Answers in it are escaped.
    html "html" for [Html]: YamlString,
    /// Makes it a list of the answers so far. On a field, `false` leaves it out of such lists.
    summary "summary" for [Summary, Field]: bool,
    /// The id or field name of an element to repeat. The result is another element, so a field needs its own name.
    shortcut "shortcut" for []: YamlString,
    /// For shortcuts to an element that is not a field.
    id "id" for []: YamlString,
    /// An expression. Unless it is true, the element does not exist.
    condition "condition" for []: YamlString,
    /// A template for what the visitor reads.
    label "label" for [Field, Button]: YamlString,
    /// What runs in the browser on the element's events.
    scripts "scripts" for [Field, Button]: Vec<Located<ScriptDefinition>>,
    /// text, textarea, email, tel, url, number, date, time, country, select, radio, checkbox, file, hidden, static, or a field type of the repository.
    kind "type" for [Field]: YamlString,
    /// A template for a hint below the label.
    help "help" for [Field]: YamlString,
    /// An example inside the empty box.
    placeholder "placeholder" for [Field]: String,
    /// HTML's autocomplete token, such as `postal-code`.
    autocomplete "autocomplete" for [Field]: String,
    /// The choices of a select, radio or checkbox field, or the codes that a country field offers.
    options "options" for [Field]: Choices,
    /// Reads the choices from a database, instead of `options`.
    options_from "optionsFrom" for [Field]: Located<OptionsFrom>,
    /// Lets a select field take several choices, or a file field several files.
    multiple "multiple" for [Field]: bool,
    /// The first value, as text.
    default "default" for [Field]: String,
    /// An expression for the value. A visitor can change it unless the field is static or hidden.
    input "input" for [Field]: YamlString,
    /// Where the first value comes from.
    preload "preload" for [Field]: Located<Preload>,
    /// Whether it must be answered.
    required "required" for [Field]: bool,
    /// The least number, or the earliest date or time.
    min "min" for [Field]: YamlString,
    /// The greatest number, or the latest date or time.
    max "max" for [Field]: YamlString,
    /// A number must be a multiple of this, counted from `min`.
    step "step" for [Field]: Located<Number<f64>>,
    /// The fewest characters.
    min_length "minLength" for [Field]: Number<usize>,
    /// The most characters.
    max_length "maxLength" for [Field]: Located<Number<usize>>,
    /// A regular expression that the whole answer must match.
    pattern "pattern" for [Field]: YamlString,
    /// An expression that must be true once the field is answered.
    check "check" for [Field]: YamlString,
    /// What the visitor reads if `pattern` or `check` fails.
    message "message" for [Field]: String,
    /// More checks, each with its own message.
    checks "checks" for [Field]: Vec<Located<CheckDefinition>>,
    /// Replacements for the built-in messages about this field's answer, such as `required`.
    messages "messages" for [Field]: Located<BTreeMap<Message, String>>,
    /// The endings that a file may have, such as `.pdf`.
    accept "accept" for [Field]: Vec<String>,
    /// The size that a file may have.
    max_kib "maxKib" for [Field]: Number<u32>,
    /// How many files a field with `multiple` takes. 10 unless told.
    max_files "maxFiles" for [Field]: Located<Number<usize>>,
    /// The values of a field type's `###USR:…###` markers.
    settings "settings" for [Field]: BTreeMap<String, String>,
    /// For each repeatable part of a field type, the settings of each repetition.
    repeat "repeat" for [Field]: BTreeMap<String, Vec<BTreeMap<String, String>>>,
    /// Other appearances of this field, each with the keys that differ. The first whose condition is true is used.
    instances "instances" for [Field]: Vec<Located<ElementDefinition>>,
    /// The page that `gotoPage` or `resume` leads to.
    page "page" for [Button]: YamlString,
    /// The form that `gotoForm` or `resume` leads to.
    form "form" for [Button]: YamlString,
    /// A template for the address that `gotoUrl` leads to.
    url "url" for [Button]: YamlString,
    /// With `false`, `gotoUrl` and `gotoForm` leave without checking the page or running its outputs.
    submit "submit" for [Button]: bool,
    /// The fields that `clear` empties. Without them it starts the form anew.
    fields "fields" for [Button]: Vec<YamlString>,
    /// The id of a file to show instead of the label.
    image "image" for [Button]: YamlString,
    /// The image's width in pixels.
    width "width" for [Button]: Number<u16>,
    /// The image's height in pixels.
    height "height" for [Button]: Number<u16>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[schemars(rename = "Action")]
pub enum ButtonAction {
    First,
    Previous,
    Next,
    Last,
    Reload,
    GotoPage,
    GotoUrl,
    GotoForm,
    Resume,
    Clear,
    Reset,
    Later,
}

/// A `check` or a `pattern`.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[schemars(rename = "Check")]
pub struct CheckDefinition {
    /// An expression that must be true once the field is answered.
    pub check: Option<YamlString>,
    /// A regular expression that the whole answer must match.
    pub pattern: Option<YamlString>,
    /// What the visitor reads if it fails.
    pub message: String,
}

/// `pages` or `lookup`.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct OptionsFrom {
    /// The uid of a TYPO3 page. The pages in its menu are the choices, with their titles as labels.
    pub pages: Option<Number<u32>>,
    /// The public column that gives each page's value. `uid` unless told.
    pub value: Option<YamlString>,
    /// The name of a lookup that the operator has allowed. Each row is a value, and perhaps a label.
    pub lookup: Option<YamlString>,
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct Preload {
    /// The query parameter that holds the value, or with `column` the uid of the page.
    pub query: Option<String>,
    /// The uid of a TYPO3 page, if the query names none.
    pub page: Option<Number<u32>>,
    /// A public column of that page.
    pub column: Option<YamlString>,
}

/// A `preset`, or a `script` of the repository.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
#[schemars(rename = "Script")]
pub struct ScriptDefinition {
    /// alert, subform, validate, modify, or a script of the repository that declares its `events`.
    pub preset: Option<YamlString>,
    /// The name of a script in the repository.
    pub script: Option<YamlString>,
    /// When it runs. By default `onchange` on a field, `onclick` on a button and `onload` on a page.
    pub event: Option<ScriptEvent>,
    /// What a repository script finds in `cParams`.
    #[serde(default)]
    pub params: BTreeMap<String, String>,
    /// What `alert` says, or what `validate` says of a wrong answer.
    pub message: Option<String>,
    /// The ids of the groups that `subform` opens.
    #[serde(default)]
    pub groups: Vec<YamlString>,
    /// The answers for which `subform` opens them. Without it, any true answer.
    #[serde(default)]
    pub values: Vec<String>,
    /// The regular expression that `validate` holds the answer against.
    pub pattern: Option<YamlString>,
    /// The field that `modify` sets.
    pub target: Option<YamlString>,
    /// What `modify` sets it to. Without it, this field's value.
    pub value: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[schemars(rename = "Event")]
pub enum ScriptEvent {
    #[serde(rename = "onload")]
    Load,
    #[serde(rename = "onfocus")]
    Focus,
    #[serde(rename = "onblur")]
    Blur,
    #[serde(rename = "onchange")]
    Change,
    #[serde(rename = "onclick")]
    Click,
    #[serde(rename = "ondblclick")]
    DoubleClick,
    #[serde(rename = "onsubmit")]
    Submit,
}
