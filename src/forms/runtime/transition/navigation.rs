//! The main path of a post: read the answers, validate them, and move to the next page.

use crate::{
    clock,
    forms::{
        definition::{Button, ButtonEffect, Form},
        locale::{FormLanguage, Message},
        runtime::{commit::PendingWrites, links::Links, outputs},
        session::{
            EvaluatedPage, Evaluation, Feedback, FormSession, PageState, SavedLink, ShownFields,
            default_button,
        },
        template::OutputMode,
        values::{Answer, Post, params},
    },
};

pub enum NextStep {
    /// Shows the current page again.
    Stay(Feedback),
    Moved,
    /// The same, to the element with this id.
    MovedTo(String),
    Restart,
    Leave(String),
}

pub struct Transition<'a> {
    pub form: &'a Form,
    pub session: &'a mut FormSession,
    pub links: &'a Links<'a>,
    /// Whether the quota has space for this post's files.
    pub can_store_files: bool,
    /// The ids of the session's files in the store.
    pub stored_files: Vec<String>,
    /// The state that the posted page was rendered with.
    pub page_state: Option<PageState>,
    /// Whether it is the same as the last post, whose files the session has already.
    pub is_repeated: bool,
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
    pub fn new(form: &'a Form, session: &'a mut FormSession, links: &'a Links<'a>) -> Self {
        Self {
            form,
            session,
            links,
            can_store_files: true,
            stored_files: Vec::new(),
            page_state: None,
            is_repeated: false,
            writes: PendingWrites::default(),
        }
    }

    /// For a post of the session's current page.
    pub(super) fn apply_current(&mut self, post: &Post, shown_fields: Option<ShownFields>) -> NextStep {
        let form = self.form;
        let page = post.get(params::PAGE);
        let before = Evaluation::of(form, self.session);
        let Some(shown) = before.pages.last() else { return NextStep::Restart };
        let shown_fields = self.fields_to_read(post, shown_fields, &before, shown);
        let has_other_file = self.has_other_file(post, &shown_fields, shown);
        let rejected_files = self.read_answers(post, &shown_fields, shown);
        if has_other_file && rejected_files.is_empty() {
            return NextStep::notice(Message::AnswersChanged);
        }
        if !post.get(params::HONEYPOT).is_empty() {
            return NextStep::notice(Message::Refused);
        }
        let after = Evaluation::of(form, self.session);
        let button = match post.get(params::BUTTON) {
            "" => default_button(form, shown).or_else(|| default_button(form, after.pages.last()?)),
            number => {
                // A live update may have revealed it.
                let mut all =
                    shown.buttons().chain(after.pages.last().into_iter().flat_map(EvaluatedPage::buttons));
                all.find(|button| button.number.to_string() == number)
            }
        };
        let index = form.index_of(page).unwrap_or(0);
        let to_change = post.get(params::CHANGE);
        let side_buttons = [params::CHANGE, params::ADD_ROW, params::REMOVE_ROW, params::SWITCH_LANGUAGE];
        match button.filter(|_| side_buttons.iter().all(|name| post.get(name).is_empty())) {
            Some(button) if button.effect.submits_forward(index) => {
                self.submit(post, button, &shown_fields, after, rejected_files)
            }
            _ if !rejected_files.is_empty() => NextStep::errors(rejected_files),
            _ if !to_change.is_empty() && shown.offers_changes() => {
                self.session.return_path =
                    after.pages.iter().map(|it| (it.page.id.clone(), it.outline())).collect();
                self.go_back(form.index_of(to_change).unwrap_or(index))
            }
            Some(button) => self.navigate(&button.effect, index, &after),
            None => match FormLanguage::of_locale(post.get(params::SWITCH_LANGUAGE)) {
                Some(language) => self.switch_language(language, &after),
                None => self.change_rows(post, &after).map_or(NextStep::Moved, NextStep::MovedTo),
            },
        }
    }

    /// It first asks about ambiguous input that the other language would read in its own way.
    fn switch_language(&mut self, language: FormLanguage, evaluation: &Evaluation<'_>) -> NextStep {
        let inputs = evaluation.pages.last().into_iter().flat_map(EvaluatedPage::inputs);
        let ambiguous = inputs.filter(|it| match &it.answer {
            Answer::Unreadable { typed } => {
                matches!(it.field.read_typed([typed.as_str()], language), Answer::Text(_))
            }
            _ => false,
        });
        let errors = ambiguous.filter_map(|it| {
            Some((it.field.name.clone(), it.field.validate(&it.answer, &self.form.messages)?))
        });
        let errors: Vec<_> = errors.collect();
        if !errors.is_empty() {
            return NextStep::errors(errors);
        }
        if self.form.chosen_language().is_some() && self.form.languages.contains(&language) {
            self.session.language = Some(language);
        }
        NextStep::Moved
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
            ButtonEffect::Later => {
                let expires_at = clock::now() + self.form.continue_seconds;
                self.session.saved_until = Some(expires_at);
                let saved_link =
                    Some(SavedLink { url: self.links.to_continue(&self.session.id, expires_at), expires_at });
                return NextStep::Stay(Feedback { saved_link, ..Feedback::default() });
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
        post: &Post,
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
            self.advance(0, &mut Evaluation::of(evaluation.form, self.session), |_| true);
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
            if self.form.checks_spam_on(page)
                && !self.session.pass_spam_check(post.get(params::PROOF), clock::now())
            {
                return NextStep::notice(Message::Wait);
            }
            match outputs::run(page, &mut evaluation, self.session, self.links) {
                Ok(run) => self.writes.run = run,
                Err(notice) => return NextStep::notice(notice),
            }
            self.session.locked_pages = self.session.history.len();
        }
        self.session.goto_targets.remove(&page.id);
        let goal = match button.effect {
            ButtonEffect::Last => self.form.pages.len().saturating_sub(2),
            ButtonEffect::Resume => self.form.index_of(&self.session.furthest).unwrap_or(0),
            ButtonEffect::Goto(to) => *self.session.goto_targets.entry(page.id.clone()).or_insert(to),
            _ => 0,
        };
        if matches!(button.effect, ButtonEffect::Next) && !self.session.return_path.is_empty() {
            self.return_to_summary(&mut evaluation);
        } else {
            self.advance(goal, &mut evaluation, |_| true);
        }
        self.writes.errors = evaluation.scope.take_errors();
        match &button.effect {
            ButtonEffect::Leave { url, .. } => NextStep::Leave(evaluation.scope.render(url, OutputMode::Url)),
            _ => NextStep::Moved,
        }
    }

    /// After "Change". It stops where the change has brought a page or a field that the visitor has not seen.
    fn return_to_summary(&mut self, evaluation: &mut Evaluation<'_>) {
        let path = self.session.return_path.clone();
        let goal = path.last().and_then(|(id, _)| self.form.index_of(id)).unwrap_or(0);
        self.advance(goal, evaluation, |it| path.contains(&(it.page.id.clone(), it.outline())));
        if self.form.index_of(self.session.page()) >= Some(goal) {
            self.session.return_path.clear();
        }
    }

    /// Moves one page forwards, and then towards the index `goal` until a page needs the visitor.
    fn advance(
        &mut self,
        goal: usize,
        evaluation: &mut Evaluation<'_>,
        may_pass: impl Fn(&EvaluatedPage<'_>) -> bool,
    ) {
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
                }) && may_pass(evaluated)
                    && evaluation.validate_page(evaluated).is_empty()
            });
            if index >= goal || !can_be_passed || !page.outputs.is_empty() {
                return;
            }
        }
    }
}
