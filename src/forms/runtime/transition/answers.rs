//! Moves the values and files of a post into the session.

use std::collections::BTreeSet;

use super::navigation::{NextStep, Transition};
use crate::forms::{
    definition::{Field, FieldKind, ScriptCall},
    locale::Message,
    session::{EvaluatedPage, Evaluation, ShownFields, initial_value},
    values::{Answer, Post, StoredFile, file_name, params},
};

/// In the error of one field.
const MAX_NAMED_FILES: usize = 10;

impl Transition<'_> {
    /// For a page that is not the current one. The answers count only once the visitor completes it.
    pub fn keep_unvalidated(&mut self, post: &Post) {
        let form = self.form;
        let shown_fields = ShownFields::in_post(post).unwrap_or(ShownFields(String::new()));
        let Some(page) = form.pages.iter().find(|page| page.id == post.get(params::PAGE)) else { return };
        let (asked, others): (Vec<_>, Vec<_>) = page
            .fields()
            .filter(|field| field.is_editable())
            .partition(|field| shown_fields.asked_for(field));
        let is_posted = |field: &&Field| field.kind == FieldKind::File || post.has(&field.name);
        let others = others.into_iter().filter(|field| asked.iter().all(|other| other.name != field.name));
        for field in others.filter(is_posted).chain(asked.iter().copied()) {
            self.read_answer(post, &shown_fields, field);
        }
    }

    /// A program may post without `ShownFields`.
    pub(super) fn fields_to_read(
        &self,
        post: &Post,
        posted: Option<ShownFields>,
        evaluation: &Evaluation<'_>,
        shown: &EvaluatedPage<'_>,
    ) -> ShownFields {
        let mut shown_fields = posted.unwrap_or_else(|| ShownFields::of(self.session, evaluation, shown, ""));
        if post.is_partial {
            shown_fields.add_covered(post, shown.page, self.session);
        }
        shown_fields
    }

    /// Reads only the fields that the page showed. Returns the errors of rejected files.
    ///
    /// A live update shows fields that the session's answers do not reveal yet, so the page is evaluated again
    /// until the posted answers reveal no more of them.
    pub(super) fn read_answers(
        &mut self,
        post: &Post,
        shown_fields: &ShownFields,
        shown: &EvaluatedPage<'_>,
    ) -> Vec<(String, String)> {
        let is_asked = |field: &&Field| field.is_editable() && shown_fields.asked_for(field);
        let mut unread: Vec<_> = shown.page.fields().filter(is_asked).collect();
        let mut read_names = BTreeSet::new();
        let mut rejected = Vec::new();
        let mut read = |this: &mut Self, evaluated: &EvaluatedPage<'_>| {
            let count = unread.len();
            for field in evaluated.inputs().map(|evaluated_field| evaluated_field.field) {
                let is_same =
                    |other: &mut &Field| other.name == field.name && other.instance == field.instance;
                if unread.extract_if(.., is_same).count() > 0 {
                    read_names.insert(field.name.clone());
                    rejected.extend(
                        this.read_answer(post, shown_fields, field).map(|error| (field.name.clone(), error)),
                    );
                }
            }
            (1..count).contains(&unread.len())
        };
        let mut may_reveal_more = read(self, shown);
        while may_reveal_more {
            may_reveal_more =
                Evaluation::of(self.form, self.session).pages.last().is_some_and(|it| read(self, it));
        }
        // Fields can also depend on each other, so that neither is revealed before both are read.
        for field in unread
            .into_iter()
            .filter(|field| post.covers(&field.name) && read_names.insert(field.name.clone()))
        {
            rejected
                .extend(self.read_answer(post, shown_fields, field).map(|error| (field.name.clone(), error)));
        }
        self.read_copies(post, shown);
        rejected
    }

    /// `modify` copies a number or a date as it was typed. A hidden field gets it in stored format.
    fn read_copies(&mut self, post: &Post, shown: &EvaluatedPage<'_>) {
        let inputs = || shown.inputs().map(|evaluated_field| evaluated_field.field);
        for source in inputs().filter(|field| matches!(field.kind, FieldKind::Number | FieldKind::Date)) {
            let typed = post.get(&source.name).trim();
            for script in &source.scripts {
                if let ScriptCall::Modify { target, value: None } = &script.call
                    && post.get(target) == typed
                    && inputs().any(|field| field.name == *target && field.kind == FieldKind::Hidden)
                    && let Answer::Text(stored) = source.read_typed([typed], self.form.messages.language)
                {
                    self.session.answers.insert(target.clone(), Answer::Text(stored));
                }
            }
        }
    }

    /// Whether a file field that the post does not change has a different file than the page showed.
    pub(super) fn has_other_file(
        &self,
        post: &Post,
        shown_fields: &ShownFields,
        shown: &EvaluatedPage<'_>,
    ) -> bool {
        shown.inputs().map(|evaluated_field| evaluated_field.field).any(|field| {
            field.kind == FieldKind::File
                && shown_fields.asked_for(field)
                && (field.is_multiple || post.uploads.iter().all(|upload| upload.field != field.name))
                && post.all(params::REMOVE).all(|name| name != field.name)
                && !(field.is_multiple && self.is_repeated)
                && !shown_fields.showed_file(field, self.session.answers.get(&field.name))
        })
    }

    /// Whether a computed value, such as a total, is no longer what the page showed.
    pub(super) fn has_unseen_computed_value(
        &self,
        shown_fields: &ShownFields,
        evaluation: &Evaluation<'_>,
        evaluated: &EvaluatedPage<'_>,
    ) -> bool {
        let is_given =
            |name: &str| self.session.answers.contains_key(name) || self.session.preloaded.contains_key(name);
        let has_changed = |field: &Field| {
            field.input.is_some()
                && !is_given(&field.name)
                && shown_fields.asked_for(field)
                && !shown_fields.showed_value(field, &initial_value(field, &evaluation.scope).0)
        };
        // A program that posts without `ShownFields` has seen no page.
        shown_fields.view().is_some_and(|view| !view.is_empty())
            && (evaluated
                .fields()
                .any(|evaluated_field| evaluated_field.is_active && has_changed(evaluated_field.field))
                || shown_fields.has_changed_digits(evaluation, evaluated))
    }

    /// Goes back to the first field whose file is missing, so that no output runs without it.
    pub(super) fn require_stored_files(&mut self, evaluation: &Evaluation<'_>) -> Option<NextStep> {
        let is_lost = |file: &StoredFile| {
            file.bytes > 0
                && !self.stored_files.contains(&file.id)
                && self.writes.files.iter().all(|(new, _)| new != file)
        };
        let (position, evaluated_field) =
            evaluation.pages.iter().enumerate().find_map(|(position, evaluated)| {
                Some((
                    position,
                    evaluated.fields().find(|evaluated_field| {
                        evaluated_field.is_active && evaluated_field.answer.files().iter().any(is_lost)
                    })?,
                ))
            })?;
        self.session.answers.remove(&evaluated_field.field.name);
        self.session.go_back_to(position);
        Some(NextStep::errors(vec![(
            evaluated_field.field.name.clone(),
            self.form.messages.get(Message::FileGone).into(),
        )]))
    }

    fn read_answer(&mut self, post: &Post, shown_fields: &ShownFields, field: &Field) -> Option<String> {
        if field.kind == FieldKind::File {
            return self.read_file(post, field);
        }
        if post.is_partial && !post.covers(&field.name) {
            return None;
        }
        let answer = match post.numbers.contains(&field.name) {
            true if field.kind == FieldKind::Number => field.read(post.all(&field.name)),
            _ => field.read_typed(post.all(&field.name), self.form.messages.language),
        };
        // A computed value that the visitor did not change keeps following its expression.
        if shown_fields.showed_value(field, &answer) && !self.session.preloaded.contains_key(&field.name) {
            self.session.answers.remove(&field.name);
        } else {
            self.session.answers.insert(field.name.clone(), answer);
        }
        None
    }

    /// Keeps the files that are valid, and returns the errors of the others.
    fn read_file(&mut self, post: &Post, field: &Field) -> Option<String> {
        let mut files = self.session.answers.get(&field.name).map(Answer::files).unwrap_or_default().to_vec();
        let count = files.len();
        files.retain(|file| {
            post.all(params::REMOVE).all(|it| it != field.name && it != field.removal_of(file))
        });
        let mut has_changed = files.len() < count;
        let mut errors = Vec::new();
        let uploads = post.uploads.iter().filter(|upload| upload.field == field.name);
        for upload in uploads.take(if field.is_multiple { usize::MAX } else { 1 }) {
            let file = StoredFile::new(file_name(&upload.file.name), &upload.file.content);
            let others = files.iter().filter(|other| field.is_multiple && **other != file).count();
            let error = field.validate_upload(&file.name, upload, others + 1, &self.form.messages);
            match error
                .or_else(|| (!self.can_store_files).then(|| self.form.messages.get(Message::NoRoom).into()))
            {
                Some(error) if field.is_multiple => errors.push(format!("{}: {error}", file.name)),
                Some(error) => errors.push(error),
                None => {
                    self.writes.files.push((file.clone(), upload.file.content.clone()));
                    files.retain(|other| field.is_multiple && *other != file);
                    files.push(file);
                    has_changed = true;
                }
            }
        }
        if has_changed {
            let answer = match &files[..] {
                [] => None,
                [file] if !field.is_multiple => Some(Answer::File(file.clone())),
                _ => Some(Answer::Files(files)),
            };
            self.session.answers.remove(&field.name);
            self.session.answers.extend(answer.map(|answer| (field.name.clone(), answer)));
        }
        errors.truncate(MAX_NAMED_FILES);
        (!errors.is_empty()).then(|| errors.join(" "))
    }
}
