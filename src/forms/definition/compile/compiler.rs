//! The state of one compilation, and the helpers that all its steps use.

use std::collections::{BTreeMap, BTreeSet};

use base64::{Engine, prelude::BASE64_STANDARD};

use crate::{
    forms::{
        definition::{
            model::{FieldKind, Subform},
            repository::{ItemBody, Repository},
            source::{FormDefinition, ItemKind, YamlString},
        },
        locale::Messages,
        template::{BUILT_IN_VARIABLES, Comparison, Expression, Snippet, Template},
        values::File,
    },
    text::{Diagnostic, Diagnostics, Position, excerpt},
};

pub const MAX_NAME_BYTES: usize = 64;

/// What the operator has configured. A form can refer only to these.
#[derive(Clone, Debug, Default)]
pub struct Capabilities {
    pub can_send_mail: bool,
    pub databases: Vec<String>,
    pub endpoints: Vec<String>,
    /// Only a warning depends on these.
    pub forms: Vec<String>,
}

/// What is known about a field across the whole form.
pub struct DeclaredField {
    pub kinds: Vec<FieldKind>,
    pub label: Option<Template>,
    /// The allowed values. Empty if any value is allowed.
    pub options: Vec<String>,
    /// The repository item and position that define it. Shortcuts resolve to the same position.
    pub source: (Option<String>, Position),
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
    /// Names that must be fields, each with the error to report otherwise.
    pub references: Vec<(String, Diagnostic)>,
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
    ) -> Self {
        Self {
            source,
            repository,
            capabilities,
            messages: Messages { language: source.language, replaced: source.messages.clone() },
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
        self.references.push((name.to_owned(), error));
    }

    pub fn item(&mut self, kind: ItemKind, name: &YamlString) -> Option<&'a ItemBody> {
        let repository = self.repository;
        let found = repository.of_kind(kind).find(|(known, _)| *known == name.value);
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
        found.map(|(_, body)| body)
    }

    pub fn expression(&mut self, text: &YamlString) -> Expression {
        Expression(self.check_snippet(
            Snippet { source: text.value.clone(), position: text.position },
            Syntax::Expression,
        ))
    }

    pub fn template(&mut self, text: &YamlString) -> Template {
        Template(
            self.check_snippet(
                Snippet { source: text.value.clone(), position: text.position },
                Syntax::Template,
            ),
        )
    }

    pub fn check_snippet(&mut self, mut code: Snippet, syntax: Syntax) -> Snippet {
        match if syntax == Syntax::Expression { code.check_expression() } else { code.check_template() } {
            Ok(variables) => {
                self.uses_today |= variables.contains("_today");
                self.defer_warnings(&code, syntax, &variables);
                for name in variables.iter().filter(|name| !BUILT_IN_VARIABLES.contains(&name.as_str())) {
                    let line = code.source.lines().position(|line| line.contains(name.as_str()));
                    self.refer_to_field(name, code.position_of_line(line.unwrap_or(0)));
                }
            }
            Err(error) => self.report(error),
        }
        code.position = self.repository_use.as_ref().map_or(code.position, |(_, position)| *position);
        code
    }
}

/// A template that renders exactly this text.
pub fn literal(text: &str) -> Template {
    Template(Snippet { source: text.replace('{', "{{ '{' }}"), position: Position::START })
}

pub fn data_url(file: &File) -> String {
    format!("data:{};base64,{}", file.media_type().replace(' ', ""), BASE64_STANDARD.encode(&file.content))
}

/// Each has a warning with the position and, in a repository group, the message prefix.
pub enum DeferredWarning {
    Comparison(Comparison, Diagnostic),
    /// A word in single braces.
    Placeholder(String, Diagnostic),
}
