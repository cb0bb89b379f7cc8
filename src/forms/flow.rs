//! What a post does to a visit: take the answers, check them, and move. No I/O happens here.

use super::{
    answer::{Answer, StoredFile, file_name},
    code::Medium,
    model::{Button, Effect, Field, FieldKind, Form},
    outputs::{self, Run},
    post::Post,
    receipt::{self, Receipt},
    records::stored_file,
    sheet::{Progress, Sheet},
    visit::Visit,
    wording::Message,
};
use crate::text::Diagnostics;

/// The input that people do not see and that robots fill in.
pub const HONEYPOT: &str = "_remark";

#[derive(Default)]
pub struct Remarks {
    pub notice: Option<Message>,
    /// Each with its field's name.
    pub mistakes: Vec<(String, String)>,
}

pub enum Outcome {
    /// The current page is shown, with these remarks.
    Stay(Remarks),
    Moved,
    Restart,
    Leave(String),
}

/// What must be stored along with the visit.
#[derive(Default)]
pub struct Consequences {
    pub files: Vec<(StoredFile, Vec<u8>)>,
    pub run: Run,
    pub problems: Diagnostics,
}

pub struct Turn<'a> {
    pub form: &'a Form,
    pub visit: &'a mut Visit,
    /// Whether the store can take this post's files.
    pub has_room: bool,
    pub consequences: Consequences,
}

impl Outcome {
    pub fn notice(message: Message) -> Self {
        Self::Stay(Remarks { notice: Some(message), mistakes: Vec::new() })
    }

    fn mistakes(mistakes: Vec<(String, String)>) -> Self {
        Self::Stay(Remarks { notice: None, mistakes })
    }
}

/// Whether a post has other answers for a page of a finished form, and so is no mere repetition.
pub fn is_second_filling(form: &Form, visit: &Visit, post: &Post) -> bool {
    let Some(page) = form.pages.iter().find(|page| page.id == post.get("_page")) else { return false };
    let differs = |field: &Field| {
        let is_typed = field.kind != FieldKind::File && post.all(&field.name).next().is_some();
        is_typed
            && visit.answers.get(&field.name).is_some_and(|known| *known != field.read(post.all(&field.name)))
    };
    form.ends_at(visit.page()) && visit.open_place_of(&page.id).is_none() && page.fields().any(differs)
}

/// The button that the Enter key presses.
pub fn default_button<'f>(form: &Form, sheet: &Sheet<'f>) -> Option<&'f Button> {
    let index = form.index_of(&sheet.page.id)?;
    let next = sheet.buttons().find(|button| matches!(button.effect, Effect::Next));
    next.or_else(|| sheet.buttons().find(|button| button.effect.leads_on(index)))
}

impl Turn<'_> {
    pub fn take(&mut self, post: &Post) -> Outcome {
        let (form, page) = (self.form, post.get("_page"));
        match self.visit.open_place_of(page) {
            Some(place) => self.visit.go_back_to(place),
            None if self.visit.trail.iter().any(|id| id == page) => {
                return Outcome::notice(Message::AlreadySent);
            }
            None => return self.keep_typed(post, Message::Outdated),
        }
        let before = Progress::of(form, self.visit);
        let Some(shown) = before.sheets.last() else { return Outcome::Restart };
        let receipt = post.all(receipt::INPUT).last().map(|words| Receipt(words.into()));
        let receipt = receipt.unwrap_or_else(|| Receipt::of(self.visit, &before, shown));
        let refused_files = self.take_answers(post, &receipt, shown);
        if !post.get(HONEYPOT).is_empty() {
            return Outcome::notice(Message::Refused);
        }
        let button = match post.get("_button") {
            "" => default_button(form, shown),
            number => shown.buttons().find(|button| button.number.to_string() == number),
        };
        let index = form.index_of(page).unwrap_or(0);
        let (to_change, after) = (post.get("_change"), Progress::of(form, self.visit));
        match button {
            Some(button) if to_change.is_empty() && button.effect.leads_on(index) => {
                self.submit(button, &receipt, after, refused_files)
            }
            _ if !refused_files.is_empty() => Outcome::mistakes(refused_files),
            _ if !to_change.is_empty() && shown.offers_changes() => {
                self.go_back(form.index_of(to_change).unwrap_or(index))
            }
            Some(button) => self.retreat(&button.effect, index, &after),
            None => Outcome::Moved,
        }
    }

    /// For a page that the visit is not at. The answers count only once the visitor passes it.
    pub fn keep_typed(&mut self, post: &Post, notice: Message) -> Outcome {
        let page = self.form.pages.iter().find(|page| page.id == post.get("_page"));
        for field in page.iter().flat_map(|page| page.fields()).filter(|field| field.takes_answers()) {
            if field.kind == FieldKind::File {
                self.take_file(post, field);
            } else if post.all(&field.name).next().is_some() {
                self.visit.answers.insert(field.name.clone(), field.read(post.all(&field.name)));
            }
        }
        Outcome::notice(notice)
    }

    /// Takes only what the page asked for. Gives the mistakes of the files that it refuses.
    fn take_answers(&mut self, post: &Post, receipt: &Receipt, shown: &Sheet<'_>) -> Vec<(String, String)> {
        let mut refused = Vec::new();
        for field in shown.inputs().map(|slot| slot.field).filter(|field| receipt.asked_for(field)) {
            if field.kind == FieldKind::File {
                refused.extend(self.take_file(post, field).map(|mistake| (field.name.clone(), mistake)));
                continue;
            }
            let answer = field.read(post.all(&field.name));
            // A computed value that the visitor leaves alone goes on following its expression.
            if receipt.proposed(field, &answer) && !self.visit.preloaded.contains_key(&field.name) {
                self.visit.answers.remove(&field.name);
            } else {
                self.visit.answers.insert(field.name.clone(), answer);
            }
        }
        refused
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
            let file = stored_file(name, &upload.file.content);
            self.visit.answers.insert(field.name.clone(), Answer::File(file.clone()));
            self.consequences.files.push((file, upload.file.content.clone()));
        }
        mistake
    }

    /// The buttons that check nothing.
    fn retreat(&mut self, effect: &Effect, index: usize, progress: &Progress<'_>) -> Outcome {
        match effect {
            Effect::First => return self.go_back(0),
            Effect::Previous => return self.go_back(index.saturating_sub(1)),
            Effect::Goto(to) => return self.go_back(*to),
            Effect::Restart => return Outcome::Restart,
            Effect::Leave { url, .. } => return Outcome::Leave(progress.scope.render(url, Medium::Url)),
            Effect::Reset => {
                let page = &self.form.pages[index];
                self.visit.answers.retain(|name, _| page.fields().all(|field| field.name != *name));
            }
            Effect::Clear(names) => {
                for answers in [&mut self.visit.answers, &mut self.visit.preloaded] {
                    answers.retain(|name, _| !names.contains(name));
                }
            }
            _ => {}
        }
        Outcome::Moved
    }

    /// To the page with this index, or to the last before it if the visitor was led past it.
    fn go_back(&mut self, index: usize) -> Outcome {
        let place = self.visit.trail.iter().rposition(|id| self.form.index_of(id) <= Some(index));
        self.visit.go_back_to(place.unwrap_or(0));
        Outcome::Moved
    }

    fn submit<'f>(
        &mut self,
        button: &'f Button,
        receipt: &Receipt,
        mut progress: Progress<'f>,
        refused_files: Vec<(String, String)>,
    ) -> Outcome {
        let Some((current, passed)) = progress.sheets.split_last() else { return Outcome::Restart };
        let mut mistakes = progress.mistakes_on(current);
        mistakes.retain(|(name, _)| refused_files.iter().all(|(refused, _)| refused != name));
        mistakes.extend(refused_files);
        if !mistakes.is_empty() {
            return Outcome::mistakes(mistakes);
        }
        if !current.inputs().all(|slot| receipt.asked_for(slot.field))
            || !receipt.has_preloads_of(self.visit)
            || current.buttons().all(|other| other.number != button.number)
        {
            return Outcome::notice(Message::PageChanged);
        }
        // A repeated field or a `clear` button can have changed what an earlier page had, and where it led.
        if let Some(place) = progress.detour {
            self.visit.go_back_to(place);
            self.advance(0, &mut Progress::of(progress.form, self.visit));
            return Outcome::notice(Message::PageChanged);
        }
        for (place, mistakes) in passed.iter().map(|sheet| progress.mistakes_on(sheet)).enumerate() {
            if !mistakes.is_empty() {
                self.visit.go_back_to(place);
                return Outcome::mistakes(mistakes);
            }
        }
        let page = current.page;
        if !page.outputs.is_empty() {
            self.consequences.run = outputs::run(page, &mut progress, self.visit);
            self.visit.sealed = self.visit.trail.len();
        }
        self.visit.jumps.remove(&page.id);
        let goal = match button.effect {
            Effect::Last => self.form.pages.len().saturating_sub(2),
            Effect::Resume => self.form.index_of(&self.visit.furthest).unwrap_or(0),
            Effect::Goto(to) => *self.visit.jumps.entry(page.id.clone()).or_insert(to),
            _ => 0,
        };
        self.advance(goal, &mut progress);
        self.consequences.problems = progress.scope.take_problems();
        match &button.effect {
            Effect::Leave { url, .. } => Outcome::Leave(progress.scope.render(url, Medium::Url)),
            _ => Outcome::Moved,
        }
    }

    /// One page on, and then towards the index `goal` until a page needs the visitor.
    fn advance(&mut self, goal: usize, progress: &mut Progress<'_>) {
        let (form, visit) = (progress.form, &mut *self.visit);
        while let Some(index) = progress.next_index(visit) {
            let page = &form.pages[index];
            visit.trail.push(page.id.clone());
            if form.index_of(&visit.furthest) < Some(index) {
                visit.furthest.clone_from(&page.id);
            }
            progress.add(page, visit);
            let jumps = visit.jumps.contains_key(&page.id);
            let can_be_passed = progress.sheets.last().is_some_and(|sheet| {
                sheet.buttons().any(|button| match button.effect {
                    Effect::Goto(_) => jumps,
                    Effect::Next | Effect::Last => true,
                    _ => false,
                }) && progress.mistakes_on(sheet).is_empty()
            });
            if index >= goal || !can_be_passed || !page.outputs.is_empty() {
                return;
            }
        }
    }
}
