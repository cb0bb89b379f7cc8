//! Compiles expressions, templates, and the custom templates of pages and groups.

use std::collections::BTreeSet;

use super::compiler::{Compiler, Syntax};
use crate::{
    forms::{
        definition::{
            model::{Element, Group},
            source::YamlString,
        },
        template::{
            BUILT_IN_VARIABLES, Expression, Snippet, Template,
            markers::{self, Segment, parse_markers},
        },
    },
    text::{Diagnostic, Position},
};

impl Compiler<'_> {
    pub(super) fn expression(&mut self, text: &YamlString) -> Expression {
        Expression(self.snippet(Snippet::new(&text.value, text.position), Syntax::Expression))
    }

    /// For a text that people read, which is translated.
    pub(super) fn template(&mut self, text: &YamlString) -> Template {
        self.untranslated_template(self.translator.located(text))
    }

    pub(super) fn untranslated_template(&mut self, text: &YamlString) -> Template {
        Template(self.snippet(Snippet::new(&text.value, text.position), Syntax::Template))
    }

    fn snippet(&mut self, mut code: Snippet, syntax: Syntax) -> Snippet {
        code.row = self.row_prefix();
        self.expand_calls(&mut code, syntax);
        match if syntax == Syntax::Expression { code.check_expression() } else { code.check_template() } {
            Ok(variables) => self.note_variables(&code, syntax, variables),
            Err(error) => self.report(error),
        }
        self.translator.note_code(&code.source);
        self.has_own_styles |= ["style", "color=", "<img", "<svg"].iter().any(|it| code.source.contains(it))
            && code.source.contains('<');
        code.position = self.repository_use.as_ref().map_or(code.position, |(_, position)| *position);
        code
    }

    fn note_variables(&mut self, code: &Snippet, syntax: Syntax, variables: BTreeSet<String>) {
        self.uses_today |= variables.contains("_today");
        self.defer_warnings(code, syntax, &variables);
        self.check_database_calls(code, syntax);
        let is_built_in =
            |name: &str| BUILT_IN_VARIABLES.contains(&name) || name == "_number" && code.row.is_some();
        for name in variables.into_iter().filter(|name| !is_built_in(name)) {
            let line = code.source.lines().position(|line| line.contains(name.as_str()));
            self.refer_to_field(&name, code.position_of_line(line.unwrap_or(0)));
            self.page_variables.extend(code.row.as_ref().map(|prefix| format!("{prefix}{name}")));
            self.page_variables.insert(name);
        }
    }

    pub(super) fn custom_template(
        &mut self,
        text: &YamlString,
        groups: &mut [Group],
        columns: &mut Vec<Vec<Element>>,
    ) -> Option<Vec<Segment>> {
        let text = self.translator.located(text);
        let parsed = parse_markers(&Snippet::new(&text.value, text.position));
        let mut segments = parsed.map_err(|error| self.report(error)).ok()?;
        self.check_template_level(&mut segments, groups, columns, text.position);
        Some(segments)
    }

    /// Checks one level of a template against its groups and columns. All of them must appear, since an
    /// invisible required field would block every visitor.
    fn check_template_level(
        &mut self,
        segments: &mut [Segment],
        groups: &mut [Group],
        columns: &mut Vec<Vec<Element>>,
        at: Position,
    ) {
        let mut placed_groups = BTreeSet::new();
        let mut placed_columns = BTreeSet::new();
        for segment in segments {
            match segment {
                Segment::Text(code) => code.0 = self.snippet(code.0.clone(), Syntax::Template),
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
                        // Its one column marker stands for all of it.
                        Some((index, group)) if group.has_own_layout() && placed_groups.insert(index) => {
                            self.check_template_level(inner, &mut [], &mut vec![Vec::new()], at);
                        }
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
