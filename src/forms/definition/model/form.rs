//! A form, its pages, groups, elements and outputs.

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::Arc,
};

use minijinja::Value;
use serde::{Deserialize, Serialize};

use super::{
    field::Field,
    script::{Script, Subform},
};
use crate::forms::{
    definition::source::{ButtonAction, Encoding, OutputFormat, SessionStorage},
    locale::Messages,
    template::{
        Expression, Template,
        markers::{self, Segment},
    },
    values::File,
};

/// The id of the page that follows a form's own last page.
pub const DONE: &str = "_done";

pub struct Form {
    pub title: String,
    pub storage: SessionStorage,
    pub messages: Messages,
    pub session_seconds: i64,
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

#[derive(Default)]
pub struct FormPage {
    pub id: String,
    pub title: Option<Template>,
    pub condition: Option<Expression>,
    pub template: Option<Vec<Segment>>,
    pub groups: Vec<Group>,
    pub scripts: Vec<Script>,
    pub subforms: Vec<Subform>,
    pub outputs: Vec<Output>,
    pub format: OutputFormat,
    pub css: String,
    pub file_name: Option<Template>,
}

/// It has either groups or columns.
#[derive(Default)]
pub struct Group {
    pub id: Option<String>,
    pub title: Option<Template>,
    pub condition: Option<Expression>,
    pub is_hidden: bool,
    pub starts_table: bool,
    pub groups: Vec<Group>,
    pub columns: Vec<Vec<Element>>,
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

pub struct Output {
    pub condition: Option<Expression>,
    pub action: OutputAction,
}

pub enum OutputAction {
    Store,
    Download(String),
    Email(Box<Email>),
    Row { connection: String, table: String, columns: Vec<(String, Expression)> },
    Post { connection: String, fields: Vec<(String, Expression)>, encoding: Encoding, body: Option<String> },
}

pub struct Email {
    /// To, Cc, Bcc and Reply-To.
    pub addresses: [Vec<Template>; 4],
    pub subject: Template,
    pub body: String,
    pub attachments: Vec<String>,
}

impl Form {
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
