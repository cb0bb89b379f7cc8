//! Compiles pages and output pages.

use std::collections::BTreeSet;

use super::compiler::{Compiler, literal};
use crate::{
    forms::{
        definition::{
            model::{DONE, Element, ElementContent, FormPage, Group},
            source::{ButtonAction, OutputFormat, PageDefinition, ScriptEvent},
        },
        locale::Message,
    },
    text::Diagnostic,
};

const MAX_PAGES: usize = 100;

/// A field of these groups that is on the page twice. Its only input could be hidden by a closed group.
fn repeated_in<'p>(page: &'p FormPage, ids: &[String]) -> Option<&'p str> {
    let groups =
        page.all_groups().into_iter().filter(|group| group.id.as_ref().is_some_and(|id| ids.contains(id)));
    let inside =
        groups.flat_map(Group::with_inner).flat_map(Group::contents).flat_map(ElementContent::instances);
    let count = |name: &str| page.fields().filter(|field| field.name == name && field.instance == 0).count();
    inside.map(|field| field.name.as_str()).find(|name| count(name) > 1)
}

impl<'a> Compiler<'a> {
    /// The pages and the output pages.
    pub(super) fn pages(&mut self) -> (Vec<FormPage>, Vec<FormPage>) {
        let source = self.source;
        if source.pages.is_empty() || source.pages.len() + source.output_pages.len() > MAX_PAGES {
            self.error(
                source.pages.position,
                format!("a form has from 1 to {MAX_PAGES} pages, output pages included"),
            );
            return Default::default();
        }
        let mut taken = BTreeSet::new();
        for id in self.page_sources().map(|page| &page.id).chain(source.files.iter().map(|file| &file.id)) {
            self.check_id(id);
            if !taken.insert(&id.value) {
                self.error(id.position, format!("another page or file has the id `{}`", id.value));
            }
        }
        self.check_group_ids();
        if let Some(condition) = source.pages.first().and_then(|first| first.condition.as_ref()) {
            self.error(condition.position, "the first page cannot have a condition");
        }
        let mut pages: Vec<_> = source.pages.iter().map(|page| self.page(page)).collect();
        let has_own_styles = self.has_own_styles;
        self.is_output_page = true;
        let output_pages = source.output_pages.iter().map(|page| self.page(page)).collect();
        for (page, source) in pages.iter_mut().zip(source.pages.iter()) {
            page.outputs = self.outputs(&source.outputs);
        }
        // The styles of documents say nothing about the pages.
        self.has_own_styles = has_own_styles;
        pages.push(FormPage {
            id: DONE.into(),
            title: Some(literal(self.messages.get(Message::Done))),
            ..FormPage::default()
        });
        (pages, output_pages)
    }

    pub(super) fn page_sources(&self) -> impl Iterator<Item = &'a PageDefinition> + use<'a> {
        self.source.pages.iter().chain(&self.source.output_pages)
    }

    fn page(&mut self, source: &'a PageDefinition) -> FormPage {
        self.check_keys(source);
        self.page_variables.clear();
        let shown = self.shown_by(source);
        let mut groups = self.groups(&shown.groups, 0);
        if shown.summary {
            groups = self.with_summary(groups, source);
        }
        let template = source.template.as_ref().or(shown.template.as_ref());
        let scripts = if source.scripts.is_empty() { &shown.scripts } else { &source.scripts };
        let mut page = FormPage {
            id: source.id.value.clone(),
            title: source.title.as_ref().or(shown.title.as_ref()).map(|title| self.template(title)),
            condition: source.condition.as_ref().map(|condition| self.expression(condition)),
            template: template
                .and_then(|template| self.custom_template(template, &mut groups, &mut Vec::new())),
            scripts: self.scripts(scripts, ScriptEvent::Load, None),
            format: source.format.as_deref().copied().unwrap_or_default(),
            css: self.css(source.css.as_ref()),
            file_name: source.file_name.as_ref().map(|name| self.template(name)),
            groups,
            ..FormPage::default()
        };
        // A group with an error is missing too, but has already been reported.
        let is_complete = !self.is_output_page && !self.diagnostics.has_errors();
        for (subform, position) in std::mem::take(&mut self.subforms) {
            let is_missing =
                |id: &&String| !page.all_groups().iter().any(|group| group.id.as_ref() == Some(id));
            if let Some(id) = subform.groups.iter().find(is_missing).filter(|_| is_complete) {
                self.error(position, format!("the page `{}` has no group `{id}` for this subform", page.id));
            }
            if let Some(name) = repeated_in(&page, &subform.groups).filter(|_| is_complete) {
                let message = format!("the field `{name}` is in this subform and elsewhere on the page");
                self.report(Diagnostic::error(position, message).hint("several subforms may open one group"));
            }
            page.subforms.push(subform);
        }
        page.watched = self.watched_fields(&page);
        page
    }

    fn watched_fields(&self, page: &FormPage) -> BTreeSet<String> {
        let is_used = |name: &&String| {
            let list = name.split('.').next().unwrap_or_default();
            self.page_variables.contains(*name) || self.page_variables.contains(list)
        };
        let inputs = page.fields().filter(|field| field.is_editable()).map(|field| &field.name);
        let mut watched: BTreeSet<_> = inputs.filter(is_used).cloned().collect();
        // A closed subform has no answers.
        if !watched.is_empty() {
            watched.extend(page.subforms.iter().map(|subform| subform.field.clone()));
        }
        watched
    }

    fn check_keys(&mut self, page: &PageDefinition) {
        let format = page.format.as_ref();
        let (misplaced, message) = if self.is_output_page {
            let output = page.outputs.first();
            let script = page.scripts.first();
            let condition = page.condition.as_ref().map(|condition| condition.position);
            let keys =
                [output.map(|output| output.position), script.map(|script| script.position), condition];
            (keys, "an output page has no `outputs`, `scripts` or `condition`")
        } else {
            let [css, file_name] = [&page.css, &page.file_name].map(|key| Some(key.as_ref()?.position));
            (
                [format.map(|format| format.position), css, file_name],
                "only an output page has `type`, `css` and `fileName`",
            )
        };
        for position in misplaced.into_iter().flatten() {
            self.error(position, message);
        }
        if let Some(format) =
            format.filter(|format| format.value == OutputFormat::Pdf && !cfg!(feature = "pdf"))
        {
            self.error(format.position, "this t3gate was built without the feature `pdf`");
        }
    }

    /// The page whose content `page` shows: itself, or the final target of its shortcuts.
    fn shown_by(&mut self, page: &'a PageDefinition) -> &'a PageDefinition {
        let mut shown = page;
        for _ in 0..MAX_PAGES {
            let Some(target) = &shown.shortcut else { return shown };
            if !shown.groups.is_empty() {
                self.error(target.position, "a page with a `shortcut` has no `groups` of its own");
            }
            let Some(next) = self.page_sources().find(|page| page.id.value == target.value) else {
                self.unknown("page", target, self.page_sources().map(|page| page.id.as_str()));
                return page;
            };
            shown = next;
        }
        self.error(page.id.position, "the shortcuts of this page go round in a circle");
        page
    }

    /// A page that contains only the summary also gets Back and Next buttons.
    fn with_summary(&mut self, mut groups: Vec<Group>, source: &PageDefinition) -> Vec<Group> {
        let row = |contents: Vec<ElementContent>| Group {
            columns: vec![contents.into_iter().map(|content| Element { condition: None, content }).collect()],
            ..Group::default()
        };
        if groups.is_empty() && !self.is_output_page {
            let next_label = if source.outputs.is_empty() { Message::Next } else { Message::Send };
            let buttons = [(ButtonAction::Previous, Message::Previous), (ButtonAction::Next, next_label)];
            groups.push(row(buttons.map(|(action, label)| self.plain_button(action, label)).into()));
        }
        groups.insert(0, row(vec![ElementContent::Summary]));
        groups
    }
}
