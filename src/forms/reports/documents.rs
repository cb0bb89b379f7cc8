//! Makes the documents of a submission again, from its answers and the revision that was filled in.

use std::sync::Arc;

use jiff::tz::TimeZone;

use super::{labels::form_of_revision, service::Reports};
use crate::{
    clock,
    error::{Error, Result},
    forms::{
        definition::{Field, Form, FormPage, OptionLists, OutputAction, OutputFormat},
        render,
        session::{Evaluation, FormSession},
        submissions::{Submission, SubmissionContext, SubmittedAnswer},
        values::File,
    },
    typo3::Origin,
};

impl Reports {
    /// The ids of its output pages of the type `pdf`.
    pub async fn pdf_ids(&self, submission: &Submission) -> Result<Vec<String>> {
        let Some(context) = self.context_of(submission).await? else { return Ok(Vec::new()) };
        let form = self.catalog.form_at(&submission.form, context.version).await?;
        let pdfs = form.output_pages.iter().filter(|page| page.format == OutputFormat::Pdf);
        Ok(pdfs.map(|page| page.id.clone()).collect())
    }

    /// `id` is that of an output page.
    pub async fn document(&self, submission: &Submission, id: &str) -> Result<Option<File>> {
        let Some(SubmissionContext { version, language }) = self.context_of(submission).await? else {
            return Ok(None);
        };
        let plain = self.catalog.variant(&submission.form, version, language, &OptionLists::new()).await?;
        if plain.output_page(id).is_some() && uses_unstored_answers(&plain) {
            return Err(Error::bad_request(
                "the document cannot be made again, since the form asks more after its last `store`",
            ));
        }
        let origin = &Origin::default();
        let context = self.data.page_context(&plain, origin);
        let mut lists = self.data.option_lists(&plain, context).await?;
        restore_options(&mut lists, &plain, submission);
        let form = self.catalog.variant(&submission.form, version, language, &lists).await?;
        let write = |values: &_| {
            let session =
                FormSession { database_values: Arc::clone(values), ..session_of(&form, submission) };
            let mut evaluation = with_stored_values(&form, session, submission);
            evaluation.scope.take_errors();
            let document = form.output_page(id).and_then(|_| render::document(id, &mut evaluation));
            (document, evaluation.scope.take_errors())
        };
        let (document, errors) = self.data.resolve(context, Arc::default(), write).await?;
        match (document, errors.first_error()) {
            (None, _) => Ok(None),
            (_, Some(error)) => {
                Err(Error::bad_request(format!("a template fails for these answers: {error}")))
            }
            (Some(document), None) => document.to_file(&self.pdfs).await.map(Some),
        }
    }

    async fn context_of(&self, submission: &Submission) -> Result<Option<SubmissionContext>> {
        if let Some(stored) = self.submissions.context(submission).await? {
            return Ok(Some(stored));
        }
        let found = form_of_revision(&self.catalog, submission).await?;
        Ok(found.map(|(version, _)| SubmissionContext { version, language: None }))
    }
}

/// Whether outputs can show answers that were given after the submission was stored.
fn uses_unstored_answers(form: &Form) -> bool {
    let stores = |page: &&FormPage| page.outputs.iter().any(|it| matches!(it.action, OutputAction::Store));
    let later = form.pages.iter().rev().take_while(|page| !stores(page));
    later.skip_while(|page| page.outputs.is_empty()).flat_map(FormPage::fields).any(Field::is_editable)
}

/// The chosen options may have been renamed or removed in their database since.
fn restore_options(lists: &mut OptionLists, form: &Form, submission: &Submission) {
    for field in form.fields() {
        let list = field.option_source.as_ref().and_then(|source| lists.get_mut(source));
        let (Some(list), Some(entry)) = (list, submission.entry(&field.name)) else { continue };
        for (index, value) in entry.answer.parts().iter().enumerate() {
            match (list.iter_mut().find(|(known, _)| known == value), entry.option_labels.get(index)) {
                (Some(option), Some(label)) => option.1.clone_from(label),
                (Some(_), None) => {}
                (None, label) => list.push((value.clone(), label.unwrap_or(value).clone())),
            }
        }
    }
}

/// It has passed the pages that have its answers.
fn session_of(form: &Form, submission: &Submission) -> FormSession {
    let has_answer = |page: &&FormPage| page.fields().any(|field| submission.entry(&field.name).is_some());
    let answers = submission.entries.iter().map(|entry| (entry.field.clone(), entry.answer.clone()));
    FormSession {
        id: submission.session_id.clone(),
        history: form.pages.iter().filter(has_answer).map(|page| page.id.clone()).collect(),
        answers: answers.collect(),
        today: Some(clock::date_of(submission.updated_at, &TimeZone::system()).to_string()),
        ..FormSession::default()
    }
}

/// A computed value keeps its type if it is computed again. Where it now differs, such as a price from a
/// database, the stored text takes its place.
fn with_stored_values<'f>(
    form: &'f Form,
    mut session: FormSession,
    submission: &Submission,
) -> Evaluation<'f> {
    loop {
        let evaluation = Evaluation::of(form, &session);
        let answered = evaluation.answered();
        let differs = |entry: &&SubmittedAnswer| {
            !session.preloaded.contains_key(&entry.field)
                && answered.iter().any(|(_, it)| it.field.name == entry.field && it.answer != entry.answer)
        };
        let Some(entry) = submission.entries.iter().find(differs) else { return evaluation };
        session.preloaded.insert(entry.field.clone(), entry.answer.clone());
        session.stored_numbers.extend(entry.number().map(|number| (entry.field.clone(), number)));
    }
}
