//! The compiler's entry points, and the top-level keys of a form.

use std::{collections::BTreeMap, mem::take, sync::LazyLock};

use base64::{Engine, prelude::BASE64_STANDARD};
use minijinja::Value;

use super::compiler::{Capabilities, Compiler, Reference, data_url};
use crate::{
    clock::DAY_SECONDS,
    forms::{
        definition::{
            model::{FieldKind, Form, FormPage, OptionLists},
            repository::Repository,
            source::{FileDefinition, FormDefinition, GroupDefinition, Theme, YamlString, parse_definition},
        },
        locale::FormLanguage,
        template::Texts,
        values::{File, file_name},
    },
    text::{Diagnostic, Diagnostics, yaml::Located},
};

const DEFAULT_SESSION_MINUTES: i64 = 240;
const DEFAULT_CONTINUE_DAYS: i64 = 14;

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
    let source: FormDefinition = match parse_definition(text) {
        Ok(source) => source,
        Err(error) => return CompiledForm { form: None, diagnostics: error.into() },
    };
    let compile =
        |language| Compiler::new(&source, repository, capabilities, language, &OptionLists::new()).form();
    let CompiledForm { form, mut diagnostics } = compile(source.language);
    // An error in the form itself would be reported again for each translation.
    for language in languages_of(&source).into_iter().skip(1).filter(|_| form.is_some()) {
        diagnostics.extend(compile(language).diagnostics);
    }
    CompiledForm { form: form.filter(|_| !diagnostics.has_errors()), diagnostics }
}

/// A stored form as a visitor gets it: in one of its languages, and with the options that its sources have.
pub fn compile_variant(
    text: &str,
    repository: &Repository,
    language: Option<FormLanguage>,
    lists: &OptionLists,
) -> Result<Form, String> {
    let source: FormDefinition = parse_definition(text).map_err(|error| error.to_string())?;
    let compile = |language| {
        let CompiledForm { form, diagnostics } =
            Compiler::new(&source, repository, None, language, lists).form();
        form.ok_or_else(|| diagnostics.first_error().map(ToString::to_string).unwrap_or_default())
    };
    let language = language.filter(|it| source.translations.contains_key(it)).unwrap_or(source.language);
    let mut mails = source.pages.iter().flat_map(|page| &page.outputs).filter_map(|it| it.email.as_ref());
    let needs_original = language != source.language && mails.any(|mail| mail.translate == Some(false));
    let original = needs_original.then(|| compile(source.language)).transpose()?;
    Ok(Form { original: original.map(Box::new), ..compile(language)? })
}

/// The errors that a repository group has in any form. It may refer to names that only a form defines.
pub fn check_group(group: &Located<GroupDefinition>, repository: &Repository) -> Diagnostics {
    check_alone(repository, |compiler| drop(compiler.group(group, 0)))
}

/// An expression may call others. It sees only its parameters, since a variable of the caller could hide a field.
pub fn check_expression_item(
    code: &YamlString,
    parameters: &[String],
    repository: &Repository,
) -> Diagnostics {
    check_alone(repository, |compiler| {
        compiler.expression(code);
        for Reference { name, error, .. } in take(&mut compiler.references) {
            if !parameters.contains(&name) {
                compiler.error(
                    error.position,
                    format!("`{name}` is not one of the `parameters`, or another expression"),
                );
            }
        }
    })
}

fn check_alone<'a>(repository: &'a Repository, check: impl FnOnce(&mut Compiler<'a>)) -> Diagnostics {
    static NO_FORM: LazyLock<(FormDefinition, OptionLists)> = LazyLock::new(Default::default);
    let mut compiler = Compiler::new(&NO_FORM.0, repository, None, FormLanguage::default(), &NO_FORM.1);
    check(&mut compiler);
    compiler.diagnostics
}

fn languages_of(source: &FormDefinition) -> Vec<FormLanguage> {
    let others = source.translations.keys().copied().filter(|language| *language != source.language);
    [source.language].into_iter().chain(others).collect()
}

/// For the filter `label`. A field in a repeating group goes by its short name.
fn option_labels(pages: &[FormPage]) -> BTreeMap<String, BTreeMap<String, String>> {
    let mut labels = BTreeMap::<_, BTreeMap<_, _>>::new();
    for field in pages.iter().flat_map(FormPage::fields).filter(|field| field.has_options()) {
        labels.entry(field.short_name().to_owned()).or_default().extend(field.options.iter().cloned());
    }
    labels
}

impl Compiler<'_> {
    fn form(mut self) -> CompiledForm {
        let form = self.form_despite_errors();
        CompiledForm { form: (!self.diagnostics.has_errors()).then_some(form), diagnostics: self.diagnostics }
    }

    pub(super) fn form_despite_errors(&mut self) -> Form {
        let source = self.source;
        let title = self.translator.text(&source.title);
        self.files = source.files.iter().map(|file| (file.id.value.clone(), self.file(file))).collect();
        let logo = source.logo.as_ref().and_then(|id| self.image_url(id));
        let (pages, output_pages) = self.pages();
        let embed_origins: Vec<_> =
            source.embed_origins.iter().filter_map(|origin| self.origin(origin)).collect();
        let css = self.css(source.css.as_ref());
        let availability = self.availability();
        let session_minutes =
            self.positive(source.session_minutes.as_ref()).unwrap_or(DEFAULT_SESSION_MINUTES);
        let continue_days = self.positive(source.continue_days.as_ref()).unwrap_or(DEFAULT_CONTINUE_DAYS);
        self.positive(source.retention_days.as_ref());
        self.check_references();
        self.check_deferred_warnings();
        self.check_flow(&pages);
        // The labels that a database gives can be translated too.
        if self.option_sources.is_empty() {
            self.diagnostics.extend(self.translator.unused());
        }
        let may_assume_light = self.has_own_styles || !css.is_empty() || !embed_origins.is_empty();
        let names_of = |kind| {
            self.fields
                .iter()
                .filter(move |(_, field)| field.kinds.contains(&kind))
                .map(|(name, _)| name.clone())
        };
        Form {
            title,
            logo,
            languages: languages_of(source),
            texts: Texts { translations: self.translator.for_filter(), labels: option_labels(&pages) }.into(),
            original: None,
            availability,
            has_spam_check: source.spam_check,
            theme: source.theme.unwrap_or(if may_assume_light { Theme::Light } else { Theme::Auto }),
            continue_seconds: continue_days * DAY_SECONDS,
            storage: source.storage,
            session_seconds: 60 * session_minutes,
            file_urls: Value::from_pairs(self.files.iter().map(|(id, file)| (id.as_str(), data_url(file)))),
            number_fields: names_of(FieldKind::Number).collect(),
            date_fields: names_of(FieldKind::Date).chain(["_today".into()]).collect(),
            uses_today: self.uses_today,
            messages: take(&mut self.messages),
            files: take(&mut self.files),
            functions: take(&mut self.functions),
            uses: take(&mut self.uses),
            option_sources: take(&mut self.option_sources),
            embed_origins,
            css,
            pages,
            output_pages,
        }
    }

    fn check_references(&mut self) {
        for Reference { name, row, error } in take(&mut self.references) {
            if self.field_named(&name, row.as_deref()).is_some() {
                continue;
            }
            let in_row = format!(".1.{name}");
            self.diagnostics.push(match self.fields.keys().find_map(|known| known.strip_suffix(&in_row)) {
                Some(list) => {
                    error.hint(format!("outside its group, write {list}[0].{name}, or loop over {list}"))
                }
                None => error.suggest(&name, self.fields.keys().filter_map(|known| known.rsplit('.').next())),
            });
        }
    }

    fn file(&mut self, file: &FileDefinition) -> File {
        let content = match (&file.text, &file.base64) {
            (Some(text), None) => Ok(self.translator.text(text).into_bytes()),
            (None, Some(encoded)) => BASE64_STANDARD
                .decode(encoded.split_whitespace().collect::<String>())
                .map_err(|_| Diagnostic::error(encoded.position, "this is not Base64")),
            _ => Err(Diagnostic::error(file.id.position, "a file has either `text` or `base64`")),
        };
        let content = content.map_err(|error| self.report(error));
        File { name: file_name(&self.translator.text(&file.name)), content: content.unwrap_or_default() }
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
