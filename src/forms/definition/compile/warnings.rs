//! Warnings about what is valid but cannot work as intended. They do not stop a form from being saved.

use std::collections::BTreeSet;

use super::{
    compiler::{Compiler, DeferredWarning, Syntax},
    mismatches::{mismatch, no_such_option, single_braces, text_as_number},
};
use crate::{
    forms::{
        definition::{
            model::{
                Button, ButtonEffect, Element, ElementContent, Field, FieldKind, FormPage, Group, Output,
                OutputAction,
            },
            source::YamlString,
        },
        template::{Expression, Snippet, find_comparisons, find_operands, formatted_operand},
    },
    text::{Diagnostic, Position, excerpt},
};

impl Compiler<'_> {
    pub(super) fn defer_warnings(&mut self, code: &Snippet, syntax: Syntax, variables: &BTreeSet<String>) {
        let location = |word: &str| {
            let line = code.source.lines().position(|line| line.contains(word));
            self.at_use_site(Diagnostic::warning(code.position_of_line(line.unwrap_or(0)), ""))
        };
        let mut found = Vec::new();
        for comparison in find_comparisons(&code.source, syntax == Syntax::Expression) {
            if variables.contains(&comparison.variable) {
                let warning = location(&comparison.value.to_string());
                found.push(DeferredWarning::Comparison(comparison, code.row.clone(), warning));
            }
        }
        for name in find_operands(&code.source, syntax == Syntax::Expression) {
            if variables.contains(name) {
                found.push(DeferredWarning::Operand(name.into(), code.row.clone(), location(name)));
            }
        }
        for word in placeholders(&code.source).filter(|_| syntax == Syntax::Template) {
            found.push(DeferredWarning::Placeholder(word.into(), location(&format!("{word}}}"))));
        }
        let unbracketed = formatted_operand(&code.source, syntax == Syntax::Expression).map(|filter| {
            let Diagnostic { position, message, .. } = location(filter);
            Diagnostic::warning(position, format!("{message}`{filter}` takes only the value just before it"))
                .hint(format!("put the calculation in brackets: (a * b) | {filter}"))
        });
        self.deferred_warnings.extend(found);
        if let Some(warning) = unbracketed {
            self.diagnostics.push(warning);
        }
    }

    pub(super) fn check_deferred_warnings(&mut self) {
        for deferred in std::mem::take(&mut self.deferred_warnings) {
            let (found, location) = match deferred {
                DeferredWarning::Comparison(comparison, row, location) => (
                    self.field_named(&comparison.variable, row.as_deref())
                        .and_then(|field| mismatch(&comparison, field)),
                    location,
                ),
                DeferredWarning::Operand(name, row, location) => {
                    let text = self.field_named(&name, row.as_deref()).filter(|field| field.is_text);
                    (text.map(|_| text_as_number(&name)), location)
                }
                DeferredWarning::Placeholder(name, location) => {
                    (self.fields.get(&name).map(|_| single_braces(&name)), location)
                }
            };
            if let Some(Diagnostic { message, hint, .. }) = found {
                self.diagnostics.push(Diagnostic { message: location.message + &message, hint, ..location });
            }
        }
    }

    /// Single braces around a field name are skipped here, since every template is checked for them.
    pub(super) fn check_address_template(&mut self, text: &str, position: Position) {
        let is_template = text.contains("{{") || text.contains("{%");
        let mut own_text = text.split('{').map(|part| part.rsplit('}').next().unwrap_or_default());
        if is_template && !text.contains('<') && own_text.any(|part| part.contains([',', ';'])) {
            let warning = Diagnostic::warning(position, "one text can hold only one address");
            self.report(warning.hint("write a list: [\"{{ email }}\", office@example.org]"));
        }
        let name = text.strip_prefix("{{").and_then(|it| it.strip_suffix("}}")).unwrap_or_default().trim();
        let is_no_address = |kind: &FieldKind| {
            use FieldKind::*;
            matches!(kind, Number | Date | Time | Tel | Url | Country | File)
        };
        if self.fields.get(name).is_some_and(|field| field.kinds.iter().any(is_no_address)) {
            let warning =
                Diagnostic::warning(position, format!("`{name}` does not ask for an e-mail address"));
            self.report(warning.hint("use a field with `type: email`"));
        }
        if text.contains('{')
            && !is_template
            && placeholders(text).all(|name| !self.fields.contains_key(name))
        {
            let warning =
                Diagnostic::warning(position, format!("`{}` is not an e-mail address", excerpt(text)));
            self.report(warning.hint("for the answer to a field, write \"{{ name }}\" with its name"));
        }
    }

    pub(super) fn warn_of_template(&mut self, at: Position) {
        self.report(Diagnostic::warning(
            at,
            "`default`, `placeholder`, `message` and `options` are not templates",
        ));
    }

    pub(super) fn check_subform_values(&mut self, field: &Field, values: &[String], position: Position) {
        let options: Vec<_> = field.options.iter().map(|(value, _)| value.clone()).collect();
        for value in values.iter().filter(|value| !options.is_empty() && !options.contains(value)) {
            self.report(Diagnostic { position, ..no_such_option(&field.name, value, &options) });
        }
    }

    pub(super) fn check_form_exists(&mut self, name: &YamlString) {
        if let Some(known) = self.capabilities.map(|all| &all.forms).filter(|known| !known.contains(name)) {
            let message = format!("there is no form `{}`, so this button leads nowhere", excerpt(name));
            self.report(
                Diagnostic::warning(name.position, message).suggest(name, known.iter().map(String::as_str)),
            );
        }
    }

    pub(super) fn check_columns(&mut self, group: &Group, position: Position) {
        let all: Vec<_> = group.columns.iter().map(|column| conditions_of(column)).collect();
        let takes_others = |own: &Option<BTreeSet<_>>| {
            own.as_ref().is_some_and(|own| !own.is_empty() && !has_opposites(own))
                && all.iter().any(|other| other != own)
        };
        if let Some(index) = all.iter().position(takes_others) {
            let message =
                format!("when a condition leaves column {} empty, the whole group is skipped", index + 1);
            let hint = "add { text: \"\" } to the column to keep them, or put the condition on the group";
            self.report(Diagnostic::warning(position, message).hint(hint));
        }
    }

    /// Skipped after an error, since the pages are then incomplete.
    pub(super) fn check_flow(&mut self, pages: &[FormPage]) {
        if self.diagnostics.has_errors() {
            return;
        }
        let sources = &self.source.pages;
        for (index, source) in sources.iter().enumerate() {
            if let Some(message) = dead_end(&pages[..sources.len()], index) {
                self.report(Diagnostic::warning(source.id.position, message).hint("add { button: next }"));
            }
            self.check_page_condition(pages, index);
            self.check_group_conditions(pages, index);
            let follows_confirm =
                sources[..index].iter().flat_map(|it| &it.outputs).any(|it| it.confirm.is_some());
            if let Some(output) = source.outputs.first().filter(|_| follows_confirm) {
                let message = "this output does not wait for the `confirm` of an earlier page";
                self.report(Diagnostic::warning(output.position, message));
            }
        }
        let passes_on = |button: &Button| matches!(&button.effect, ButtonEffect::Leave { url, .. } if url.source.contains("{{"));
        let keeps = |output: &Output| !matches!(output.action, OutputAction::Redirect(_));
        let last_use =
            pages.iter().rposition(|page| page.outputs.iter().any(keeps) || buttons(page).any(passes_on));
        let mut using = pages.iter().filter(|page| page.outputs.iter().any(keeps));
        if let (Some(FormPage { condition: Some(condition), .. }), None) = (using.next(), using.next()) {
            let message = "only this page stores or sends, so the answers are lost when it is skipped";
            let hint = "move its outputs to a page without a condition";
            self.report(Diagnostic::warning(condition.position, message).hint(hint));
        }
        let mut unused = sources.iter().zip(pages).skip(last_use.map_or(0, |index| index + 1));
        let is_lost = |page: &FormPage| {
            has_inputs(page) && buttons(page).any(|button| button.effect.submits_forward(0))
        };
        let found = match last_use {
            None if pages.iter().any(has_inputs) => {
                sources.last().map(|last| (last, "nothing is stored or sent, so the answers are lost"))
            }
            _ => unused.find(|(_, page)| is_lost(page)).map(|(source, _)| {
                (source, "nothing is stored or sent from here on, so this page's answers are lost")
            }),
        };
        if let Some((page, message)) = found {
            let hint = "add `outputs: [{ store: true }]` to the page with the last button";
            self.report(Diagnostic::warning(page.id.position, message).hint(hint));
        }
    }

    fn check_page_condition(&mut self, pages: &[FormPage], index: usize) {
        let Some(condition) = &pages[index].condition else { return };
        let has = |pages: &[FormPage], name: &str| {
            pages.iter().flat_map(FormPage::fields).any(|field| field.name == name)
        };
        for name in condition.check_expression().unwrap_or_default() {
            if has(&pages[index..], &name) && !has(&pages[..index], &name) {
                let message = format!("`{name}` has no answer yet when this page's condition is checked");
                let hint = "ask for it on an earlier page, or put the condition on a group";
                self.report(Diagnostic::warning(condition.position, message).hint(hint));
            }
        }
    }

    fn check_group_conditions(&mut self, pages: &[FormPage], index: usize) {
        for group in pages[index].all_groups() {
            let Some(condition) = &group.condition else { continue };
            let contents = || group.with_inner().into_iter().flat_map(Group::contents);
            for name in condition.check_expression().unwrap_or_default() {
                let full_name = format!("{}{name}", condition.row.as_deref().unwrap_or_default());
                let is_meant = |field: &&Field| field.name == full_name;
                let inside = contents().flat_map(ElementContent::instances).filter(is_meant).count();
                // A shortcut can ask for it elsewhere too.
                if inside > 0 && inside == pages.iter().flat_map(FormPage::fields).filter(is_meant).count() {
                    let message = format!("`{name}` is asked only inside the group whose condition uses it");
                    self.report(
                        Diagnostic::warning(condition.position, message).hint("ask for it above the group"),
                    );
                }
            }
        }
    }
}

fn buttons(page: &FormPage) -> impl Iterator<Item = &Button> {
    page.contents().filter_map(|content| {
        if let ElementContent::Button(button) = content { Some(&**button) } else { None }
    })
}

fn has_inputs(page: &FormPage) -> bool {
    page.fields().any(Field::is_editable)
}

/// A page that only thanks or rejects the visitor may end the form, even in the middle.
fn dead_end(pages: &[FormPage], index: usize) -> Option<&'static str> {
    let page = &pages[index];
    let jumps_past = |button: &Button| matches!(button.effect, ButtonEffect::Goto(to) if to > index);
    let can_be_avoided = page.condition.is_some() || pages[..index].iter().flat_map(buttons).any(jumps_past);
    match buttons(page).any(|button| button.effect.submits_forward(index)) {
        true => None,
        _ if !page.outputs.is_empty() => {
            Some("no button submits this page forwards, so its outputs never run")
        }
        _ if has_inputs(page) => Some("no button leads on from this page, so its answers go nowhere"),
        _ if index + 1 < pages.len() && !can_be_avoided => {
            Some("no button leads on from this page, so nobody reaches the later ones")
        }
        _ => None,
    }
}

/// The column has content if one of these conditions is true. `None` if it always has content.
fn conditions_of(column: &[Element]) -> Option<BTreeSet<String>> {
    let text_of = |code: &Expression| code.source.replace([' ', '(', ')'], "").replace('"', "'");
    let mut all = BTreeSet::new();
    for element in column {
        match (&element.condition, &element.content) {
            (Some(condition), _) => all.extend([text_of(condition)]),
            (None, ElementContent::Field(instances)) => {
                for field in instances {
                    all.insert(text_of(field.condition.as_ref()?));
                }
            }
            (None, _) => return None,
        }
    }
    Some(all)
}

fn has_opposites(conditions: &BTreeSet<String>) -> bool {
    conditions.iter().any(|one| {
        let inverted =
            [("==", "!="), (">=", "<"), ("<=", ">")].map(|(sign, other)| one.replacen(sign, other, 1));
        inverted.iter().chain([&format!("not{one}")]).any(|other| other != one && conditions.contains(other))
    })
}

fn placeholders(template: &str) -> impl Iterator<Item = &str> {
    let single = template.match_indices('{').filter(|(at, _)| !template[..*at].ends_with(['{', '$']));
    single.filter_map(|(at, _)| {
        let rest = template[at + 1..].trim_start_matches(' ');
        let (word, rest) = rest.split_at(rest.find(|c: char| !c.is_ascii_alphanumeric() && c != '_')?);
        (!word.is_empty() && rest.trim_start_matches(' ').starts_with('}')).then_some(word)
    })
}
