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
    code::{BUILT_IN, Code},
    definition::{self, ItemKind, Text},
    model::{FieldKind, Form, Subform},
    repository::{Body, Repository},
    wording::Wording,
};
use crate::text::{Diagnostic, Diagnostics, Position, excerpt, yaml::At};

const DEFAULT_SESSION_MINUTES: u32 = 240;
const MAX_NAME_BYTES: usize = 64;

/// What the operator has set up. A form can name these and nothing else.
#[derive(Clone, Debug, Default)]
pub struct Facilities {
    pub can_send_mail: bool,
    pub databases: Vec<String>,
    pub endpoints: Vec<String>,
    /// Only a warning depends on these.
    pub forms: Vec<String>,
}

pub struct Compiled {
    /// `None` if there is an error.
    pub form: Option<Form>,
    pub diagnostics: Diagnostics,
}

/// A field as the whole form knows it.
struct Declared {
    kinds: Vec<FieldKind>,
    label: Option<Code>,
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
    source: &'a definition::Form,
    repository: &'a Repository,
    /// `None` where they are unknown, and so are not checked.
    facilities: Option<&'a Facilities>,
    wording: Wording,
    diagnostics: Diagnostics,
    files: BTreeMap<String, File>,
    fields: BTreeMap<String, Declared>,
    /// Names that must turn out to be fields, each with the mistake if it does not.
    references: Vec<(String, Diagnostic)>,
    /// What code expects of the fields, which are not all known yet.
    expectations: Vec<warnings::Expectation>,
    /// The repository group being compiled, and the `use` in the form that its mistakes are shown at.
    borrowed: Option<(String, Position)>,
    functions: BTreeMap<String, String>,
    uses: BTreeSet<String>,
    /// Those of the current page, each with its place.
    subforms: Vec<(Subform, Position)>,
    is_output_page: bool,
    uses_today: bool,
    /// Groups and elements so far, which shortcuts can multiply.
    parts: usize,
}

pub fn compile(text: &str, repository: &Repository, facilities: Option<&Facilities>) -> Compiled {
    match definition::parse(text) {
        Ok(source) => Compiler::new(&source, repository, facilities).form(),
        Err(mistake) => Compiled { form: None, diagnostics: mistake.into() },
    }
}

/// The mistakes that a repository group has in any form. It may refer to what only a form has.
pub fn check_group(group: &At<definition::Group>, repository: &Repository) -> Diagnostics {
    let source = definition::Form::default();
    let mut compiler = Compiler::new(&source, repository, None);
    compiler.group(group, 0);
    compiler.diagnostics
}

impl<'a> Compiler<'a> {
    fn new(
        source: &'a definition::Form,
        repository: &'a Repository,
        facilities: Option<&'a Facilities>,
    ) -> Self {
        Self {
            source,
            repository,
            facilities,
            wording: Wording { language: source.language, replaced: source.messages.clone() },
            diagnostics: Diagnostics::default(),
            files: BTreeMap::new(),
            fields: BTreeMap::new(),
            references: Vec::new(),
            borrowed: None,
            functions: BTreeMap::new(),
            uses: BTreeSet::new(),
            subforms: Vec::new(),
            is_output_page: false,
            uses_today: false,
            expectations: Vec::new(),
            parts: 0,
        }
    }

    fn form(mut self) -> Compiled {
        let source = self.source;
        self.files = source.files.iter().map(|file| (file.id.value.clone(), self.file(file))).collect();
        let (pages, output_pages) = self.pages();
        let embed_origins = source.embed_origins.iter().filter_map(|origin| self.origin(origin)).collect();
        let css = self.css(source.css.as_ref());
        let zeros = [
            source.session_minutes.as_ref().filter(|minutes| minutes.0 == 0).map(|zero| zero.position),
            source.retention_days.as_ref().filter(|days| days.0 == 0).map(|zero| zero.position),
        ];
        zeros.into_iter().flatten().for_each(|position| self.error(position, "this must be 1 or more"));
        for (name, mistake) in std::mem::take(&mut self.references) {
            if !self.fields.contains_key(&name) {
                self.diagnostics.push(mistake.suggest(&name, self.fields.keys().map(String::as_str)));
            }
        }
        self.check_expectations();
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
            wording: self.wording,
            files: self.files,
            functions: self.functions,
            uses: self.uses,
            embed_origins,
            css,
            pages,
            output_pages,
        };
        Compiled { form: (!self.diagnostics.has_errors()).then_some(form), diagnostics: self.diagnostics }
    }

    fn file(&mut self, file: &definition::File) -> File {
        let content = match (&file.text, &file.base64) {
            (Some(text), None) => Ok(text.clone().into_bytes()),
            (None, Some(encoded)) => BASE64_STANDARD
                .decode(encoded.split_whitespace().collect::<String>())
                .map_err(|_| Diagnostic::error(encoded.position, "this is not Base64")),
            _ => Err(Diagnostic::error(file.id.position, "a file has either `text` or `base64`")),
        };
        let content = content.map_err(|mistake| self.report(mistake));
        File { name: file_name(&file.name), content: content.unwrap_or_default() }
    }

    fn origin(&mut self, text: &Text) -> Option<String> {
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

    fn css(&mut self, css: Option<&Text>) -> String {
        if let Some(css) = css.filter(|css| css.to_lowercase().contains("</style")) {
            self.error(css.position, "`css` holds styles alone, without <style> tags");
        }
        css.map(|css| css.value.clone()).unwrap_or_default()
    }

    /// A mistake in a repository group is shown where the form uses the group.
    fn placed(&self, mistake: Diagnostic) -> Diagnostic {
        let Some((item, position)) = &self.borrowed else { return mistake };
        let message =
            format!("in the repository's `{item}`, line {}: {}", mistake.position.line, mistake.message);
        Diagnostic { position: *position, message, ..mistake }
    }

    fn report(&mut self, mistake: Diagnostic) {
        self.diagnostics.push(self.placed(mistake));
    }

    fn error(&mut self, position: Position, message: impl Into<String>) {
        self.report(Diagnostic::error(position, message));
    }

    fn unknown<'k>(&mut self, noun: &str, name: &Text, known: impl IntoIterator<Item = &'k str>) {
        let message = format!("there is no {noun} `{}`", excerpt(name));
        self.report(Diagnostic::error(name.position, message).suggest(name, known));
    }

    /// Whether pages and files are missing only because a repository group is checked by itself.
    fn lacks_form(&self) -> bool {
        self.source.pages.is_empty()
    }

    fn check_id(&mut self, id: &Text) {
        let is_valid = id.len() <= MAX_NAME_BYTES
            && id.starts_with(|c: char| c.is_ascii_alphanumeric())
            && id.chars().all(|c| c.is_ascii_alphanumeric() || "_-".contains(c));
        if !is_valid {
            let rule = "a-z, A-Z, 0-9, `_` and `-`, and starts with a letter or a digit";
            self.error(id.position, format!("an id has up to {MAX_NAME_BYTES} of {rule}"));
        }
    }

    fn refer_to_field(&mut self, name: &str, position: Position) {
        let mistake =
            self.placed(Diagnostic::error(position, format!("there is no field `{}`", excerpt(name))));
        self.references.push((name.to_owned(), mistake));
    }

    fn item(&mut self, kind: ItemKind, name: &Text) -> Option<&'a Body> {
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

    fn expression(&mut self, text: &Text) -> Code {
        self.code(Code { source: text.value.clone(), position: text.position }, Syntax::Expression)
    }

    fn template(&mut self, text: &Text) -> Code {
        self.code(Code { source: text.value.clone(), position: text.position }, Syntax::Template)
    }

    fn code(&mut self, mut code: Code, syntax: Syntax) -> Code {
        match if syntax == Syntax::Expression { code.check_expression() } else { code.check_template() } {
            Ok(variables) => {
                self.uses_today |= variables.contains("_today");
                self.note_expectations(&code, syntax, &variables);
                for name in variables.iter().filter(|name| !BUILT_IN.contains(&name.as_str())) {
                    let line = code.source.lines().position(|line| line.contains(name.as_str()));
                    self.refer_to_field(name, code.position_of_line(line.unwrap_or(0)));
                }
            }
            Err(mistake) => self.report(mistake),
        }
        code.position = self.borrowed.as_ref().map_or(code.position, |(_, position)| *position);
        code
    }
}

/// A template that gives exactly this text.
fn literal(text: &str) -> Code {
    Code { source: text.replace('{', "{{ '{' }}"), position: Position::START }
}

fn data_url(file: &File) -> String {
    format!("data:{};base64,{}", file.media_type().replace(' ', ""), BASE64_STANDARD.encode(&file.content))
}
