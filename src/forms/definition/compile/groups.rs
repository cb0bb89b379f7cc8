//! Compiles groups and their elements, and resolves shortcuts.

use std::collections::BTreeSet;

use super::compiler::{Compiler, empty_element};
use crate::{
    forms::definition::{
        model::{Element, ElementContent, Group},
        repository::ItemBody,
        source::{ElementDefinition, ElementKind, GroupDefinition, ItemKind, YamlString},
    },
    text::{Diagnostic, Position, yaml::Located},
};

const MAX_DEPTH: usize = 16;
const MAX_NODES: usize = 5000;

type GroupSource = Located<GroupDefinition>;

impl<'a> Compiler<'a> {
    /// An empty group keeps the place of one that has an error.
    pub(super) fn groups(&mut self, sources: &'a [GroupSource], depth: usize) -> Vec<Group> {
        sources.iter().map(|source| self.group(source, depth).unwrap_or_default()).collect()
    }

    pub(super) fn group(&mut self, source: &'a GroupSource, depth: usize) -> Option<Group> {
        if depth > MAX_DEPTH {
            let message =
                format!("groups are nested deeper than the limit of {MAX_DEPTH}, or contain themselves");
            self.error(source.position, message);
            return None;
        }
        self.count_node(source.position)?;
        let mut group = match &source.repeat {
            Some(repeat) => {
                self.repeating_group(repeat, source, |compiler| compiler.content(source, depth))?
            }
            None => self.content(source, depth)?,
        };
        if let Some(id) = &source.id {
            self.check_id(id);
        }
        group.id = source.id.as_ref().map(|id| id.value.clone()).or(group.id);
        group.title = source.title.as_ref().map(|title| self.template(title)).or(group.title);
        group.condition =
            source.condition.as_ref().map(|condition| self.expression(condition)).or(group.condition);
        group.is_hidden = source.display.map_or(group.is_hidden, |is_displayed| !is_displayed);
        group.starts_table = source.new_table.unwrap_or(group.starts_table);
        Some(group)
    }

    /// What a repeating group has in each row.
    fn content(&mut self, source: &'a GroupSource, depth: usize) -> Option<Group> {
        let mut group = match (&source.shortcut, &source.item) {
            (None, None) => self.own_content(source, depth),
            _ if !source.groups.is_empty() || !source.columns.is_empty() => {
                self.error(source.position, "a group with `shortcut` or `use` has no content of its own");
                return None;
            }
            (Some(id), None) => Group { id: None, ..self.shortcut_group(id, depth)? },
            (None, Some(name)) => self.repository_group(name, depth)?,
            (Some(id), Some(_)) => {
                self.error(id.position, "give `shortcut` or `use`, not both");
                return None;
            }
        };
        if group.repeat.is_some() && (source.widths.is_some() || source.template.is_some()) {
            self.error(source.position, "put `widths` and `template` on the group that has `repeat`");
            return None;
        }
        if let Some(widths) = &source.widths {
            group.widths = widths.iter().map(|width| width.0).collect();
            if group.widths.contains(&0) {
                self.error(widths.position, "a width must be 1 or more");
            } else if group.widths.len() != group.columns.len() {
                self.report(Diagnostic::warning(
                    widths.position,
                    "`widths` should have one number for each column",
                ));
            }
        }
        if let Some(text) = &source.template {
            group.template = self.custom_template(text, &mut group.groups, &mut group.columns);
        }
        Some(group)
    }

    pub(super) fn check_group_ids(&mut self) {
        let mut taken = BTreeSet::new();
        for id in self.group_sources().into_iter().filter_map(|group| group.id.as_ref()) {
            if !taken.insert(&id.value) {
                self.error(id.position, format!("another group has the id `{}`", id.value));
            }
        }
    }

    fn own_content(&mut self, source: &'a GroupSource, depth: usize) -> Group {
        let warn = |message| Diagnostic::warning(source.position, message);
        if !source.groups.is_empty() {
            if !source.columns.is_empty() {
                self.report(warn("a group that contains groups ignores its own columns"));
            }
            let groups = self.groups(&source.groups, depth + 1);
            return Group { groups, ..Group::default() };
        }
        if source.columns.is_empty() || source.columns.iter().any(Vec::is_empty) {
            self.report(
                warn("a group with an empty column is skipped").hint("{ text: \"\" } fills a column"),
            );
        }
        let mut column = |elements: &Vec<_>| {
            elements.iter().map(|it| self.element(it).unwrap_or_else(empty_element)).collect()
        };
        let group = Group { columns: source.columns.iter().map(&mut column).collect(), ..Group::default() };
        self.check_columns(&group, source.position);
        group
    }

    fn shortcut_group(&mut self, id: &YamlString, depth: usize) -> Option<Group> {
        let all = self.group_sources();
        let Some(target) = all.iter().find(|group| group.id.as_deref() == Some(id)) else {
            if !self.is_standalone_group() {
                self.unknown("group", id, all.iter().filter_map(|group| Some(group.id.as_ref()?.as_str())));
            }
            return None;
        };
        let repository_use = self.repository_use.take();
        let group = self.group(target, depth + 1);
        self.repository_use = repository_use;
        group
    }

    fn repository_group(&mut self, name: &YamlString, depth: usize) -> Option<Group> {
        let ItemBody::Group(source) = self.item(ItemKind::Group, name)? else { return None };
        let position = self.repository_use.as_ref().map_or(name.position, |(_, outermost)| *outermost);
        let outer = self.repository_use.replace((name.value.clone(), position));
        let group = self.group(source, depth + 1);
        self.repository_use = outer;
        group
    }

    /// All groups in the form's own definition.
    pub(super) fn group_sources(&self) -> Vec<&'a GroupSource> {
        fn with_inner(group: &GroupSource) -> Vec<&GroupSource> {
            [group].into_iter().chain(group.groups.iter().flat_map(with_inner)).collect()
        }
        self.page_sources().flat_map(|page| &page.groups).flat_map(with_inner).collect()
    }

    pub(super) fn count_node(&mut self, position: Position) -> Option<()> {
        self.node_count += 1;
        if self.node_count == MAX_NODES + 1 {
            self.error(
                position,
                format!("the form has more groups and elements than the limit of {MAX_NODES}"),
            );
        }
        (self.node_count <= MAX_NODES).then_some(())
    }

    fn element(&mut self, written: &Located<ElementDefinition>) -> Option<Element> {
        self.count_node(written.position)?;
        let source = Located { value: self.follow_shortcuts(written)?, position: written.position };
        let (kind, content) = if let Some(name) = &source.field {
            (ElementKind::Field, ElementContent::Field(self.field(name, &source)))
        } else if let Some(action) = source.button {
            (ElementKind::Button, self.button(action, &source)?)
        } else if let Some(text) = &source.text {
            (ElementKind::Text, ElementContent::Text(self.template(text)))
        } else if let Some(html) = &source.html {
            (ElementKind::Html, ElementContent::Html(self.template(html)))
        } else if source.summary == Some(true) {
            (ElementKind::Summary, ElementContent::Summary)
        } else {
            self.error(
                source.position,
                "an element needs `field`, `button`, `text`, `html`, `summary` or `shortcut`",
            );
            return None;
        };
        self.check_element_keys(kind, &source);
        Some(Element {
            condition: source.condition.as_ref().map(|condition| self.expression(condition)),
            content,
        })
    }

    pub(super) fn check_element_keys(&mut self, kind: ElementKind, source: &Located<ElementDefinition>) {
        for key in source.unsupported_keys(kind) {
            self.error(source.position, format!("`{key}` does not go with `{}`", kind.key()));
        }
    }

    fn follow_shortcuts(&mut self, written: &Located<ElementDefinition>) -> Option<ElementDefinition> {
        fn name_of(element: &ElementDefinition) -> Option<&str> {
            Some(element.id.as_ref().or(element.field.as_ref())?)
        }
        let mut merged = written.value.clone();
        for _ in 0..MAX_DEPTH {
            let Some(name) = merged.shortcut.take() else { return Some(merged) };
            let groups = self.group_sources();
            let all = || groups.iter().flat_map(|group| group.columns.iter().flatten());
            let Some(target) = all().find(|element| name_of(element) == Some(&name)) else {
                if !self.is_standalone_group() {
                    self.unknown("element", &name, all().filter_map(|element| name_of(element)));
                }
                return None;
            };
            if target.field.is_some() && written.field.is_none() && !self.is_output_page {
                self.report(
                    Diagnostic::error(
                        name.position,
                        "a shortcut to a field makes another field, which needs a name",
                    )
                    .hint("add `field: NAME`; to show the same field again, make a shortcut to its group"),
                );
                return None;
            }
            merged = merged.or(target);
        }
        self.error(written.position, "the shortcuts of this element go round in a circle");
        None
    }
}
