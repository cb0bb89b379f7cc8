//! What a post does to a visit: take the answers, check them, and move. No I/O happens here.

use super::{
    answer::{Answer, File, StoredFile, file_name},
    code::Medium,
    model::{Button, Effect, Field, FieldKind, Form},
    outputs::{self, Run},
    records::stored_file,
    sheet::{Progress, Sheet, first_value},
    visit::Visit,
    wording::Message,
};

/// The input that people do not see and that robots fill in.
pub const HONEYPOT: &str = "_remark";

#[derive(Default)]
pub struct Post {
    pub values: Vec<(String, String)>,
    pub uploads: Vec<Upload>,
}

pub struct Upload {
    pub field: String,
    /// Its content is dropped if it is past the limit.
    pub file: File,
    pub bytes: usize,
    /// What the post's earlier files had left of the limit.
    pub room: usize,
}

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
    pub run: Option<Run>,
}

pub struct Turn<'a> {
    pub form: &'a Form,
    pub visit: &'a mut Visit,

    pub consequences: Consequences,
}

impl Post {
    pub fn parse(urlencoded: &[u8]) -> Self {
        Self { values: form_urlencoded::parse(urlencoded).into_owned().collect(), uploads: Vec::new() }
    }
    pub fn all(&self, name: &str) -> impl Iterator<Item = &str> {
        self.values.iter().filter(move |(key, _)| key == name).map(|(_, value)| value.as_str())
    }

    pub fn get(&self, name: &str) -> &str {
        self.all(name).last().unwrap_or_default()
    }
}

impl Outcome {
    pub fn notice(message: Message) -> Self {
        Self::Stay(Remarks { notice: Some(message), mistakes: Vec::new() })
    }

    fn mistakes(mistakes: Vec<(String, String)>) -> Self {
        Self::Stay(Remarks { notice: None, mistakes })
    }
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
        let refused_files = self.take_answers(post, &before, shown);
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
                self.submit(button, shown, after, refused_files)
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
    fn take_answers(
        &mut self,
        post: &Post,
        before: &Progress<'_>,
        shown: &Sheet<'_>,
    ) -> Vec<(String, String)> {
        let mut refused = Vec::new();
        for field in shown.inputs().map(|slot| slot.field) {
            if field.kind == FieldKind::File {
                refused.extend(self.take_file(post, field).map(|mistake| (field.name.clone(), mistake)));
                continue;
            }
            let answer = field.read(post.all(&field.name));
            // A computed value that the visitor leaves alone goes on following its expression.
            let is_untouched = field.input.is_some()
                && !self.visit.preloaded.contains_key(&field.name)
                && answer == first_value(field, &before.scope).0;
            if is_untouched {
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
        self.visit.downloads.clear();
        Outcome::Moved
    }

    fn submit<'f>(
        &mut self,
        button: &'f Button,
        shown: &Sheet<'f>,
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
        let was_shown = |field: &Field| shown.inputs().any(|slot| std::ptr::eq(slot.field, field));
        if !current.inputs().all(|slot| was_shown(slot.field))
            || current.buttons().all(|other| other.number != button.number)
        {
            return Outcome::notice(Message::PageChanged);
        }
        // A repeated field or a `clear` button can have changed what an earlier page had.
        for (place, mistakes) in passed.iter().map(|sheet| progress.mistakes_on(sheet)).enumerate() {
            if !mistakes.is_empty() {
                self.visit.go_back_to(place);
                return Outcome::mistakes(mistakes);
            }
        }
        let page = current.page;
        let has_outputs = !page.outputs.is_empty();
        if has_outputs {
            self.consequences.run = outputs::run(page, &mut progress, self.visit);
            self.visit.sealed = self.visit.trail.len();
        }
        self.advance(&button.effect, &mut progress);
        match &button.effect {
            Effect::Leave { url, .. } => Outcome::Leave(progress.scope.render(url, Medium::Url)),
            _ => Outcome::Moved,
        }
    }

    /// Only `gotoPage` jumps. `last` and `resume` stop at the first page that needs the visitor.
    fn advance(&mut self, effect: &Effect, progress: &mut Progress<'_>) {
        let (form, visit) = (progress.form, &mut *self.visit);
        let (here, furthest) =
            (form.index_of(visit.page()).unwrap_or(0), form.index_of(&visit.furthest).unwrap_or(0));
        let (first, goal) = match effect {
            Effect::Goto(to) => (*to, 0),
            Effect::Last => (here + 1, form.pages.len().saturating_sub(2)),
            Effect::Resume => (here + 1, furthest),
            _ => (here + 1, 0),
        };
        for (index, page) in form.pages.iter().enumerate().skip(first) {
            if !progress.scope.holds(page.condition.as_ref()) {
                continue;
            }
            visit.trail.push(page.id.clone());
            if index > furthest {
                visit.furthest.clone_from(&page.id);
            }
            progress.add(page, visit);
            let can_be_passed = progress.sheets.last().is_some_and(|sheet| {
                sheet.buttons().any(|button| matches!(button.effect, Effect::Next | Effect::Last))
                    && progress.mistakes_on(sheet).is_empty()
            });
            if index >= goal || !can_be_passed || !page.outputs.is_empty() {
                return;
            }
        }
    }
}
