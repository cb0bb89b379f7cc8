//! Moves the values and files of a post into the visit.

use super::{Outcome, Turn};
use crate::forms::{
    answer::{Answer, StoredFile, file_name},
    model::{Call, Field, FieldKind},
    post::Post,
    receipt::Receipt,
    sheet::{Progress, Sheet, first_value},
    wording::Message,
};

impl Turn<'_> {
    /// For a page that the visit is not at. The answers count only once the visitor passes it.
    pub fn keep_typed(&mut self, post: &Post) {
        let (form, receipt) = (self.form, Receipt::in_post(post).unwrap_or(Receipt(String::new())));
        let page = form.pages.iter().find(|page| page.id == post.get("_page"));
        let (asked, others): (Vec<_>, Vec<_>) = (page.iter().flat_map(|page| page.fields()))
            .filter(|field| field.takes_answers())
            .partition(|field| receipt.asked_for(field));
        let is_posted =
            |field: &&Field| field.kind == FieldKind::File || post.all(&field.name).next().is_some();
        let others = others.into_iter().filter(|field| asked.iter().all(|other| other.name != field.name));
        for field in others.filter(is_posted).chain(asked.iter().copied()) {
            self.take_answer(post, &receipt, field);
        }
    }

    /// Takes only what the page asked for. Gives the mistakes of the files that it refuses.
    pub(super) fn take_answers(
        &mut self,
        post: &Post,
        receipt: &Receipt,
        shown: &Sheet<'_>,
    ) -> Vec<(String, String)> {
        let asked = shown.inputs().map(|slot| slot.field).filter(|field| receipt.asked_for(field));
        let refused = asked
            .filter_map(|field| Some((field.name.clone(), self.take_answer(post, receipt, field)?)))
            .collect();
        self.read_copies(post, shown);
        refused
    }

    /// `modify` copies a number or a date as it was typed. A hidden field gets it as it is stored.
    fn read_copies(&mut self, post: &Post, shown: &Sheet<'_>) {
        let inputs = || shown.inputs().map(|slot| slot.field);
        for source in inputs().filter(|field| matches!(field.kind, FieldKind::Number | FieldKind::Date)) {
            let typed = post.get(&source.name).trim();
            for script in &source.scripts {
                if let Call::Modify { target, value: None } = &script.call
                    && post.get(target) == typed
                    && inputs().any(|field| field.name == *target && field.kind == FieldKind::Hidden)
                    && let Answer::Text(stored) = source.read_typed([typed], self.form.wording.language)
                {
                    self.visit.answers.insert(target.clone(), Answer::Text(stored));
                }
            }
        }
    }

    /// Whether the post leaves a file field alone that holds another file than the page showed.
    pub(super) fn has_other_file(&self, post: &Post, receipt: &Receipt, shown: &Sheet<'_>) -> bool {
        shown.inputs().map(|slot| slot.field).any(|field| {
            field.kind == FieldKind::File
                && receipt.asked_for(field)
                && post.uploads.iter().all(|upload| upload.field != field.name)
                && post.all("_remove").all(|name| name != field.name)
                && !receipt.held_file(field, self.visit.answers.get(&field.name))
        })
    }

    /// Whether a computed value, such as a total, is no longer what the page showed.
    pub(super) fn has_unseen_result(
        &self,
        receipt: &Receipt,
        progress: &Progress<'_>,
        sheet: &Sheet<'_>,
    ) -> bool {
        let is_given =
            |name: &str| self.visit.answers.contains_key(name) || self.visit.preloaded.contains_key(name);
        let has_changed = |field: &Field| {
            field.input.is_some()
                && !is_given(&field.name)
                && receipt.asked_for(field)
                && !receipt.proposed(field, &first_value(field, &progress.scope).0)
        };
        // A program that posts without a receipt has seen no page.
        receipt.view().is_some_and(|view| !view.is_empty())
            && (sheet.slots().any(|slot| slot.counts && has_changed(slot.field))
                || receipt.had_other_figures(progress, sheet))
    }

    /// Leads back to the first field whose file is gone, so that no output runs without it.
    pub(super) fn ask_for_lost_file(&mut self, progress: &Progress<'_>) -> Option<Outcome> {
        let is_lost = |file: &StoredFile| {
            file.bytes > 0
                && !self.stored_files.contains(&file.id)
                && self.consequences.files.iter().all(|(new, _)| new != file)
        };
        let (place, slot) = progress.sheets.iter().enumerate().find_map(|(place, sheet)| {
            Some((place, sheet.slots().find(|slot| slot.counts && slot.answer.file().is_some_and(is_lost))?))
        })?;
        self.visit.answers.remove(&slot.field.name);
        self.visit.go_back_to(place);
        Some(Outcome::mistakes(vec![(
            slot.field.name.clone(),
            self.form.wording.say(Message::FileGone).into(),
        )]))
    }

    fn take_answer(&mut self, post: &Post, receipt: &Receipt, field: &Field) -> Option<String> {
        if field.kind == FieldKind::File {
            return self.take_file(post, field);
        }
        let answer = field.read_typed(post.all(&field.name), self.form.wording.language);
        // A computed value that the visitor leaves alone goes on following its expression.
        if receipt.proposed(field, &answer) && !self.visit.preloaded.contains_key(&field.name) {
            self.visit.answers.remove(&field.name);
        } else {
            self.visit.answers.insert(field.name.clone(), answer);
        }
        None
    }

    fn take_file(&mut self, post: &Post, field: &Field) -> Option<String> {
        if post.all("_remove").any(|name| name == field.name) {
            self.visit.answers.remove(&field.name);
        }
        let upload = post.uploads.iter().find(|upload| upload.field == field.name)?;
        let name = file_name(&upload.file.name);
        let mistake = field.mistake_in_file(&name, upload.bytes, upload.room, &self.form.wording);
        let mistake =
            mistake.or_else(|| (!self.has_room).then(|| self.form.wording.say(Message::NoRoom).into()));
        if mistake.is_none() {
            let file = StoredFile::new(name, &upload.file.content);
            self.visit.answers.insert(field.name.clone(), Answer::File(file.clone()));
            self.consequences.files.push((file, upload.file.content.clone()));
        }
        mistake
    }
}
