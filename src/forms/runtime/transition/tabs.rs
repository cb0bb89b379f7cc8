//! Matches a post to its page. All tabs of a browser share one session, so the posted page may be out of
//! date, may have been sent already, or may start a second submission.

use super::navigation::{NextStep, Transition};
use crate::forms::{
    definition::{ButtonEffect, ElementContent, FormPage},
    locale::Message,
    session::{Evaluation, Feedback, FormSession, PageState, ShownFields, remember},
    values::{Post, params},
};

impl Transition<'_> {
    pub fn apply(&mut self, post: &Post) -> NextStep {
        let shown_fields = ShownFields::in_post(post);
        let digest = post.digest();
        let view = shown_fields.as_ref().and_then(ShownFields::view).map(str::to_owned);
        if self.session.sent_posts.contains(&digest) {
            return NextStep::notice(Message::AlreadySent);
        }
        let next_step = match self.find_page(post, shown_fields.as_ref(), &digest) {
            Ok(()) => {
                self.session.last_post.clone_from(&digest);
                self.apply_current(post, shown_fields)
            }
            Err(next_step) => next_step,
        };
        if let Some(view) = view {
            remember(&mut self.session.posted_views, &view);
            if self.writes.run.has_run() {
                remember(&mut self.session.sent_posts, &digest);
            }
        }
        next_step
    }

    /// Takes the answers of a page that is still being filled in. `None` if its real post would be turned away.
    pub fn apply_live(&mut self, post: &Post) -> Option<Feedback> {
        let shown_fields = ShownFields::in_post(post);
        let view = shown_fields.as_ref().and_then(ShownFields::view).map(str::to_owned);
        self.session.last_post.clear();
        self.session.earlier_views.clear();
        self.find_page(post, shown_fields.as_ref(), &post.digest()).ok()?;
        let before = Evaluation::of(self.form, self.session);
        let shown = before.pages.last()?;
        let shown_fields = self.fields_to_read(post, shown_fields, &before, shown);
        self.read_answers(post, &shown_fields, shown);
        let after = Evaluation::of(self.form, self.session);
        let mut errors = after.validate_page(after.pages.last()?);
        errors.retain(|(name, _)| post.all(params::RECHECK).any(|wanted| wanted == name));
        Some(Feedback { errors, view, ..Feedback::default() })
    }

    /// For a post whose session expired. The URL has lost the preloaded values, so `PageState` supplies them.
    pub fn apply_expired(&mut self, post: &Post) -> NextStep {
        let is_restart = |content: &ElementContent| {
            matches!(content, ElementContent::Button(button)
                if matches!(button.effect, ButtonEffect::Restart) && button.number.to_string() == post.get(params::BUTTON))
        };
        if self.form.pages.iter().flat_map(FormPage::contents).any(is_restart) {
            return NextStep::Restart;
        }
        if let Some(page_state) = self.page_state.take() {
            self.session.preloaded.extend(page_state.preloaded);
        }
        self.keep_unvalidated(post);
        NextStep::notice(Message::Expired)
    }

    /// Moves the session to the posted page, or returns why the post is rejected.
    fn find_page(
        &mut self,
        post: &Post,
        shown_fields: Option<&ShownFields>,
        digest: &str,
    ) -> Result<(), NextStep> {
        let form = self.form;
        let page = post.get(params::PAGE);
        let view = shown_fields.and_then(ShownFields::view);
        let mut position = self.session.history.iter().position(|id| id == page);
        // The first click of a double click may itself have changed an earlier page, or led back to one.
        let is_repeated = self.session.last_post == digest;
        self.is_repeated = is_repeated;
        // Removing a row a second time would remove the one that has taken its place.
        if is_repeated && (position.is_none() || post.has(params::REMOVE_ROW)) {
            return Err(NextStep::Moved);
        }
        let mut changed =
            shown_fields.and_then(|it| it.first_change(form, self.session)).filter(|_| !is_repeated);
        let page_state = self.page_state.take().filter(|_| !is_repeated);
        let has_ended = self.session.has_sent() && form.ends_at(self.session.page());
        let is_locked =
            [changed, position].into_iter().flatten().any(|position| position < self.session.locked_pages)
                || page_state.as_ref().is_some_and(|page_state| page_state.is_superseded(self.session));
        let mut needs_confirmation = false;
        if is_locked || (has_ended && position.is_none() && form.index_of(page).is_some()) {
            if changed.is_none()
                && position.is_some_and(|position| self.repeats(position, post, shown_fields))
            {
                return Err(NextStep::notice(Message::AlreadySent));
            }
            if !has_ended {
                return Err(NextStep::notice(Message::SentOtherwise));
            }
            *self.session = FormSession { preloaded: self.session.preloaded.clone(), ..self.session.next() };
            self.stored_files.clear();
            position = self.session.unlocked_position_of(page);
            changed = None;
            needs_confirmation = position.is_none() || view.is_none();
        }
        if let Some(page_state) = page_state.filter(|it| it.matches(self.session, page)) {
            needs_confirmation |= page_state.is_from_previous_session(self.session);
            self.restore(page_state);
            position = self.session.unlocked_position_of(page);
            changed = None;
        }
        // A page that was posted before comes from the browser history, and may be meant as a correction.
        needs_confirmation |= view.is_some_and(|view| self.session.earlier_views.iter().any(|it| it == view));
        if needs_confirmation {
            if let Some(position) = position {
                self.session.go_back_to(position);
            }
            return Err(self.keep_and_notify(post, Message::SentBefore));
        }
        if let Some(changed) = changed {
            self.keep_and_notify(post, Message::AnswersChanged);
            return Err(NextStep::Stay(Feedback::of_change(self.session, changed)));
        }
        let position = position.ok_or_else(|| self.keep_and_notify(post, Message::Outdated))?;
        self.session.go_back_to(position);
        Ok(())
    }

    /// It stops at a page whose outputs have not run on these answers.
    fn restore(&mut self, page_state: PageState) {
        page_state.restore(self.session);
        let has_outputs =
            |id: &String| self.form.pages.iter().any(|it| it.id == *id && !it.outputs.is_empty());
        let locked_pages = self.session.locked_pages;
        if let Some(unsent) = self.session.completed_pages().iter().skip(locked_pages).position(has_outputs) {
            self.session.go_back_to(locked_pages + unsent);
        }
    }

    fn keep_and_notify(&mut self, post: &Post, notice: Message) -> NextStep {
        self.keep_unvalidated(post);
        self.session.last_post.clear();
        NextStep::notice(notice)
    }

    /// Whether the post has exactly the answers that the page at this position was sent with.
    fn repeats(&self, position: usize, post: &Post, shown_fields: Option<&ShownFields>) -> bool {
        let mut session = self.session.clone();
        session.go_back_to(position);
        let evaluation = Evaluation::of(self.form, &session);
        let Some(shown) = evaluation.pages.last() else { return false };
        let own = ShownFields::of(&session, &evaluation, shown, "");
        let shown_fields = shown_fields.unwrap_or(&own);
        let mut trial = Transition::new(self.form, &mut session, self.links);
        shown_fields.has_context_of(self.form, self.session)
            && !trial.has_other_file(post, shown_fields, shown)
            && trial.read_answers(post, shown_fields, shown).is_empty()
            && session.answers == self.session.answers
    }
}
