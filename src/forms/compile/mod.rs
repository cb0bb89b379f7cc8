//! From a definition to a checked form. Every mistake is found here, at its line.

mod buttons;
mod fields;
mod groups;
mod outputs;
mod pages;
mod scripts;
mod warnings;

use std::collections::{BTreeMap, BTreeSet};

use base64::{Engine, prelude::BASE64_STANDARD};
use minijinja::Value;

use super::{
    answer::{File, file_name},
    code::{BUILT_IN, Snippet},
    definition::{
        FileDefinition, FormDefinition, GroupDefinition, ItemKind, YamlString, {self},
    },
    messages::Messages,
    model::{FieldKind, Form, Subform},
    repository::{ItemBody, Repository},
};
use crate::text::{Diagnostic, Diagnostics, Position, excerpt, yaml::Positioned};

const DEFAULT_SESSION_MINUTES: u32 = 240;
const MAX_NAME_BYTES: usize = 64;

/// What the operator has set up. A form can name these and nothing else.
#[derive(Clone, Debug, Default)]
pub struct Capabilities {
    pub can_send_mail: bool,
    pub databases: Vec<String>,
    pub endpoints: Vec<String>,
    /// Only a warning depends on these.
    pub forms: Vec<String>,
}

pub struct CompiledForm {
    /// `None` if there is an error.
    pub form: Option<Form>,
    pub diagnostics: Diagnostics,
}

/// A field as the whole form knows it.
struct DeclaredField {
    kinds: Vec<FieldKind>,
    label: Option<Snippet>,
    /// The values that it can have. Empty if it can have any.
    options: Vec<String>,
    /// The repository item and the place where it is written. Shortcuts lead to the same place.
    source: (Option<String>, Position),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Syntax {
    Expression,
    Template,
}

struct Compiler<'a> {
    source: &'a FormDefinition,
    repository: &'a Repository,
    /// `None` where they are unknown, and so are not checked.
    capabilities: Option<&'a Capabilities>,
    messages: Messages,
    diagnostics: Diagnostics,
    files: BTreeMap<String, File>,
    fields: BTreeMap<String, DeclaredField>,
    /// Names that must turn out to be fields, each with the mistake if it does not.
    references: Vec<(String, Diagnostic)>,
    /// What code expects of the fields, which are not all known yet.
    deferred_warnings: Vec<warnings::DeferredWarning>,
    /// The repository group being compiled, and the `use` in the form that its mistakes are shown at.
    repository_use: Option<(String, Position)>,
    functions: BTreeMap<String, String>,
    uses: BTreeSet<String>,
    /// Those of the current page, each with its place.
    subforms: Vec<(Subform, Position)>,
    is_output_page: bool,
    uses_today: bool,
    /// Groups and elements so far, which shortcuts can multiply.
    parts: usize,
}

pub fn compile(text: &str, repository: &Repository, capabilities: Option<&Capabilities>) -> CompiledForm {
    match definition::parse(text) {
        Ok(source) => Compiler::new(&source, repository, capabilities).form(),
        Err(error) => CompiledForm { form: None, diagnostics: error.into() },
    }
}

/// The mistakes that a repository group has in any form. It may refer to what only a form has.
pub fn check_group(group: &Positioned<GroupDefinition>, repository: &Repository) -> Diagnostics {
    let source = FormDefinition::default();
    let mut compiler = Compiler::new(&source, repository, None);
    compiler.group(group, 0);
    compiler.diagnostics
}

impl<'a> Compiler<'a> {
    fn new(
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
            parts: 0,
        }
    }

    fn form(mut self) -> CompiledForm {
        let source = self.source;
        self.files = source.files.iter().map(|file| (file.id.value.clone(), self.file(file))).collect();
        let (pages, output_pages) = self.pages();
        let embed_origins = source.embed_origins.iter().filter_map(|origin| self.origin(origin)).collect();
        let css = self.css(source.css.as_ref());
        let zeros = [
            source.session_minutes.as_ref().filter(|minutes| minutes.0 == 0).map(|zero| zero.position),
            source.retention_days.as_ref().filter(|days| days.0 == 0).map(|zero| zero.position),
        ];
        for position in zeros.into_iter().flatten() {
            self.error(position, "this must be 1 or more");
        }
        for (name, error) in std::mem::take(&mut self.references) {
            if !self.fields.contains_key(&name) {
                self.diagnostics.push(error.suggest(&name, self.fields.keys().map(String::as_str)));
            }
        }
        self.check_deferred_warnings();
        self.check_flow(&pages);
        let names_of = |kind| {
            self.fields
                .iter()
                .filter(move |(_, field)| field.kinds.contains(&kind))
                .map(|(name, _)| name.clone())
        };
        let form = Form {
            title: source.title.clone(),
            storage: source.storage,
            session_seconds: 60
                * i64::from(
                    source.session_minutes.as_ref().map_or(DEFAULT_SESSION_MINUTES, |minutes| minutes.0),
                ),
            file_urls: Value::from_pairs(self.files.iter().map(|(id, file)| (id.as_str(), data_url(file)))),
            number_fields: names_of(FieldKind::Number).collect(),
            date_fields: names_of(FieldKind::Date).chain(["_today".into()]).collect(),
            uses_today: self.uses_today,
            messages: self.messages,
            files: self.files,
            functions: self.functions,
            uses: self.uses,
            embed_origins,
            css,
            pages,
            output_pages,
        };
        CompiledForm { form: (!self.diagnostics.has_errors()).then_some(form), diagnostics: self.diagnostics }
    }

    fn file(&mut self, file: &FileDefinition) -> File {
        let content = match (&file.text, &file.base64) {
            (Some(text), None) => Ok(text.clone().into_bytes()),
            (None, Some(encoded)) => BASE64_STANDARD
                .decode(encoded.split_whitespace().collect::<String>())
                .map_err(|_| Diagnostic::error(encoded.position, "this is not Base64")),
            _ => Err(Diagnostic::error(file.id.position, "a file has either `text` or `base64`")),
        };
        let content = content.map_err(|error| self.report(error));
        File { name: file_name(&file.name), content: content.unwrap_or_default() }
    }

    fn origin(&mut self, text: &YamlString) -> Option<String> {
        let is_plain =
            |origin: &String| origin.bytes().all(|c| c.is_ascii_alphanumeric() || b":/.-*[]".contains(&c));
        let url =
            url::Url::parse(text).ok().filter(|url| url.path() == "/" && url.scheme().starts_with("http"));
        let origin = url.map(|url| url.origin().ascii_serialization()).filter(is_plain);
        if origin.is_none() {
            self.error(text.position, "write an origin such as https://www.example.org");
        }
        origin
    }

    fn css(&mut self, css: Option<&YamlString>) -> String {
        if let Some(css) = css.filter(|css| css.to_lowercase().contains("</style")) {
            self.error(css.position, "`css` holds styles alone, without <style> tags");
        }
        css.map(|css| css.value.clone()).unwrap_or_default()
    }

    /// A mistake in a repository group is shown where the form uses the group.
    fn placed(&self, error: Diagnostic) -> Diagnostic {
        let Some((item, position)) = &self.repository_use else { return error };
        let message =
            format!("in the repository's `{item}`, line {}: {}", error.position.line, error.message);
        Diagnostic { position: *position, message, ..error }
    }

    fn report(&mut self, error: Diagnostic) {
        self.diagnostics.push(self.placed(error));
    }

    fn error(&mut self, position: Position, message: impl Into<String>) {
        self.report(Diagnostic::error(position, message));
    }

    fn unknown<'k>(&mut self, noun: &str, name: &YamlString, known: impl IntoIterator<Item = &'k str>) {
        let message = format!("there is no {noun} `{}`", excerpt(name));
        self.report(Diagnostic::error(name.position, message).suggest(name, known));
    }

    /// Whether pages and files are missing only because a repository group is checked by itself.
    fn lacks_form(&self) -> bool {
        self.source.pages.is_empty()
    }

    fn check_id(&mut self, id: &YamlString) {
        let is_valid = id.len() <= MAX_NAME_BYTES
            && id.starts_with(|c: char| c.is_ascii_alphanumeric())
            && id.chars().all(|c| c.is_ascii_alphanumeric() || "_-".contains(c));
        if !is_valid {
            let rule = "a-z, A-Z, 0-9, `_` and `-`, and starts with a letter or a digit";
            self.error(id.position, format!("an id has up to {MAX_NAME_BYTES} of {rule}"));
        }
    }

    fn refer_to_field(&mut self, name: &str, position: Position) {
        let error =
            self.placed(Diagnostic::error(position, format!("there is no field `{}`", excerpt(name))));
        self.references.push((name.to_owned(), error));
    }

    fn item(&mut self, kind: ItemKind, name: &YamlString) -> Option<&'a ItemBody> {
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

    fn expression(&mut self, text: &YamlString) -> Snippet {
        self.code(Snippet { source: text.value.clone(), position: text.position }, Syntax::Expression)
    }

    fn template(&mut self, text: &YamlString) -> Snippet {
        self.code(Snippet { source: text.value.clone(), position: text.position }, Syntax::Template)
    }

    fn code(&mut self, mut code: Snippet, syntax: Syntax) -> Snippet {
        match if syntax == Syntax::Expression { code.check_expression() } else { code.check_template() } {
            Ok(variables) => {
                self.uses_today |= variables.contains("_today");
                self.defer_warnings(&code, syntax, &variables);
                for name in variables.iter().filter(|name| !BUILT_IN.contains(&name.as_str())) {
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

/// A template that gives exactly this text.
fn literal(text: &str) -> Snippet {
    Snippet { source: text.replace('{', "{{ '{' }}"), position: Position::START }
}

fn data_url(file: &File) -> String {
    format!("data:{};base64,{}", file.media_type().replace(' ', ""), BASE64_STANDARD.encode(&file.content))
}
