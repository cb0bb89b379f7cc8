//! A page or an output page of an unsaved definition, with made-up answers before it.

use super::{
    Forms,
    answer::{Answer, TICKED},
    compile::Compiled,
    definition::Format,
    flow::Remarks,
    model::{DONE, Field, FieldKind, Form},
    parcel::Document,
    post::Post,
    render::{self, Frame},
    sheet::Progress,
    visit::Visit,
};
use crate::{
    failure::Result,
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
        let Compiled { form, diagnostics } = self.check_form(text).await?;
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
        let trail = self.pages.iter().take(passed + 1).cloned().collect();
        let mut visit = Visit { id: "0".repeat(32), trail, ..Visit::default() };
        for (index, page) in form.pages.iter().enumerate() {
            for field in page.fields() {
                let own = given.all(&field.name).next().map(|_| field.read(given.all(&field.name)));
                let answer = own.or_else(|| made_up(field).filter(|_| index < passed));
                visit.preloaded.extend(answer.map(|answer| (field.name.clone(), answer)));
            }
        }
        let mut progress = Progress::of(form, &visit);
        if let Some(page) = output_page {
            self.document = render::document(wanted, &mut progress);
            let source = self.document.as_ref().map(Document::source);
            *if matches!(page.format, Format::Html | Format::Pdf) {
                &mut self.html
            } else {
                &mut self.text
            } = source;
        } else {
            let frame = Frame {
                name: "",
                visit: &visit,
                nonce: "",
                remarks: &Remarks::default(),
                snapshot: None,
                max_upload_bytes,
            };
            self.html = Some(render::page(&progress, &frame));
        }
        self.page = Some(output_page.map_or(visit.page(), |page| &page.id).to_owned());
        // They depend on the answers, so they do not stop the text from being saved.
        let problems = progress.scope.take_problems().into_iter();
        self.diagnostics
            .extend(problems.map(|problem| Diagnostic { severity: Severity::Warning, ..problem }));
    }
}

fn made_up(field: &Field) -> Option<Answer> {
    let value = match (field.options.first(), &field.rules.min, field.kind) {
        _ if field.input.is_some() || field.default.is_some() => return None,
        (Some((first, _)), ..) => first.clone(),
        (_, Some(min), _) => min.text.clone(),
        (.., FieldKind::Number) => "2".into(),
        (.., FieldKind::Date) => jiff::ZonedDateTime::now().date().to_string(),
        (.., FieldKind::Email) => "name@example.org".into(),
        (.., FieldKind::Checkbox) => TICKED.into(),
        _ => format!("[{}]", field.name),
    };
    Some(field.read([value.as_str()]))
}
