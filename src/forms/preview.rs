//! Previews a page or an output page of an unsaved definition, with sample answers for earlier pages.

use std::sync::Arc;

use super::{
    catalog::Catalog,
    data::{DataReader, PageContext},
    definition::{CompiledForm, DONE, Field, FieldKind, Form, OutputFormat, compile_variant},
    locale::FormLanguage,
    render::{self, RenderContext},
    session::{Evaluation, Feedback, FormSession},
    template::DatabaseValues,
    values::{Answer, CHECKED, Document, File, Post},
};
use crate::{
    clock,
    error::{Error, Result},
    pdf::Converter,
    text::{Diagnostic, Diagnostics, Severity},
    typo3::Origin,
};

#[derive(Default)]
pub struct Preview {
    pub diagnostics: Diagnostics,
    pub languages: Vec<FormLanguage>,
    pub pages: Vec<String>,
    pub output_pages: Vec<String>,
    /// The id of the page that is shown.
    pub page: Option<String>,
    pub html: Option<String>,
    /// For an output page of text or XML.
    pub text: Option<String>,
    document: Option<Document>,
}

pub struct Previewer {
    catalog: Arc<Catalog>,
    data: Arc<DataReader>,
    pdfs: Arc<Converter>,
    max_upload_bytes: usize,
}

impl Previewer {
    pub fn new(
        catalog: Arc<Catalog>,
        data: Arc<DataReader>,
        pdfs: Arc<Converter>,
        max_upload_bytes: usize,
    ) -> Self {
        Self { catalog, data, pdfs, max_upload_bytes }
    }

    /// An output page as a visitor would get it.
    pub async fn file(&self, preview: &Preview) -> Result<Option<File>> {
        let Some(document) = &preview.document else { return Ok(None) };
        document.to_file(&self.pdfs).await.map(Some)
    }

    /// Shows the first page unless `page` is the id of another.
    pub async fn preview(
        &self,
        text: &str,
        page: Option<&str>,
        language: Option<FormLanguage>,
        answers: &Post,
    ) -> Result<Preview> {
        let CompiledForm { form, diagnostics } = self.catalog.check_form(text).await?;
        let Some(mut form) = form else { return Ok(Preview { diagnostics, ..Preview::default() }) };
        let origin = &Origin::default();
        let language = language.filter(|it| form.languages.contains(it) && *it != form.language());
        let context = PageContext {
            origin,
            language: self.data.pages.id_of(language.unwrap_or(form.language()), origin),
        };
        let lists = self.data.option_lists(&form, context).await?;
        if language.is_some() || !lists.is_empty() {
            form = compile_variant(text, &self.catalog.repository().await?, language, &lists)
                .map_err(Error::internal)?;
        }
        let show = |values: &_| {
            let mut preview = Preview { diagnostics: diagnostics.clone(), ..Preview::default() };
            preview.show(&form, page.unwrap_or_default(), answers, values, self.max_upload_bytes);
            preview
        };
        self.data.resolve(context, Arc::default(), show).await
    }
}

impl Preview {
    fn show(
        &mut self,
        form: &Form,
        wanted: &str,
        given: &Post,
        values: &Arc<DatabaseValues>,
        max_upload_bytes: usize,
    ) {
        self.languages.clone_from(&form.languages);
        self.pages = form.pages.iter().map(|page| page.id.clone()).filter(|id| id != DONE).collect();
        self.output_pages = form.output_pages.iter().map(|page| page.id.clone()).collect();
        let output_page = form.output_page(wanted);
        let passed =
            if output_page.is_some() { self.pages.len() } else { form.index_of(wanted).unwrap_or(0) };
        let history = self.pages.iter().take(passed + 1).cloned().collect();
        let mut session = FormSession {
            id: "0".repeat(32),
            history,
            database_values: values.clone(),
            ..FormSession::default()
        };
        for (index, page) in form.pages.iter().enumerate() {
            for field in page.fields() {
                let own = given.has(&field.name).then(|| field.read(given.all(&field.name)));
                let answer = own.or_else(|| sample_answer(field).filter(|_| index < passed));
                session.preloaded.extend(answer.map(|answer| (field.name.clone(), answer)));
            }
        }
        let mut evaluation = Evaluation::of(form, &session);
        if let Some(page) = output_page {
            self.document = render::document(wanted, &mut evaluation);
            let source = self.document.as_ref().map(Document::source);
            match page.format {
                OutputFormat::Html | OutputFormat::Pdf => self.html = source,
                OutputFormat::Text | OutputFormat::Xml => self.text = source,
            }
        } else {
            let context = RenderContext {
                name: "",
                session: &session,
                nonce: "",
                feedback: &Feedback::default(),
                page_state: None,
                max_upload_bytes,
            };
            self.html = Some(render::page(&evaluation, &context).into_string());
        }
        self.page = Some(output_page.map_or(session.page(), |page| &page.id).to_owned());
        // These errors depend on the answers, so they do not stop the definition from being saved.
        let errors = evaluation.scope.take_errors().into_iter();
        self.diagnostics.extend(errors.map(|error| Diagnostic { severity: Severity::Warning, ..error }));
    }
}

fn sample_answer(field: &Field) -> Option<Answer> {
    let value = match (field.options.first(), &field.rules.min, field.kind) {
        _ if field.input.is_some() || field.default.is_some() => return None,
        (Some((first, _)), ..) => first.clone(),
        (_, Some(min), _) => min.text.clone(),
        (.., FieldKind::Number) => "2".into(),
        (.., FieldKind::Date) => clock::today(),
        (.., FieldKind::Email) => "name@example.org".into(),
        (.., FieldKind::Checkbox) => CHECKED.into(),
        (.., FieldKind::Time) => "14:30".into(),
        _ => format!("[{}]", field.short_name()),
    };
    Some(field.read([value.as_str()]))
}
