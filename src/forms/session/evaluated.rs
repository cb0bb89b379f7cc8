//! A page for one visitor, with its conditions applied and the answers filled in.

use crate::forms::{
    definition::{Button, ButtonEffect, Field, Form, FormPage, Group},
    template::Template,
    values::Answer,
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
}

impl<'f> EvaluatedPage<'f> {
    pub fn elements(&self) -> impl Iterator<Item = &EvaluatedElement<'f>> {
        self.groups.iter().flat_map(EvaluatedGroup::elements)
    }

    pub fn fields(&self) -> impl Iterator<Item = &EvaluatedField<'f>> {
        self.elements().filter_map(|item| {
            if let EvaluatedElement::Field(evaluated_field) = item { Some(evaluated_field) } else { None }
        })
    }

    pub fn inputs(&self) -> impl Iterator<Item = &EvaluatedField<'f>> {
        self.fields().filter(|evaluated_field| evaluated_field.is_input)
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
