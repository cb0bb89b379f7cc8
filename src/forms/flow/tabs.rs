//! Finds where a post belongs. All tabs of a browser share one visit, so the posted page may be out
//! of date, may have been sent already, or may begin a second booking.

use super::{Outcome, Remarks, Turn};
use crate::forms::{
    model::{Content, Effect, Page},
    post::Post,
    receipt::Receipt,
    sheet::Progress,
    snapshot::Snapshot,
    visit::{Visit, remember},
    wording::Message,
};

impl Remarks {
    /// For a page that was shown with other answers at this place of the trail.
    pub fn of_change(visit: &Visit, place: usize) -> Self {
        if place < visit.sealed {
            Self { notice: Some(Message::SentOtherwise), ..Self::default() }
        } else {
            Self { notice: Some(Message::AnswersChanged), place: Some(place), ..Self::default() }
        }
    }
}

impl Turn<'_> {
    pub fn take(&mut self, post: &Post) -> Outcome {
        let (receipt, digest) = (Receipt::in_post(post), post.digest());
        let view = receipt.as_ref().and_then(Receipt::view).map(str::to_owned);
        if self.visit.sent_posts.contains(&digest) {
            return Outcome::notice(Message::AlreadySent);
        }
        let outcome = match self.find_page(post, receipt.as_ref(), &digest) {
            Ok(()) => {
                self.visit.last_post.clone_from(&digest);
                self.take_current(post, receipt)
            }
            Err(outcome) => outcome,
        };
        if let Some(view) = view {
            remember(&mut self.visit.views, &view);
            if self.consequences.run.has_run() {
                remember(&mut self.visit.sent_posts, &digest);
            }
        }
        outcome
    }

    /// For a post whose visit is gone. What the link had brought is no longer in the address bar.
    pub fn take_expired(&mut self, post: &Post) -> Outcome {
        let is_restart = |content: &Content| {
            matches!(content, Content::Button(button)
                if matches!(button.effect, Effect::Restart) && button.number.to_string() == post.get("_button"))
        };
        if self.form.pages.iter().flat_map(Page::contents).any(is_restart) {
            return Outcome::Restart;
        }
        self.visit.preloaded.extend(self.snapshot.take().into_iter().flat_map(|snapshot| snapshot.preloaded));
        self.keep_typed(post);
        Outcome::notice(Message::Expired)
    }

    /// Moves the visit to the posted page, or says why the post cannot go through.
    fn find_page(&mut self, post: &Post, receipt: Option<&Receipt>, digest: &str) -> Result<(), Outcome> {
        let (form, page, view) = (self.form, post.get("_page"), receipt.and_then(Receipt::view));
        let mut place = self.visit.trail.iter().position(|id| id == page);
        // The first click of a double click may itself have changed an earlier page, or led back to one.
        let is_repeated = self.visit.last_post == digest;
        if is_repeated && place.is_none() {
            return Err(Outcome::Moved);
        }
        let mut changed = receipt.and_then(|it| it.first_change(form, self.visit)).filter(|_| !is_repeated);
        let snapshot = self.snapshot.take().filter(|_| !is_repeated);
        let has_ended = self.visit.has_sent() && form.ends_at(self.visit.page());
        let is_sealed = changed.into_iter().chain(place).any(|place| place < self.visit.sealed)
            || snapshot.as_ref().is_some_and(|snapshot| snapshot.is_overtaken(self.visit));
        let mut needs_confirmation = false;
        if is_sealed || (has_ended && place.is_none() && form.index_of(page).is_some()) {
            if changed.is_none() && place.is_some_and(|place| self.repeats(place, post, receipt)) {
                return Err(Outcome::notice(Message::AlreadySent));
            }
            if !has_ended {
                return Err(Outcome::notice(Message::SentOtherwise));
            }
            *self.visit = Visit { preloaded: self.visit.preloaded.clone(), ..self.visit.next() };
            self.stored_files.clear();
            (place, changed) = (self.visit.open_place_of(page), None);
            needs_confirmation = place.is_none() || view.is_none();
        }
        if let Some(snapshot) = snapshot.filter(|it| it.fits(self.visit, page)) {
            needs_confirmation |= snapshot.is_left_over(self.visit);
            self.restore(snapshot);
            (place, changed) = (self.visit.open_place_of(page), None);
        }
        // A page that has been posted before comes from the history, and may be meant as a correction.
        needs_confirmation |= view.is_some_and(|view| self.visit.earlier_views.iter().any(|it| it == view));
        if needs_confirmation {
            if let Some(place) = place {
                self.visit.go_back_to(place);
            }
            return Err(self.hold_back(post, Message::SentBefore));
        }
        if let Some(changed) = changed {
            self.hold_back(post, Message::AnswersChanged);
            return Err(Outcome::Stay(Remarks::of_change(self.visit, changed)));
        }
        let place = place.ok_or_else(|| self.hold_back(post, Message::Outdated))?;
        self.visit.go_back_to(place);
        Ok(())
    }

    /// It stops at a page whose outputs have not run on these answers.
    fn restore(&mut self, snapshot: Snapshot) {
        snapshot.restore(self.visit);
        let has_outputs =
            |id: &String| self.form.pages.iter().any(|it| it.id == *id && !it.outputs.is_empty());
        let sealed = self.visit.sealed;
        if let Some(unsent) = self.visit.passed().iter().skip(sealed).position(has_outputs) {
            self.visit.go_back_to(sealed + unsent);
        }
    }

    fn hold_back(&mut self, post: &Post, notice: Message) -> Outcome {
        self.keep_typed(post);
        self.visit.last_post.clear();
        Outcome::notice(notice)
    }

    /// Whether the post has just the answers that the page at this place was sent with.
    fn repeats(&self, place: usize, post: &Post, receipt: Option<&Receipt>) -> bool {
        let mut visit = self.visit.clone();
        visit.go_back_to(place);
        let progress = Progress::of(self.form, &visit);
        let Some(shown) = progress.sheets.last() else { return false };
        let own = Receipt::of(&visit, &progress, shown, "");
        let (receipt, mut trial) = (receipt.unwrap_or(&own), Turn::new(self.form, &mut visit));
        receipt.has_context_of(self.form, self.visit)
            && !trial.has_other_file(post, receipt, shown)
            && trial.take_answers(post, receipt, shown).is_empty()
            && visit.answers == self.visit.answers
    }
}
