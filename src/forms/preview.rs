//! A page or an output page of an unsaved definition, with made-up answers before it.

use super::{
    Forms,
    answer::{Answer, CHECKED},
    compile::CompiledForm,
    definition::OutputFormat,
    evaluation::Evaluation,
    flow::Feedback,
    message::Document,
    model::{DONE, Field, FieldKind, Form},
    post::Post,
    render::{
        RenderContext, {self},
    },
    session::FormSession,
};
use crate::{
    error::Result,
    text::{Diagnostic, Diagnostics, Severity},
};

#[derive(Default)]
pub struct Preview {
    pub diagnostics: Diagnostics,
    pub pages: Vec<String>,
    pub output_pages: Vec<String>,
    /// The id of the one that is shown.
    pub page: Option<String>,
    pub html: Option<String>,
    /// For an output page of text or XML.
    pub text: Option<String>,
    pub document: Option<Document>,
}

impl Forms {
    /// Shows the first page unless `page` is the id of another.
    pub async fn preview(&self, text: &str, page: Option<&str>, answers: &Post) -> Result<Preview> {
        let CompiledForm { form, diagnostics } = self.check_form(text).await?;
        let mut preview = Preview { diagnostics, ..Preview::default() };
        if let Some(form) = form {
            preview.show(&form, page.unwrap_or_default(), answers, self.limits.max_upload_bytes);
        }
        Ok(preview)
    }
}

impl Preview {
    fn show(&mut self, form: &Form, wanted: &str, given: &Post, max_upload_bytes: usize) {
        self.pages = form.pages.iter().map(|page| page.id.clone()).filter(|id| id != DONE).collect();
        self.output_pages = form.output_pages.iter().map(|page| page.id.clone()).collect();
        let output_page = form.output_page(wanted);
        let passed =
            if output_page.is_some() { self.pages.len() } else { form.index_of(wanted).unwrap_or(0) };
        let history = self.pages.iter().take(passed + 1).cloned().collect();
        let mut session = FormSession { id: "0".repeat(32), history, ..FormSession::default() };
        for (index, page) in form.pages.iter().enumerate() {
            for field in page.fields() {
                let own = given.all(&field.name).next().map(|_| field.read(given.all(&field.name)));
                let answer = own.or_else(|| sample_answer(field).filter(|_| index < passed));
                session.preloaded.extend(answer.map(|answer| (field.name.clone(), answer)));
            }
        }
        let mut evaluation = Evaluation::of(form, &session);
        if let Some(page) = output_page {
            self.document = render::document(wanted, &mut evaluation);
            let source = self.document.as_ref().map(Document::source);
            *if matches!(page.format, OutputFormat::Html | OutputFormat::Pdf) {
                &mut self.html
            } else {
                &mut self.text
            } = source;
        } else {
            let context = RenderContext {
                name: "",
                session: &session,
                nonce: "",
                feedback: &Feedback::default(),
                page_state: None,
                max_upload_bytes,
            };
            self.html = Some(render::page(&evaluation, &context));
        }
        self.page = Some(output_page.map_or(session.page(), |page| &page.id).to_owned());
        // They depend on the answers, so they do not stop the text from being saved.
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
        (.., FieldKind::Date) => jiff::ZonedDateTime::now().date().to_string(),
        (.., FieldKind::Email) => "name@example.org".into(),
        (.., FieldKind::Checkbox) => CHECKED.into(),
        _ => format!("[{}]", field.name),
    };
    Some(field.read([value.as_str()]))
}
