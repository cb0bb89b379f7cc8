//! The compiler's entry points, and the top-level keys of a form.

use base64::{Engine, prelude::BASE64_STANDARD};
use minijinja::Value;

use super::compiler::{Capabilities, Compiler, data_url};
use crate::{
    forms::{
        definition::{
            model::{FieldKind, Form},
            repository::Repository,
            source::{FileDefinition, FormDefinition, GroupDefinition, YamlString, parse_definition},
        },
        values::{File, file_name},
    },
    text::{Diagnostic, Diagnostics, yaml::Located},
};

const DEFAULT_SESSION_MINUTES: u32 = 240;

pub struct CompiledForm {
    /// `None` if there is an error.
    pub form: Option<Form>,
    pub diagnostics: Diagnostics,
}

pub fn compile_form(
    text: &str,
    repository: &Repository,
    capabilities: Option<&Capabilities>,
) -> CompiledForm {
    match parse_definition(text) {
        Ok(source) => Compiler::new(&source, repository, capabilities).form(),
        Err(error) => CompiledForm { form: None, diagnostics: error.into() },
    }
}

/// The errors that a repository group has in any form. It may refer to names that only a form defines.
pub fn check_group(group: &Located<GroupDefinition>, repository: &Repository) -> Diagnostics {
    let source = FormDefinition::default();
    let mut compiler = Compiler::new(&source, repository, None);
    compiler.group(group, 0);
    compiler.diagnostics
}

impl Compiler<'_> {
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
}
