//! A page for one visitor, with its conditions applied and the answers filled in.

use crate::forms::{
    definition::{Button, ButtonEffect, Field, FieldKind, Form, FormPage, Group},
    template::Template,
    values::{Answer, digest},
};

pub struct EvaluatedPage<'f> {
    pub page: &'f FormPage,
    pub groups: Vec<EvaluatedGroup<'f>>,
}

pub struct EvaluatedGroup<'f> {
    pub group: &'f Group,
    /// The group's index among its siblings.
    pub index: usize,
    /// Whether a browser that runs scripts starts with it hidden.
    pub is_closed: bool,
    pub groups: Vec<EvaluatedGroup<'f>>,
    pub columns: Vec<Vec<EvaluatedElement<'f>>>,
}

pub enum EvaluatedElement<'f> {
    Field(EvaluatedField<'f>),
    Button(&'f Button),
    Text(&'f Template),
    Html(&'f Template),
    Summary,
}

pub struct EvaluatedField<'f> {
    pub field: &'f Field,
    pub answer: Answer,
    /// False where the answer is only shown: a static field, a repeated one, or one on an output page.
    pub is_input: bool,
    /// False in a closed subform, where typed values are kept but do not count as answers.
    pub is_active: bool,
    /// Whether its value still comes from its `input`.
    pub is_computed: bool,
}

impl EvaluatedField<'_> {
    pub fn is_in_summaries(&self) -> bool {
        self.field.kind != FieldKind::Hidden
            && !self.field.is_left_out_of_summaries
            && !self.answer.is_empty()
    }
}

impl<'f> EvaluatedPage<'f> {
    pub fn elements(&self) -> impl Iterator<Item = &EvaluatedElement<'f>> {
        self.groups.iter().flat_map(EvaluatedGroup::elements)
    }

    pub fn fields(&self) -> impl Iterator<Item = &EvaluatedField<'f>> {
        self.groups.iter().flat_map(EvaluatedGroup::fields)
    }

    pub fn inputs(&self) -> impl Iterator<Item = &EvaluatedField<'f>> {
        self.fields().filter(|evaluated_field| evaluated_field.is_input)
    }

    /// A digest of which fields and texts it has, whatever their values.
    pub fn outline(&self) -> String {
        let parts = self.elements().filter_map(|item| match item {
            EvaluatedElement::Field(it) => Some((&it.field.name, it.field.instance)),
            EvaluatedElement::Text(code) | EvaluatedElement::Html(code) => Some((&code.source, 0)),
            _ => None,
        });
        digest(&parts.collect::<Vec<_>>())
    }

    /// Whether its summary has "Change" buttons. That needs a Back button on the page.
    pub fn offers_changes(&self) -> bool {
        self.elements().any(|item| matches!(item, EvaluatedElement::Summary))
            && self.buttons().any(|button| matches!(button.effect, ButtonEffect::Previous))
    }

    pub fn buttons(&self) -> impl Iterator<Item = &'f Button> {
        self.elements()
            .filter_map(|item| if let EvaluatedElement::Button(button) = item { Some(*button) } else { None })
    }
}

impl<'f> EvaluatedGroup<'f> {
    pub fn fields(&self) -> impl Iterator<Item = &EvaluatedField<'f>> {
        self.elements().into_iter().filter_map(|item| {
            if let EvaluatedElement::Field(evaluated_field) = item { Some(evaluated_field) } else { None }
        })
    }

    /// For a repeating group, the field that counts its rows.
    pub fn row_counter(&self) -> Option<&EvaluatedField<'f>> {
        match self.columns.first()?.first()? {
            EvaluatedElement::Field(counter) if counter.field.counts_rows => Some(counter),
            _ => None,
        }
    }

    /// Whether a row can be added, and whether one can be removed.
    pub fn row_actions(&self) -> (bool, bool) {
        let counter = self.row_counter().filter(|counter| counter.is_input);
        counter.zip(self.group.repeat.as_ref()).map_or((false, false), |(counter, repeat)| {
            let count = counter.field.row_count(&counter.answer);
            (count < self.group.groups.len(), count > repeat.min)
        })
    }

    pub fn elements(&self) -> Vec<&EvaluatedElement<'f>> {
        self.columns.iter().flatten().chain(self.groups.iter().flat_map(Self::elements)).collect()
    }
}

/// The button that the Enter key presses.
pub fn default_button<'f>(form: &Form, evaluated: &EvaluatedPage<'f>) -> Option<&'f Button> {
    let index = form.index_of(&evaluated.page.id)?;
    let next = evaluated.buttons().find(|button| matches!(button.effect, ButtonEffect::Next));
    next.or_else(|| evaluated.buttons().find(|button| button.effect.submits_forward(index)))
}
