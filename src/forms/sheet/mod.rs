//! What the pages of a form come to for one visitor's answers. No I/O happens here.

#[cfg(test)]
mod tests;

use std::{collections::BTreeMap, sync::Arc};

use minijinja::{Value, value::ValueKind};

use super::{
    answer::{Answer, TICKED},
    code::{Code, Medium, Reader, Scope, display, is_true},
    locale::DateStyle,
    model::{Button, Content, Effect, Element, Field, FieldKind, Form, Group, Page, Subform},
    visit::Visit,
};

/// Code may refer to a field further down its page, so a page is laid out until it stays the same.
const MAX_PASSES: usize = 8;

/// The pages of a visitor's trail, and the values that they give.
pub struct Progress<'f> {
    pub form: &'f Form,
    pub sheets: Vec<Sheet<'f>>,
    pub scope: Scope,
    /// The first place of the trail after which the answers, as they now are, lead to another page.
    pub detour: Option<usize>,
}

/// A page without what its conditions remove.
pub struct Sheet<'f> {
    pub page: &'f Page,
    pub blocks: Vec<Block<'f>>,
}

pub struct Block<'f> {
    pub group: &'f Group,
    /// The group's place among its siblings.
    pub index: usize,
    /// Whether a browser that runs scripts starts with it hidden.
    pub is_closed: bool,
    pub blocks: Vec<Block<'f>>,
    pub columns: Vec<Vec<Item<'f>>>,
}

pub enum Item<'f> {
    Field(Slot<'f>),
    Button(&'f Button),
    Text(&'f Code),
    Html(&'f Code),
    Summary,
}

pub struct Slot<'f> {
    pub field: &'f Field,
    pub answer: Answer,
    /// False where the answer is only shown: a static field, a repeated one, or one on an output page.
    pub is_input: bool,
    /// False in a closed subform, where what is typed is kept but is no answer.
    pub counts: bool,
}

/// The state of one pass over a page.
struct Pass<'a, 'f> {
    page: &'f Page,
    /// `None` on an output page.
    visit: Option<&'a Visit>,
    earlier: &'a [Sheet<'f>],
    form: &'f Form,
    scope: &'a mut Scope,
    found: BTreeMap<String, Value>,
    inputs: Vec<&'f str>,
}

impl<'f> Progress<'f> {
    pub fn of(form: &'f Form, visit: &Visit) -> Self {
        let today = jiff::ZonedDateTime::now().date().to_string();
        let built_in =
            [("_id", visit.id.as_str().into()), ("_today", today.into()), ("_files", form.file_urls.clone())];
        let values = built_in.into_iter().map(|(name, value)| (name.to_owned(), value)).collect();
        let reader =
            Reader { language: form.wording.language, is_program: false, dates: form.date_fields.clone() };
        let mut progress = Self {
            form,
            sheets: Vec::new(),
            scope: Scope::new(values, form.number_fields.clone(), reader),
            detour: None,
        };
        for index in visit.trail.iter().filter_map(|id| form.index_of(id)) {
            if progress.next_index(visit) != Some(index) {
                progress.detour = progress.detour.or(progress.sheets.len().checked_sub(1));
            }
            progress.add(&form.pages[index], visit);
        }
        progress
    }

    /// The page that follows those so far: the first from there on whose condition is true.
    pub fn next_index(&self, visit: &Visit) -> Option<usize> {
        let after = |id: &String| visit.jumps.get(id).copied().or_else(|| Some(self.form.index_of(id)? + 1));
        let first = self.sheets.last().map_or(Some(0), |last| after(&last.page.id))?;
        (first..self.form.pages.len())
            .find(|index| self.scope.holds(self.form.pages[*index].condition.as_ref()))
    }

    pub fn add(&mut self, page: &'f Page, visit: &Visit) {
        let sheet = self.lay_out(page, Some(visit));
        self.sheets.push(sheet);
    }

    /// Without a visit, for an output page.
    pub fn lay_out(&mut self, page: &'f Page, visit: Option<&Visit>) -> Sheet<'f> {
        let (before, earlier_problems) = (self.scope.values.clone(), self.scope.take_problems());
        let mut blocks = Vec::new();
        for _ in 0..MAX_PASSES {
            let assumed = self.scope.values.clone();
            self.scope.take_problems();
            let (earlier, form, scope) = (&self.sheets[..], self.form, &mut self.scope);
            let mut pass =
                Pass { page, visit, earlier, form, scope, found: BTreeMap::new(), inputs: Vec::new() };
            blocks = pass.blocks(&page.groups, true);
            self.scope.values = Arc::new((*before).clone().into_iter().chain(pass.found).collect());
            if self.scope.values == assumed {
                break;
            }
        }
        earlier_problems.into_iter().for_each(|problem| self.scope.report(problem));
        Sheet { page, blocks }
    }

    /// The fields that are part of the form so far, each once, with the page that first has it.
    pub fn answered(&self) -> Vec<(&'f Page, &Slot<'f>)> {
        let mut seen = std::collections::BTreeSet::new();
        let all = self.sheets.iter().flat_map(|sheet| sheet.slots().map(|slot| (sheet.page, slot)));
        all.filter(|(_, slot)| slot.counts && seen.insert(&slot.field.name)).collect()
    }

    /// The wrong answers of a page, each with its field's name.
    pub fn mistakes_on(&self, sheet: &Sheet<'f>) -> Vec<(String, String)> {
        let mistake = |Slot { field, answer, is_input, .. }: &Slot<'_>| {
            // What the form itself computes need only pass its `check`.
            let is_given = *is_input || field.preload.is_some();
            let check = field.rules.check.as_ref().filter(|_| !answer.is_empty());
            let unchecked = || Some(check.filter(|(code, _)| !self.scope.holds(Some(code)))?.1.clone());
            Some((
                field.name.clone(),
                field.mistake_in(answer, &self.form.wording).filter(|_| is_given).or_else(unchecked)?,
            ))
        };
        sheet.slots().filter(|slot| slot.counts).filter_map(mistake).collect()
    }

    pub fn text(&self, template: &Code) -> String {
        self.scope.render(template, Medium::Text)
    }

    pub fn words(&self, slot: &Slot<'_>) -> String {
        words(slot, self.form, &self.scope)
    }

    pub fn label(&self, field: &Field) -> String {
        field.label.as_ref().map_or_else(|| field.name.clone(), |label| self.text(label))
    }
}

impl<'f> Sheet<'f> {
    pub fn items(&self) -> impl Iterator<Item = &Item<'f>> {
        self.blocks.iter().flat_map(Block::items)
    }

    pub fn slots(&self) -> impl Iterator<Item = &Slot<'f>> {
        self.items().filter_map(|item| if let Item::Field(slot) = item { Some(slot) } else { None })
    }

    pub fn inputs(&self) -> impl Iterator<Item = &Slot<'f>> {
        self.slots().filter(|slot| slot.is_input)
    }

    /// Whether its summary leads back to the earlier pages. One without a Back button does not.
    pub fn offers_changes(&self) -> bool {
        self.items().any(|item| matches!(item, Item::Summary))
            && self.buttons().any(|button| matches!(button.effect, Effect::Previous))
    }

    pub fn buttons(&self) -> impl Iterator<Item = &'f Button> {
        self.items().filter_map(|item| if let Item::Button(button) = item { Some(*button) } else { None })
    }
}

impl<'f> Block<'f> {
    pub fn items(&self) -> Vec<&Item<'f>> {
        self.columns.iter().flatten().chain(self.blocks.iter().flat_map(Self::items)).collect()
    }
}

impl<'f> Pass<'_, 'f> {
    fn blocks(&mut self, groups: &'f [Group], counts: bool) -> Vec<Block<'f>> {
        groups.iter().enumerate().filter_map(|(index, group)| self.block(group, index, counts)).collect()
    }

    fn block(&mut self, group: &'f Group, index: usize, counts: bool) -> Option<Block<'f>> {
        let is_opened = self.subform_state(group);
        if !self.scope.holds(group.condition.as_ref()) || (self.visit.is_none() && is_opened == Some(false)) {
            return None;
        }
        let counts = counts && is_opened != Some(false);
        let chosen =
            |column: &'f Vec<Element>| column.iter().filter_map(|element| self.choose(element)).collect();
        let mut columns: Vec<Vec<_>> = group.columns.iter().map(chosen).collect();
        if columns.iter().any(Vec::is_empty) {
            return None;
        }
        for item in columns.iter_mut().flatten() {
            if let Item::Field(slot) = item {
                self.fill(slot, counts);
            }
        }
        let blocks = self.blocks(&group.groups, counts);
        let is_closed = is_opened.map_or(group.is_hidden, |is_opened| !is_opened);
        (!blocks.is_empty() || !columns.is_empty()).then_some(Block {
            group,
            index,
            is_closed,
            blocks,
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

    fn choose(&self, element: &'f Element) -> Option<Item<'f>> {
        self.scope.holds(element.condition.as_ref()).then_some(())?;
        Some(match &element.content {
            Content::Field(instances) => {
                let field = instances.iter().find(|field| self.scope.holds(field.condition.as_ref()))?;
                Item::Field(Slot { field, answer: Answer::default(), is_input: false, counts: false })
            }
            Content::Button(button) => Item::Button(button),
            Content::Text(text) => Item::Text(text),
            Content::Html(html) => Item::Html(html),
            Content::Summary => Item::Summary,
        })
    }

    fn fill(&mut self, slot: &mut Slot<'f>, counts: bool) {
        let (field, name) = (slot.field, slot.field.name.as_str());
        let value = match self.visit {
            Some(visit) => {
                let typed = visit.answers.get(name).filter(|typed| fits(field, typed));
                let given =
                    typed.or(visit.preloaded.get(name)).map(|given| (given.clone(), field.value_of(given)));
                let (answer, value) = given.unwrap_or_else(|| first_value(field, self.scope));
                slot.is_input = field.takes_answers() && !self.inputs.contains(&name);
                slot.answer = answer;
                self.inputs.push(name);
                value
            }
            None => match self
                .earlier
                .iter()
                .flat_map(Sheet::slots)
                .find(|asked| asked.counts && asked.field.name == name)
            {
                Some(asked) => {
                    return slot.answer = Answer::Text(words(asked, self.form, self.scope));
                }
                None if self.form.fields().any(|unasked| unasked.name == name) => return,
                None => {
                    let (answer, value) = first_value(field, self.scope);
                    slot.answer = answer;
                    if field.options.is_empty() && !field.is_single_box() {
                        slot.answer = Answer::Text(words_of_value(slot, &value, self.scope));
                    }
                    value
                }
            },
        };
        slot.counts = counts;
        if counts {
            self.scope.set(name, value.clone());
            self.found.insert(name.to_owned(), value);
        }
    }
}

/// An answer as the reader of the page or document gets it.
fn words(slot: &Slot<'_>, form: &Form, scope: &Scope) -> String {
    if slot.field.is_single_box() || !slot.field.options.is_empty() {
        return slot.field.words_for(&slot.answer, &form.wording);
    }
    words_of_value(slot, &scope.values.get(&slot.field.name).cloned().unwrap_or_default(), scope)
}

fn words_of_value(Slot { field, answer, .. }: &Slot<'_>, value: &Value, scope: &Scope) -> String {
    match answer {
        _ if scope.reader.is_program => answer.text(),
        Answer::Text(text) if field.input.is_some() && !field.takes_answers() && display(value) == *text => {
            scope.reader.show(value, |name| scope.values.get(name).cloned())
        }
        Answer::Text(text) => field.kind.show(text, scope.reader.language, DateStyle::Long),
        other => other.text(),
    }
}

/// An answer may stem from another instance of the field.
fn fits(field: &Field, typed: &Answer) -> bool {
    field.takes_answers() && (field.kind == FieldKind::File) == typed.file().is_some()
}

/// What a field holds until it is preloaded or answered.
pub fn first_value(field: &Field, scope: &Scope) -> (Answer, Value) {
    let computed = field.input.as_ref().map(|input| scope.evaluate(input));
    let answer = match &computed {
        Some(value) if field.kind == FieldKind::Checkbox => {
            field.read(texts_of(value).iter().map(String::as_str))
        }
        Some(value) => field.read([display(value).as_str()]),
        None => field.read(field.default.as_deref()),
    };
    let value = computed.filter(|_| !field.takes_answers()).unwrap_or_else(|| field.value_of(&answer));
    (answer, value)
}

fn texts_of(value: &Value) -> Vec<String> {
    match value.try_iter() {
        Ok(items) if value.kind() == ValueKind::Seq => items.map(|item| display(&item)).collect(),
        _ if value.kind() == ValueKind::Bool => value.is_true().then(|| TICKED.into()).into_iter().collect(),
        _ => vec![display(value)],
    }
}
