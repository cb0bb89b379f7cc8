//! The main path of a post: read the answers, validate them, and move to the next page.

use crate::forms::{
    definition::{Button, ButtonEffect, Form},
    locale::Message,
    runtime::{commit::PendingWrites, outputs},
    session::{Evaluation, Feedback, FormSession, PageState, ShownFields, default_button},
    template::OutputMode,
    values::{Post, params},
};

pub enum NextStep {
    /// Shows the current page again.
    Stay(Feedback),
    Moved,
    Restart,
    Leave(String),
}

pub struct Transition<'a> {
    pub form: &'a Form,
    pub session: &'a mut FormSession,
    /// Whether the quota has space for this post's files.
    pub can_store_files: bool,
    /// The ids of the session's files in the store.
    pub stored_files: Vec<String>,
    /// The state that the posted page was rendered with.
    pub page_state: Option<PageState>,
    pub writes: PendingWrites,
}

impl NextStep {
    pub fn notice(message: Message) -> Self {
        Self::Stay(Feedback { notice: Some(message), ..Feedback::default() })
    }

    pub fn errors(errors: Vec<(String, String)>) -> Self {
        Self::Stay(Feedback { errors, ..Feedback::default() })
    }
}

impl<'a> Transition<'a> {
    pub fn new(form: &'a Form, session: &'a mut FormSession) -> Self {
        Self {
            form,
            session,
            can_store_files: true,
            stored_files: Vec::new(),
            page_state: None,
            writes: PendingWrites::default(),
        }
    }

    /// For a post of the session's current page.
    pub(super) fn apply_current(&mut self, post: &Post, shown_fields: Option<ShownFields>) -> NextStep {
        let form = self.form;
        let page = post.get(params::PAGE);
        let before = Evaluation::of(form, self.session);
        let Some(shown) = before.pages.last() else { return NextStep::Restart };
        let shown_fields = shown_fields.unwrap_or_else(|| ShownFields::of(self.session, &before, shown, ""));
        let has_other_file = self.has_other_file(post, &shown_fields, shown);
        let rejected_files = self.read_answers(post, &shown_fields, shown);
        if has_other_file && rejected_files.is_empty() {
            return NextStep::notice(Message::AnswersChanged);
        }
        if !post.get(params::HONEYPOT).is_empty() {
            return NextStep::notice(Message::Refused);
        }
        let button = match post.get(params::BUTTON) {
            "" => default_button(form, shown),
            number => shown.buttons().find(|button| button.number.to_string() == number),
        };
        let index = form.index_of(page).unwrap_or(0);
        let to_change = post.get(params::CHANGE);
        let after = Evaluation::of(form, self.session);
        match button {
            Some(button) if to_change.is_empty() && button.effect.submits_forward(index) => {
                self.submit(button, &shown_fields, after, rejected_files)
            }
            _ if !rejected_files.is_empty() => NextStep::errors(rejected_files),
            _ if !to_change.is_empty() && shown.offers_changes() => {
                self.go_back(form.index_of(to_change).unwrap_or(index))
            }
            Some(button) => self.navigate(&button.effect, index, &after),
            None => NextStep::Moved,
        }
    }

    /// For the buttons that skip validation.
    fn navigate(&mut self, effect: &ButtonEffect, index: usize, evaluation: &Evaluation<'_>) -> NextStep {
        match effect {
            ButtonEffect::First => return self.go_back(0),
            ButtonEffect::Previous => return self.go_back(index.saturating_sub(1)),
            ButtonEffect::Goto(to) => return self.go_back(*to),
            ButtonEffect::Restart => return NextStep::Restart,
            ButtonEffect::Leave { url, .. } => {
                return NextStep::Leave(evaluation.scope.render(url, OutputMode::Url));
            }
            ButtonEffect::Reset => {
                let page = &self.form.pages[index];
                self.session.answers.retain(|name, _| page.fields().all(|field| field.name != *name));
            }
            ButtonEffect::Clear(names) => {
                for answers in [&mut self.session.answers, &mut self.session.preloaded] {
                    answers.retain(|name, _| !names.contains(name));
                }
            }
            _ => {}
        }
        NextStep::Moved
    }

    /// To the page with this index or, if the visitor skipped it, to the last one before it.
    fn go_back(&mut self, index: usize) -> NextStep {
        let position = self.session.history.iter().rposition(|id| self.form.index_of(id) <= Some(index));
        self.session.go_back_to(position.unwrap_or(0));
        NextStep::Moved
    }

    fn submit<'f>(
        &mut self,
        button: &'f Button,
        shown_fields: &ShownFields,
        mut evaluation: Evaluation<'f>,
        rejected_files: Vec<(String, String)>,
    ) -> NextStep {
        let Some((current, passed)) = evaluation.pages.split_last() else { return NextStep::Restart };
        let mut errors = evaluation.validate_page(current);
        errors.retain(|(name, _)| rejected_files.iter().all(|(rejected, _)| rejected != name));
        errors.extend(rejected_files);
        if !errors.is_empty() {
            return NextStep::errors(errors);
        }
        if !current.inputs().all(|evaluated_field| shown_fields.asked_for(evaluated_field.field))
            || !shown_fields.has_context_of(self.form, self.session)
            || current.buttons().all(|other| other.number != button.number)
        {
            return NextStep::notice(Message::PageChanged);
        }
        // A repeated field or a `clear` button may have changed an earlier page, and which page follows it.
        if let Some(position) = evaluation.diverges_at {
            self.session.go_back_to(position);
            self.advance(0, &mut Evaluation::of(evaluation.form, self.session));
            return NextStep::notice(Message::PageChanged);
        }
        for (position, errors) in
            passed.iter().map(|evaluated| evaluation.validate_page(evaluated)).enumerate()
        {
            if !errors.is_empty() {
                self.session.go_back_to(position);
                return NextStep::errors(errors);
            }
        }
        let page = current.page;
        if !page.outputs.is_empty() {
            if self.has_unseen_computed_value(shown_fields, &evaluation, current) {
                return NextStep::notice(Message::PageChanged);
            }
            if let Some(next_step) = self.require_stored_files(&evaluation) {
                return next_step;
            }
            self.writes.run = outputs::run(page, &mut evaluation, self.session);
            self.session.locked_pages = self.session.history.len();
        }
        self.session.goto_targets.remove(&page.id);
        let goal = match button.effect {
            ButtonEffect::Last => self.form.pages.len().saturating_sub(2),
            ButtonEffect::Resume => self.form.index_of(&self.session.furthest).unwrap_or(0),
            ButtonEffect::Goto(to) => *self.session.goto_targets.entry(page.id.clone()).or_insert(to),
            _ => 0,
        };
        self.advance(goal, &mut evaluation);
        self.writes.errors = evaluation.scope.take_errors();
        match &button.effect {
            ButtonEffect::Leave { url, .. } => NextStep::Leave(evaluation.scope.render(url, OutputMode::Url)),
            _ => NextStep::Moved,
        }
    }

    /// Moves one page forwards, and then towards the index `goal` until a page needs the visitor.
    fn advance(&mut self, goal: usize, evaluation: &mut Evaluation<'_>) {
        let form = evaluation.form;
        let session = &mut *self.session;
        while let Some(index) = evaluation.next_index(session) {
            let page = &form.pages[index];
            session.history.push(page.id.clone());
            if form.index_of(&session.furthest) < Some(index) {
                session.furthest.clone_from(&page.id);
            }
            evaluation.add(page, session);
            let jumps = session.goto_targets.contains_key(&page.id);
            let can_be_passed = evaluation.pages.last().is_some_and(|evaluated| {
                evaluated.buttons().any(|button| match button.effect {
                    ButtonEffect::Goto(_) => jumps,
                    ButtonEffect::Next | ButtonEffect::Last => true,
                    _ => false,
                }) && evaluation.validate_page(evaluated).is_empty()
            });
            if index >= goal || !can_be_passed || !page.outputs.is_empty() {
                return;
            }
        }
    }
}
