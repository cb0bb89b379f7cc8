//! A form, its pages, groups and elements.

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::Arc,
};

use minijinja::Value;
use serde::{Deserialize, Serialize};

use super::{
    field::{Field, OptionSource},
    output::Output,
    script::{Script, Subform},
};
use crate::forms::{
    definition::source::{ButtonAction, OutputFormat, SessionStorage, Theme},
    locale::{FormLanguage, Messages},
    template::{
        Expression, Template, Texts,
        markers::{self, Segment},
    },
    values::File,
};

/// The id of the page that follows a form's own last page.
pub const DONE: &str = "_done";

pub struct Form {
    pub title: String,
    /// As a `data:` URL.
    pub logo: Option<String>,
    pub storage: SessionStorage,
    pub messages: Messages,
    /// Its own language, and then those of its translations.
    pub languages: Vec<FormLanguage>,
    pub texts: Arc<Texts>,
    /// The same form in its own language, if this is a translation and a mail needs that.
    pub original: Option<Box<Form>>,
    pub availability: Availability,
    pub has_spam_check: bool,
    pub theme: Theme,
    pub option_sources: BTreeSet<OptionSource>,
    pub session_seconds: i64,
    /// How long the link of a `later` button works.
    pub continue_seconds: i64,
    pub embed_origins: Vec<String>,
    pub css: String,
    pub files: BTreeMap<String, File>,
    /// The files as `data:` URLs, for `_files` in templates.
    pub file_urls: Value,
    /// Never empty: it ends with [`DONE`].
    pub pages: Vec<FormPage>,
    pub output_pages: Vec<FormPage>,
    pub number_fields: Arc<[String]>,
    pub date_fields: Arc<[String]>,
    pub uses_today: bool,
    /// The repository's scripts that it uses, by name.
    pub functions: BTreeMap<String, String>,
    /// The names of all repository items that it uses.
    pub uses: BTreeSet<String>,
}

/// When the form takes answers. The latest revision decides this for all sessions.
#[derive(Clone, Copy, Debug, Default)]
pub struct Availability {
    pub opens_at: Option<i64>,
    pub closes_at: Option<i64>,
    pub max_submissions: Option<u32>,
}

/// The values and labels that each source has now.
pub type OptionLists = BTreeMap<OptionSource, Vec<(String, String)>>;

#[derive(Default)]
pub struct FormPage {
    pub id: String,
    pub title: Option<Template>,
    pub condition: Option<Expression>,
    pub template: Option<Vec<Segment>>,
    pub groups: Vec<Group>,
    pub scripts: Vec<Script>,
    pub subforms: Vec<Subform>,
    /// The fields whose answers can change this page itself.
    pub watched: BTreeSet<String>,
    pub outputs: Vec<Output>,
    pub format: OutputFormat,
    pub css: String,
    pub file_name: Option<Template>,
}

/// It has either groups or columns. A repeating group has a group for each row that it can have, and a
/// column with the field that counts them.
#[derive(Default)]
pub struct Group {
    pub id: Option<String>,
    pub title: Option<Template>,
    pub condition: Option<Expression>,
    pub is_hidden: bool,
    pub starts_table: bool,
    pub groups: Vec<Group>,
    pub columns: Vec<Vec<Element>>,
    pub widths: Vec<u16>,
    pub template: Option<Vec<Segment>>,
    pub repeat: Option<Repeat>,
    /// On the designer's canvas, where it is written, such as `pages.0.groups.2`.
    pub path: Option<String>,
    /// The same for its columns, unless they come from another place.
    pub columns_path: Option<String>,
}

pub struct Repeat {
    pub name: String,
    pub min: usize,
    pub add_label: String,
}

pub struct Element {
    pub condition: Option<Expression>,
    pub content: ElementContent,
}

pub enum ElementContent {
    /// The instances. The first whose condition is true is used.
    Field(Vec<Field>),
    Button(Box<Button>),
    Text(Template),
    Html(Template),
    Summary,
}

pub struct Button {
    /// Unique among the buttons of the form.
    pub number: usize,
    pub action: ButtonAction,
    pub effect: ButtonEffect,
    pub label: Template,
    pub image: Option<Image>,
    pub scripts: Vec<Script>,
}

pub enum ButtonEffect {
    First,
    Previous,
    Next,
    Last,
    Resume,
    Reload,
    Reset,
    Restart,
    Later,
    Clear(Vec<String>),
    /// To the page with this index.
    Goto(usize),
    Leave {
        url: Template,
        submits: bool,
    },
}

pub struct Image {
    pub url: String,
    pub width: Option<u16>,
    pub height: Option<u16>,
}

impl Form {
    pub fn language(&self) -> FormLanguage {
        self.messages.language
    }

    /// Its language, if visitors have a choice.
    pub fn chosen_language(&self) -> Option<FormLanguage> {
        (self.languages.len() > 1).then(|| self.language())
    }

    pub fn checks_spam_on(&self, page: &FormPage) -> bool {
        self.has_spam_check && !page.outputs.is_empty()
    }

    pub fn index_of(&self, id: &str) -> Option<usize> {
        self.pages.iter().position(|page| page.id == id)
    }

    pub fn ends_at(&self, id: &str) -> bool {
        self.pages.iter().all(|page| page.id != id || !page.is_step())
    }

    pub fn output_page(&self, id: &str) -> Option<&FormPage> {
        self.output_pages.iter().find(|page| page.id == id)
    }

    /// Every instance of every field, in the order of the pages.
    pub fn fields(&self) -> impl Iterator<Item = &Field> {
        self.pages.iter().flat_map(FormPage::fields)
    }
}

impl FormPage {
    pub fn all_groups(&self) -> Vec<&Group> {
        self.groups.iter().flat_map(Group::with_inner).collect()
    }

    pub fn contents(&self) -> impl Iterator<Item = &ElementContent> {
        self.all_groups().into_iter().flat_map(Group::contents)
    }

    /// False for a page that only thanks the visitor.
    pub fn is_step(&self) -> bool {
        let moves = |effect: &ButtonEffect| {
            !matches!(effect, ButtonEffect::Restart | ButtonEffect::Reload | ButtonEffect::Leave { .. })
        };
        !self.outputs.is_empty()
            || self.fields().any(Field::is_editable)
            || self
                .contents()
                .any(|content| matches!(content, ElementContent::Button(button) if moves(&button.effect)))
    }

    pub fn fields(&self) -> impl Iterator<Item = &Field> {
        self.contents().flat_map(ElementContent::instances)
    }
}

impl ElementContent {
    pub fn instances(&self) -> &[Field] {
        if let Self::Field(all) = self { all } else { &[] }
    }
}

impl Group {
    /// Itself, and then the groups inside it at any depth.
    pub fn with_inner(&self) -> Vec<&Self> {
        [self].into_iter().chain(self.groups.iter().flat_map(Self::with_inner)).collect()
    }

    pub fn contents(&self) -> impl Iterator<Item = &ElementContent> {
        self.columns.iter().flatten().map(|element| &element.content)
    }

    /// Whether a template places it as a whole.
    pub fn has_own_layout(&self) -> bool {
        self.template.is_some() || self.repeat.is_some()
    }

    /// The share of a column in the width.
    pub fn width(&self, column: usize) -> u16 {
        self.widths.get(column).copied().unwrap_or(1)
    }

    /// A subpart is named after a group's id, or after its position among its siblings.
    pub fn matches_subpart(&self, part: &str, index: usize) -> bool {
        self.id.as_deref() == Some(part) || markers::index_in(part, "GROUP") == Some(index)
    }
}

impl ButtonEffect {
    /// Whether it submits the page with this index forwards.
    pub fn submits_forward(&self, from: usize) -> bool {
        match self {
            Self::Next | Self::Last | Self::Resume => true,
            Self::Goto(to) => *to > from,
            Self::Leave { submits, .. } => *submits,
            _ => false,
        }
    }
}

/// The revisions of a form and of the repository. A session keeps those that it started with.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct FormVersion {
    pub revision: i64,
    pub repository: i64,
}
