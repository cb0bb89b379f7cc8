//! The state of one compilation, and the helpers that all its steps use.

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::Arc,
};

use base64::{Engine, prelude::BASE64_STANDARD};

use super::translations::Translator;
use crate::{
    forms::{
        definition::{
            model::{Element, ElementContent, FieldKind, OptionLists, OptionSource, Subform},
            repository::{ItemBody, Repository},
            source::{FormDefinition, ItemKind, YamlString},
        },
        locale::{FormLanguage, Messages},
        template::{Comparison, Snippet, Template, escape_braces},
        values::File,
    },
    text::{
        Diagnostic, Diagnostics, Position, excerpt,
        yaml::{Located, Number},
    },
};

pub const MAX_NAME_BYTES: usize = 64;

/// What the operator has configured. A form can refer only to these.
#[derive(Clone, Debug, Default)]
pub struct Capabilities {
    pub can_send_mail: bool,
    pub has_public_url: bool,
    /// Each with the number of its parameters.
    pub lookups: BTreeMap<String, usize>,
    pub databases: Vec<String>,
    pub endpoints: Vec<String>,
    /// Only a warning depends on these.
    pub forms: Vec<String>,
}

/// What is known about a field across the whole form.
pub struct DeclaredField {
    pub kinds: Vec<FieldKind>,
    /// Whether code always gets it as a string, or as a list.
    pub is_text: bool,
    pub is_list: bool,
    pub label: Option<Template>,
    /// The allowed values. Empty if any value is allowed.
    pub options: Vec<String>,
    /// The repository item and position that define it. Shortcuts resolve to the same position.
    pub source: (Option<String>, Position),
    /// For the name of a repeating group, the most rows that it can have, and what one is called.
    pub rows: Option<(usize, String)>,
}

/// A name that must be a field.
pub struct Reference {
    pub name: String,
    /// The prefix of the row in which it stands.
    pub row: Option<Arc<str>>,
    pub error: Diagnostic,
}

/// One row of a repeating group.
pub struct Row {
    /// Such as `participants.2.`.
    pub prefix: Arc<str>,
    pub label: String,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Syntax {
    Expression,
    Template,
}

pub struct Compiler<'a> {
    pub source: &'a FormDefinition,
    pub repository: &'a Repository,
    /// `None` if they are unknown. They are then not checked.
    pub capabilities: Option<&'a Capabilities>,
    pub messages: Messages,
    pub diagnostics: Diagnostics,
    pub files: BTreeMap<String, File>,
    pub fields: BTreeMap<String, DeclaredField>,
    pub references: Vec<Reference>,
    pub translator: Translator<'a>,
    pub option_lists: &'a OptionLists,
    pub option_sources: BTreeSet<OptionSource>,
    /// The row that is being compiled.
    pub row: Option<Row>,
    /// The variables that the current page's content depends on.
    pub page_variables: BTreeSet<String>,
    /// Whether the author's HTML may assume a light background.
    pub has_own_styles: bool,
    /// The bytes of code that the repository's expressions have added.
    pub expanded_bytes: usize,
    /// Checks that must wait until all fields are known.
    pub deferred_warnings: Vec<DeferredWarning>,
    /// The repository group being compiled, and the `use` in the form where its errors are reported.
    pub repository_use: Option<(String, Position)>,
    pub functions: BTreeMap<String, String>,
    pub uses: BTreeSet<String>,
    /// The subforms of the current page.
    pub subforms: Vec<(Subform, Position)>,
    pub is_output_page: bool,
    pub uses_today: bool,
    /// The number of groups and elements so far. Shortcuts can multiply it.
    pub node_count: usize,
}

impl<'a> Compiler<'a> {
    pub fn new(
        source: &'a FormDefinition,
        repository: &'a Repository,
        capabilities: Option<&'a Capabilities>,
        language: FormLanguage,
        option_lists: &'a OptionLists,
    ) -> Self {
        let translator = Translator::new(source, language);
        Self {
            source,
            repository,
            capabilities,
            messages: translator.messages(),
            translator,
            option_lists,
            option_sources: BTreeSet::new(),
            row: None,
            page_variables: BTreeSet::new(),
            has_own_styles: false,
            expanded_bytes: 0,
            diagnostics: Diagnostics::default(),
            files: BTreeMap::new(),
            fields: BTreeMap::new(),
            references: Vec::new(),
            repository_use: None,
            functions: BTreeMap::new(),
            uses: BTreeSet::new(),
            subforms: Vec::new(),
            is_output_page: false,
            uses_today: false,
            deferred_warnings: Vec::new(),
            node_count: 0,
        }
    }

    pub fn css(&mut self, css: Option<&YamlString>) -> String {
        if let Some(css) = css.filter(|css| css.to_lowercase().contains("</style")) {
            self.error(css.position, "`css` must contain styles alone, without <style> tags");
        }
        css.map(|css| css.value.clone()).unwrap_or_default()
    }

    pub fn image_url(&mut self, id: &YamlString) -> Option<String> {
        let url =
            self.files.get(&id.value).filter(|file| file.media_type().starts_with("image/")).map(data_url);
        if url.is_none() && !self.is_standalone_group() {
            self.unknown("image file", id, self.source.files.iter().map(|file| file.id.as_str()));
        }
        self.has_own_styles = true;
        url
    }

    /// An error in a repository group is reported where the form uses the group.
    pub fn at_use_site(&self, error: Diagnostic) -> Diagnostic {
        let Some((item, position)) = &self.repository_use else { return error };
        let message =
            format!("in the repository's `{item}`, line {}: {}", error.position.line, error.message);
        Diagnostic { position: *position, message, ..error }
    }

    pub fn report(&mut self, error: Diagnostic) {
        self.diagnostics.push(self.at_use_site(error));
    }

    pub fn error(&mut self, position: Position, message: impl Into<String>) {
        self.report(Diagnostic::error(position, message));
    }

    pub fn unknown<'k>(&mut self, noun: &str, name: &YamlString, known: impl IntoIterator<Item = &'k str>) {
        let message = format!("there is no {noun} `{}`", excerpt(name));
        self.report(Diagnostic::error(name.position, message).suggest(name, known));
    }

    /// Whether pages and files are missing only because a repository group is checked by itself.
    pub fn is_standalone_group(&self) -> bool {
        self.source.pages.is_empty()
    }

    pub fn check_id(&mut self, id: &YamlString) {
        let is_valid = id.len() <= MAX_NAME_BYTES
            && id.starts_with(|c: char| c.is_ascii_alphanumeric())
            && id.chars().all(|c| c.is_ascii_alphanumeric() || "_-".contains(c));
        if !is_valid {
            let rule = "a-z, A-Z, 0-9, `_` and `-`, and starts with a letter or a digit";
            self.error(id.position, format!("an id has up to {MAX_NAME_BYTES} of {rule}"));
        }
    }

    pub fn refer_to_field(&mut self, name: &str, position: Position) {
        let error =
            self.at_use_site(Diagnostic::error(position, format!("there is no field `{}`", excerpt(name))));
        self.references.push(Reference { name: name.to_owned(), row: self.row_prefix(), error });
    }

    pub fn row_prefix(&self) -> Option<Arc<str>> {
        self.row.as_ref().map(|row| row.prefix.clone())
    }

    /// The field that a name means in the row with this prefix.
    pub fn field_named(&self, name: &str, row: Option<&str>) -> Option<&DeclaredField> {
        row.and_then(|prefix| self.fields.get(&format!("{prefix}{name}"))).or_else(|| self.fields.get(name))
    }

    /// The value of a key that must be 1 or more.
    pub fn positive<T: Copy + Into<i64>>(&mut self, number: Option<&Located<Number<T>>>) -> Option<i64> {
        let value = number?.0.into();
        if value == 0 {
            self.error(number?.position, "this must be 1 or more");
        }
        Some(value)
    }

    pub fn item(&mut self, kind: ItemKind, name: &YamlString) -> Option<&'a ItemBody> {
        let repository = self.repository;
        let found = repository.get(kind, name);
        if found.is_none() {
            let built_in =
                FieldKind::ALL.map(|(name, _)| name).into_iter().filter(|_| kind == ItemKind::FieldType);
            let noun = if kind == ItemKind::FieldType {
                kind.noun().into()
            } else {
                format!("repository {}", kind.noun())
            };
            self.unknown(&noun, name, repository.of_kind(kind).map(|(name, _)| name).chain(built_in));
        }
        self.uses.insert(name.value.clone());
        found
    }
}

/// A template that renders exactly this text.
pub fn literal(text: &str) -> Template {
    Template(Snippet::new(escape_braces(text), Position::START))
}

/// Keeps the place of an element that has an error, for the designer's canvas.
pub fn empty_element() -> Element {
    Element { condition: None, content: ElementContent::Text(literal("")) }
}

pub fn data_url(file: &File) -> String {
    format!("data:{};base64,{}", file.media_type().replace(' ', ""), BASE64_STANDARD.encode(&file.content))
}

/// Each has a warning with the position and, in a repository group, the message prefix.
pub enum DeferredWarning {
    /// With the prefix of its row.
    Comparison(Comparison, Option<Arc<str>>, Diagnostic),
    /// A variable in arithmetic, with the prefix of its row.
    Operand(String, Option<Arc<str>>, Diagnostic),
    /// A word in single braces.
    Placeholder(String, Diagnostic),
}
