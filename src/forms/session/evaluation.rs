//! Evaluates the pages of a form for one visitor's answers. No I/O happens here.

use std::{collections::BTreeMap, sync::Arc};

use minijinja::{Value, value::ValueKind};

use super::{
    evaluated::{EvaluatedElement, EvaluatedField, EvaluatedGroup, EvaluatedPage},
    state::FormSession,
};
use crate::{
    clock,
    forms::{
        definition::{Element, ElementContent, Field, FieldKind, Form, FormPage, Group, Subform},
        locale::DateStyle,
        template::{Formatting, OutputMode, Scope, Template, display, is_true},
        values::{Answer, CHECKED},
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

/// The state of one pass over a page.
struct Pass<'a, 'f> {
    page: &'f FormPage,
    /// `None` on an output page.
    session: Option<&'a FormSession>,
    earlier: &'a [EvaluatedPage<'f>],
    form: &'f Form,
    scope: &'a mut Scope,
    found: BTreeMap<String, Value>,
    inputs: Vec<&'f str>,
}

impl<'f> Evaluation<'f> {
    pub fn of(form: &'f Form, session: &FormSession) -> Self {
        let today = clock::today();
        let built_in = [
            ("_id", session.id.as_str().into()),
            ("_today", today.into()),
            ("_files", form.file_urls.clone()),
        ];
        let values = built_in.into_iter().map(|(name, value)| (name.to_owned(), value)).collect();
        let formatting = Formatting {
            language: form.messages.language,
            is_program: false,
            dates: form.date_fields.clone(),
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
            let mut pass =
                Pass { page, session, earlier, form, scope, found: BTreeMap::new(), inputs: Vec::new() };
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
            let check = field.rules.check.as_ref().filter(|_| !answer.is_empty());
            let unchecked =
                || Some(check.filter(|(code, _)| !self.scope.is_satisfied(Some(code)))?.1.clone());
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
        field.label.as_ref().map_or_else(|| field.name.clone(), |label| self.text(label))
    }
}

impl<'f> Pass<'_, 'f> {
    fn groups(&mut self, definitions: &'f [Group], is_active: bool) -> Vec<EvaluatedGroup<'f>> {
        definitions
            .iter()
            .enumerate()
            .filter_map(|(index, group)| self.group(group, index, is_active))
            .collect()
    }

    fn group(&mut self, group: &'f Group, index: usize, is_active: bool) -> Option<EvaluatedGroup<'f>> {
        let is_opened = self.subform_state(group);
        if !self.scope.is_satisfied(group.condition.as_ref())
            || (self.session.is_none() && is_opened == Some(false))
        {
            return None;
        }
        let is_active = is_active && is_opened != Some(false);
        let chosen =
            |column: &'f Vec<Element>| column.iter().filter_map(|element| self.choose(element)).collect();
        let mut columns: Vec<Vec<_>> = group.columns.iter().map(chosen).collect();
        if columns.iter().any(Vec::is_empty) {
            return None;
        }
        for item in columns.iter_mut().flatten() {
            if let EvaluatedElement::Field(evaluated_field) = item {
                self.fill(evaluated_field, is_active);
            }
        }
        let groups = self.groups(&group.groups, is_active);
        let is_closed = is_opened.map_or(group.is_hidden, |is_opened| !is_opened);
        (!groups.is_empty() || !columns.is_empty()).then_some(EvaluatedGroup {
            group,
            index,
            is_closed,
            groups,
            columns,
        })
    }

    /// `None` unless the group is a subform.
    fn subform_state(&self, group: &Group) -> Option<bool> {
        let opens = |subform: &Subform| match self.scope.values.get(&subform.field) {
            Some(value) if subform.values.is_empty() => is_true(value),
            Some(value) => texts_of(value).iter().any(|text| subform.values.contains(text)),
            None => false,
        };
        let id = group.id.as_ref()?;
        self.page
            .subforms
            .iter()
            .filter(|subform| subform.groups.contains(id))
            .map(opens)
            .reduce(|a, b| a || b)
    }

    fn choose(&self, element: &'f Element) -> Option<EvaluatedElement<'f>> {
        self.scope.is_satisfied(element.condition.as_ref()).then_some(())?;
        Some(match &element.content {
            ElementContent::Field(instances) => {
                let field =
                    instances.iter().find(|field| self.scope.is_satisfied(field.condition.as_ref()))?;
                EvaluatedElement::Field(EvaluatedField {
                    field,
                    answer: Answer::default(),
                    is_input: false,
                    is_active: false,
                })
            }
            ElementContent::Button(button) => EvaluatedElement::Button(button),
            ElementContent::Text(text) => EvaluatedElement::Text(text),
            ElementContent::Html(html) => EvaluatedElement::Html(html),
            ElementContent::Summary => EvaluatedElement::Summary,
        })
    }

    fn fill(&mut self, evaluated_field: &mut EvaluatedField<'f>, is_active: bool) {
        let field = evaluated_field.field;
        let name = evaluated_field.field.name.as_str();
        let value = match self.session {
            Some(session) => {
                let typed = session.answers.get(name).filter(|typed| fits(field, typed));
                let given =
                    typed.or(session.preloaded.get(name)).map(|given| (given.clone(), field.value_of(given)));
                let (answer, value) = given.unwrap_or_else(|| initial_value(field, self.scope));
                evaluated_field.is_input = field.is_editable() && !self.inputs.contains(&name);
                evaluated_field.answer = answer;
                self.inputs.push(name);
                value
            }
            None => match self
                .earlier
                .iter()
                .flat_map(EvaluatedPage::fields)
                .find(|asked| asked.is_active && asked.field.name == name)
            {
                Some(asked) => {
                    return evaluated_field.answer = Answer::Text(display_text(asked, self.form, self.scope));
                }
                None if self.form.fields().any(|unasked| unasked.name == name) => return,
                None => {
                    let (answer, value) = initial_value(field, self.scope);
                    evaluated_field.answer = answer;
                    if field.options.is_empty() && !field.is_single_checkbox() {
                        evaluated_field.answer =
                            Answer::Text(display_value(evaluated_field, &value, self.scope));
                    }
                    value
                }
            },
        };
        evaluated_field.is_active = is_active;
        if is_active {
            self.scope.set(name, value.clone());
            self.found.insert(name.to_owned(), value);
        }
    }
}

/// Formats an answer for the reader of the page or document.
fn display_text(evaluated_field: &EvaluatedField<'_>, form: &Form, scope: &Scope) -> String {
    if evaluated_field.field.is_single_checkbox() || !evaluated_field.field.options.is_empty() {
        return evaluated_field.field.display_choice(&evaluated_field.answer, &form.messages);
    }
    display_value(
        evaluated_field,
        &scope.values.get(&evaluated_field.field.name).cloned().unwrap_or_default(),
        scope,
    )
}

fn display_value(
    EvaluatedField { field, answer, .. }: &EvaluatedField<'_>,
    value: &Value,
    scope: &Scope,
) -> String {
    match answer {
        _ if scope.formatting.is_program => answer.text(),
        Answer::Text(text) if field.input.is_some() && !field.is_editable() && display(value) == *text => {
            scope.formatting.show(value, |name| scope.values.get(name).cloned())
        }
        Answer::Text(text) => field.kind.show(text, scope.formatting.language, DateStyle::Long),
        other => other.text(),
    }
}

/// An answer may come from another instance of the field.
fn fits(field: &Field, typed: &Answer) -> bool {
    field.is_editable() && (field.kind == FieldKind::File) == typed.file().is_some()
}

/// A field's value until it is preloaded or answered.
pub fn initial_value(field: &Field, scope: &Scope) -> (Answer, Value) {
    let computed = field.input.as_ref().map(|input| scope.evaluate(input));
    let answer = match &computed {
        Some(value) if field.kind == FieldKind::Checkbox => {
            field.read(texts_of(value).iter().map(String::as_str))
        }
        Some(value) => field.read([display(value).as_str()]),
        None => field.read(field.default.as_deref()),
    };
    let value = computed.filter(|_| !field.is_editable()).unwrap_or_else(|| field.value_of(&answer));
    (answer, value)
}

fn texts_of(value: &Value) -> Vec<String> {
    match value.try_iter() {
        Ok(items) if value.kind() == ValueKind::Seq => items.map(|item| display(&item)).collect(),
        _ if value.kind() == ValueKind::Bool => value.is_true().then(|| CHECKED.into()).into_iter().collect(),
        _ => vec![display(value)],
    }
}
