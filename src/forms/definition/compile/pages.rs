//! Compiles pages, output pages and their custom templates.

use std::collections::BTreeSet;

use super::compiler::{Compiler, Syntax, literal};
use crate::{
    forms::{
        definition::{
            model::{DONE, Element, ElementContent, FormPage, Group},
            source::{ButtonAction, OutputFormat, PageDefinition, ScriptEvent, YamlString},
        },
        locale::Message,
        template::{
            Snippet,
            markers::{self, Segment, parse_markers},
        },
    },
    text::{Diagnostic, Position},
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
        self.is_output_page = true;
        let output_pages = source.output_pages.iter().map(|page| self.page(page)).collect();
        for (page, source) in pages.iter_mut().zip(source.pages.iter()) {
            page.outputs = source.outputs.iter().filter_map(|output| self.output(output)).collect();
        }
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
        let shown = self.shown_by(source);
        let mut groups: Vec<_> = shown.groups.iter().filter_map(|group| self.group(group, 0)).collect();
        if shown.summary {
            groups = self.with_summary(groups, source);
        }
        let template = source.template.as_ref().or(shown.template.as_ref());
        let scripts = if source.scripts.is_empty() { &shown.scripts } else { &source.scripts };
        let mut page = FormPage {
            id: source.id.value.clone(),
            title: source.title.as_ref().or(shown.title.as_ref()).map(|title| self.template(title)),
            condition: source.condition.as_ref().map(|condition| self.expression(condition)),
            template: template.and_then(|template| self.page_template(template, &mut groups)),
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
        page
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

    fn page_template(&mut self, text: &YamlString, groups: &mut [Group]) -> Option<Vec<Segment>> {
        let parsed = parse_markers(&Snippet { source: text.value.clone(), position: text.position });
        let segments = parsed.map_err(|error| self.report(error)).ok()?;
        self.check_template_level(&segments, groups, &mut Vec::new(), text.position);
        Some(segments)
    }

    /// Checks one level of a template against its groups and columns. All of them must appear, since an
    /// invisible required field would block every visitor.
    fn check_template_level(
        &mut self,
        segments: &[Segment],
        groups: &mut [Group],
        columns: &mut Vec<Vec<Element>>,
        at: Position,
    ) {
        let mut placed_groups = BTreeSet::new();
        let mut placed_columns = BTreeSet::new();
        for segment in segments {
            match segment {
                Segment::Text(code) => drop(self.check_snippet(code.0.clone(), Syntax::Template)),
                Segment::Marker(name) => match markers::index_in(name, "COLUMN") {
                    Some(index) if placed_columns.insert(index) => {}
                    _ => self.error(
                        at,
                        format!("###{name}### is not a column marker, or appears twice in a subpart"),
                    ),
                },
                // A subpart without a group is omitted, as the manual specifies.
                Segment::Subpart(name, inner) => {
                    let found = groups
                        .iter_mut()
                        .enumerate()
                        .find(|(index, group)| group.matches_subpart(name, *index));
                    match found {
                        Some((index, group)) if placed_groups.insert(index) => {
                            self.check_template_level(inner, &mut group.groups, &mut group.columns, at);
                        }
                        Some(_) => {
                            self.error(at, format!("the template has two subparts for group `{name}`"))
                        }
                        None => {}
                    }
                }
            }
        }
        if let Some(index) = (0..groups.len()).find(|index| !placed_groups.contains(index)) {
            let marker = format!("<!-- ###GROUP{}### -->", index + 1);
            self.report(
                Diagnostic::error(at, format!("the template has no part for group {}", index + 1))
                    .hint(format!("put its HTML between {marker} and {marker}")),
            );
        }
        if let Some(index) = (0..columns.len()).find(|index| !placed_columns.contains(index)) {
            self.error(at, format!("a template subpart lacks ###COLUMN{}###", index + 1));
        }
        if groups.is_empty() && placed_columns.last().is_some_and(|last| *last >= columns.len()) {
            self.report(Diagnostic::warning(
                at,
                "a subpart has more column markers than columns, so its group is skipped",
            ));
            columns.push(Vec::new());
        }
    }
}
