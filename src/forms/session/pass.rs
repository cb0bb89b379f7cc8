//! One pass over a page: it applies the conditions, and fills in the answers.

use std::collections::BTreeMap;

use minijinja::{Value, value::ValueKind};

use super::{
    evaluated::{EvaluatedElement, EvaluatedField, EvaluatedGroup, EvaluatedPage},
    state::FormSession,
};
use crate::forms::{
    definition::{
        Element, ElementContent, Field, FieldKind, Form, FormPage, Group, Repeat, Subform, number_value,
    },
    locale::DateStyle,
    template::{Row, Scope, display, is_true},
    values::{Answer, CHECKED},
};

pub struct Pass<'a, 'f> {
    pub page: &'f FormPage,
    /// `None` on an output page.
    pub session: Option<&'a FormSession>,
    pub earlier: &'a [EvaluatedPage<'f>],
    pub form: &'f Form,
    pub scope: &'a mut Scope,
    /// The values of the earlier pages.
    pub before: &'a BTreeMap<String, Value>,
    pub found: BTreeMap<String, Value>,
    pub inputs: Vec<&'f str>,
}

impl<'f> Pass<'_, 'f> {
    pub fn groups(&mut self, definitions: &'f [Group], is_active: bool) -> Vec<EvaluatedGroup<'f>> {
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
        let groups = match &group.repeat {
            Some(repeat) => self.rows(group, repeat, columns.first().and_then(|it| it.first()), is_active),
            None => self.groups(&group.groups, is_active),
        };
        let is_closed = is_opened.map_or(group.is_hidden, |is_opened| !is_opened);
        (!groups.is_empty() || !columns.is_empty()).then_some(EvaluatedGroup {
            group,
            index,
            is_closed,
            groups,
            columns,
        })
    }

    /// `counter` is `None` on an output page.
    fn rows(
        &mut self,
        group: &'f Group,
        repeat: &Repeat,
        counter: Option<&EvaluatedElement<'f>>,
        is_active: bool,
    ) -> Vec<EvaluatedGroup<'f>> {
        let count = match counter {
            Some(EvaluatedElement::Field(counter)) => counter.field.row_count(&counter.answer),
            _ => self.before.get(&repeat.name).and_then(Value::len).unwrap_or(0),
        };
        let mut rows = Vec::new();
        for (index, row) in group.groups.iter().enumerate().take(count) {
            self.set(&format!("{}.{}._number", repeat.name, index + 1), (index + 1).into());
            // A field that a condition removes must still hide a field of the same name outside the row.
            let contents = row.with_inner().into_iter().flat_map(Group::contents);
            for field in contents.flat_map(ElementContent::instances) {
                let earlier = self.before.get(&field.name).cloned().unwrap_or_default();
                self.found.entry(field.name.clone()).or_insert(earlier);
            }
            rows.extend(self.group(row, index, is_active));
        }
        if is_active && counter.is_some() {
            let answer = |it: &EvaluatedField<'_>| {
                Some((
                    it.field.short_name().to_owned(),
                    self.found.get(&it.field.name).filter(|_| it.is_active)?.clone(),
                ))
            };
            let list =
                rows.iter().map(|row| Value::from_object(Row(row.fields().filter_map(answer).collect())));
            self.set(&repeat.name, list.collect());
        }
        rows
    }

    fn set(&mut self, name: &str, value: Value) {
        self.scope.set(name, value.clone());
        self.found.insert(name.to_owned(), value);
    }

    /// A whole repeating group as the text of one field, with a line for each row.
    fn rows_as_text(&self, group: &str) -> String {
        let prefix = format!("{group}.");
        let mut seen = std::collections::BTreeSet::new();
        let asked = self.earlier.iter().flat_map(EvaluatedPage::fields).filter(|it| {
            it.field.name.starts_with(&prefix)
                && it.is_active
                && it.is_in_summaries()
                && seen.insert(&it.field.name)
        });
        let line = |row: &[&EvaluatedField<'_>]| {
            row.iter().map(|it| display_text(it, self.form, self.scope)).collect::<Vec<_>>().join(", ")
        };
        let asked: Vec<_> = asked.collect();
        asked.chunk_by(|a, b| a.field.row_label == b.field.row_label).map(line).collect::<Vec<_>>().join("\n")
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
                    is_computed: false,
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
                let number = session.stored_numbers.get(name).copied().map(number_value);
                let given = typed.or(session.preloaded.get(name));
                let given =
                    given.map(|given| (given.clone(), number.unwrap_or_else(|| field.value_of(given))));
                evaluated_field.is_computed = given.is_none() && field.input.is_some();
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
                Some(asked) if asked.field.counts_rows => {
                    return evaluated_field.answer = Answer::Text(self.rows_as_text(name));
                }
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
        // In expressions, the name of a repeating group is the list of its rows.
        if is_active && !field.counts_rows {
            self.set(name, value);
        }
    }
}

/// Formats an answer for the reader of the page or document.
pub fn display_text(evaluated_field: &EvaluatedField<'_>, form: &Form, scope: &Scope) -> String {
    if evaluated_field.field.is_single_checkbox() || !evaluated_field.field.options.is_empty() {
        return evaluated_field.field.option_labels(&evaluated_field.answer, &form.messages).join(", ");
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
    field.is_editable()
        && (field.kind == FieldKind::File) != typed.files().is_empty()
        && !(field.counts_rows && typed.is_empty())
}

/// A field's value until it is preloaded or answered.
pub fn initial_value(field: &Field, scope: &Scope) -> (Answer, Value) {
    let computed = field.input.as_ref().map(|input| scope.evaluate(input));
    let answer = match &computed {
        Some(value) if field.kind == FieldKind::Checkbox || field.is_list() => {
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
