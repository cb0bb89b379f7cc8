//! Evaluates the pages of a form for one visitor's answers. No I/O happens here.

use std::{collections::BTreeMap, sync::Arc};

use super::{
    evaluated::{EvaluatedField, EvaluatedPage},
    pass::{Pass, display_text},
    state::FormSession,
};
use crate::{
    clock,
    forms::{
        definition::{Field, Form, FormPage},
        template::{Formatting, OutputMode, Scope, Template},
    },
};

/// Code may refer to a field further down its page, so a page is evaluated until it stops changing.
const MAX_PASSES: usize = 8;

/// The evaluated pages of a session's history, and their values.
pub struct Evaluation<'f> {
    pub form: &'f Form,
    pub pages: Vec<EvaluatedPage<'f>>,
    pub scope: Scope,
    /// The first position in the history after which the current answers lead to a different page.
    pub diverges_at: Option<usize>,
}

impl<'f> Evaluation<'f> {
    pub fn of(form: &'f Form, session: &FormSession) -> Self {
        let today = session.today.clone().unwrap_or_else(clock::today);
        let built_in = [
            ("_id", session.id.as_str().into()),
            ("_today", today.into()),
            ("_files", form.file_urls.clone()),
        ];
        let built_in = built_in.into_iter().chain(session.database_values.functions());
        let values = built_in.map(|(name, value)| (name.to_owned(), value)).collect();
        let formatting = Formatting {
            language: form.messages.language,
            is_program: false,
            dates: form.date_fields.clone(),
            texts: form.texts.clone(),
        };
        let mut evaluation = Self {
            form,
            pages: Vec::new(),
            scope: Scope::new(values, form.number_fields.clone(), formatting),
            diverges_at: None,
        };
        for index in session.history.iter().filter_map(|id| form.index_of(id)) {
            if evaluation.next_index(session) != Some(index) {
                evaluation.diverges_at = evaluation.diverges_at.or(evaluation.pages.len().checked_sub(1));
            }
            evaluation.add(&form.pages[index], session);
        }
        evaluation
    }

    /// The first page after the evaluated ones whose condition is true.
    pub fn next_index(&self, session: &FormSession) -> Option<usize> {
        let after =
            |id: &String| session.goto_targets.get(id).copied().or_else(|| Some(self.form.index_of(id)? + 1));
        let first = self.pages.last().map_or(Some(0), |last| after(&last.page.id))?;
        (first..self.form.pages.len())
            .find(|index| self.scope.is_satisfied(self.form.pages[*index].condition.as_ref()))
    }

    pub fn add(&mut self, page: &'f FormPage, session: &FormSession) {
        let evaluated = self.evaluate_page(page, Some(session));
        self.pages.push(evaluated);
    }

    /// `session` is `None` for an output page.
    pub fn evaluate_page(&mut self, page: &'f FormPage, session: Option<&FormSession>) -> EvaluatedPage<'f> {
        let before = self.scope.values.clone();
        let earlier_errors = self.scope.take_errors();
        let mut groups = Vec::new();
        for _ in 0..MAX_PASSES {
            let assumed = self.scope.values.clone();
            self.scope.take_errors();
            let earlier = &self.pages[..];
            let form = self.form;
            let scope = &mut self.scope;
            let mut pass = Pass {
                page,
                session,
                earlier,
                form,
                scope,
                before: &before,
                found: BTreeMap::new(),
                inputs: Vec::new(),
            };
            groups = pass.groups(&page.groups, true);
            self.scope.values = Arc::new((*before).clone().into_iter().chain(pass.found).collect());
            if self.scope.values == assumed {
                break;
            }
        }
        for error in earlier_errors {
            self.scope.report(error);
        }
        EvaluatedPage { page, groups }
    }

    /// The active fields so far, each once, with the first page that has it.
    pub fn answered(&self) -> Vec<(&'f FormPage, &EvaluatedField<'f>)> {
        let mut seen = std::collections::BTreeSet::new();
        let all = self.pages.iter().flat_map(|evaluated| {
            evaluated.fields().map(|evaluated_field| (evaluated.page, evaluated_field))
        });
        all.filter(|(_, evaluated_field)| {
            evaluated_field.is_active && seen.insert(&evaluated_field.field.name)
        })
        .collect()
    }

    /// The validation errors of a page, each with its field's name.
    pub fn validate_page(&self, evaluated: &EvaluatedPage<'f>) -> Vec<(String, String)> {
        let error = |EvaluatedField { field, answer, is_input, .. }: &EvaluatedField<'_>| {
            // A computed value only has to pass its `check`.
            let is_given = *is_input || field.preload.is_some();
            let mut checks = field.rules.checks.iter().filter(|_| !answer.is_empty());
            let unchecked = || Some(checks.find(|(code, _)| !self.scope.is_satisfied(Some(code)))?.1.clone());
            Some((
                field.name.clone(),
                field.validate(answer, &self.form.messages).filter(|_| is_given).or_else(unchecked)?,
            ))
        };
        evaluated.fields().filter(|evaluated_field| evaluated_field.is_active).filter_map(error).collect()
    }

    pub fn text(&self, template: &Template) -> String {
        self.scope.render(template, OutputMode::Text)
    }

    pub fn display_text(&self, evaluated_field: &EvaluatedField<'_>) -> String {
        display_text(evaluated_field, self.form, &self.scope)
    }

    pub fn label(&self, field: &Field) -> String {
        field.label.as_ref().map_or_else(|| field.short_name().into(), |label| self.text(label))
    }

    /// With its row, for a list of fields: "Participant 2: Age".
    pub fn full_label(&self, field: &Field) -> String {
        let label = self.label(field);
        field.row_label.as_ref().map(|row| format!("{row}: {label}")).unwrap_or(label)
    }

    /// The number of the current step, and of all steps that the answers so far lead to. `None` on a page that
    /// is no step, or the only one.
    pub fn progress(&self) -> Option<(usize, usize)> {
        let pages = &self.form.pages;
        let current = self.pages.last()?.page;
        let later = pages[self.form.index_of(&current.id)? + 1..].iter();
        let later = later.filter(|page| self.scope.is_satisfied(page.condition.as_ref()));
        let count = self.scope.ignoring_errors(|| later.take_while(|page| page.is_step()).count());
        let has_steps = current.is_step() && pages.iter().filter(|page| page.is_step()).count() > 1;
        has_steps.then_some((self.pages.len(), self.pages.len() + count))
    }
}
