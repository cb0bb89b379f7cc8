//! Previews a page or an output page, with sample answers for earlier pages.

use std::sync::Arc;

use super::{samples::sample_session, service::Previewer};
use crate::{
    error::Result,
    forms::{
        definition::{CompiledForm, DONE, Form, OutputFormat},
        locale::FormLanguage,
        render::{self, RenderContext},
        session::{Evaluation, Feedback},
        template::DatabaseValues,
        values::{Document, Post},
    },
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
    pub document: Option<Document>,
}

impl Previewer {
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
        if language.is_some_and(|it| it != form.language()) || !form.option_sources.is_empty() {
            form = self.compile(text, language).await?;
        }
        let show = |values: &_| {
            let mut preview = Preview { diagnostics: diagnostics.clone(), ..Preview::default() };
            preview.show(&form, page.unwrap_or_default(), answers, values, self.max_upload_bytes);
            preview
        };
        self.data.resolve(self.data.page_context(&form, &Origin::default()), Arc::default(), show).await
    }
}

impl Preview {
    pub(super) fn show(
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
        let session = sample_session(form, passed, given, values);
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
