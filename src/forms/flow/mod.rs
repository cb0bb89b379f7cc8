//! What a post does to a visit: take the answers, check them, and move. No I/O happens here.

mod answers;
mod tabs;
#[cfg(test)]
mod tests;

use super::{
    answer::StoredFile,
    code::Medium,
    model::{Button, Effect, Form},
    outputs::{self, Run},
    post::Post,
    receipt::Receipt,
    sheet::{Progress, Sheet},
    snapshot::Snapshot,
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
    /// The place in the trail of an earlier page to show. The visit follows only if that is posted.
    pub place: Option<usize>,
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
    /// The ids of the visit's files in the store.
    pub stored_files: Vec<String>,
    /// What the posted page was shown with.
    pub snapshot: Option<Snapshot>,
    pub consequences: Consequences,
}

impl Outcome {
    pub fn notice(message: Message) -> Self {
        Self::Stay(Remarks { notice: Some(message), ..Remarks::default() })
    }

    fn mistakes(mistakes: Vec<(String, String)>) -> Self {
        Self::Stay(Remarks { mistakes, ..Remarks::default() })
    }
}

/// The button that the Enter key presses.
pub fn default_button<'f>(form: &Form, sheet: &Sheet<'f>) -> Option<&'f Button> {
    let index = form.index_of(&sheet.page.id)?;
    let next = sheet.buttons().find(|button| matches!(button.effect, Effect::Next));
    next.or_else(|| sheet.buttons().find(|button| button.effect.leads_on(index)))
}

impl<'a> Turn<'a> {
    pub fn new(form: &'a Form, visit: &'a mut Visit) -> Self {
        Self {
            form,
            visit,
            has_room: true,
            stored_files: Vec::new(),
            snapshot: None,
            consequences: Consequences::default(),
        }
    }

    /// For a post of the page that the visit is at.
    fn take_current(&mut self, post: &Post, receipt: Option<Receipt>) -> Outcome {
        let (form, page) = (self.form, post.get("_page"));
        let before = Progress::of(form, self.visit);
        let Some(shown) = before.sheets.last() else { return Outcome::Restart };
        let receipt = receipt.unwrap_or_else(|| Receipt::of(self.visit, &before, shown, ""));
        let has_other_file = self.has_other_file(post, &receipt, shown);
        let refused_files = self.take_answers(post, &receipt, shown);
        if has_other_file && refused_files.is_empty() {
            return Outcome::notice(Message::AnswersChanged);
        }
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
            || !receipt.has_context_of(self.form, self.visit)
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
            if self.has_unseen_result(receipt, &progress, current) {
                return Outcome::notice(Message::PageChanged);
            }
            if let Some(outcome) = self.ask_for_lost_file(&progress) {
                return outcome;
            }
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
