//! Renders the groups of a page, with the default layout or a custom template.

use serde_json::json;

use super::{
    context::RenderContext,
    controls::Control,
    custom_template::{TemplateWriter, tables},
    markup::Markup,
    summary,
    tag::{HtmlTag, tag},
};
use crate::forms::{
    definition::{Button, Repeat},
    locale::{Message, Messages},
    session::{EvaluatedElement, EvaluatedGroup, EvaluatedPage, Evaluation, default_button},
    template::OutputMode,
    values::params,
};

pub struct Content<'a, 'f> {
    pub evaluation: &'a Evaluation<'f>,
    pub evaluated: &'a EvaluatedPage<'f>,
    pub context: &'a RenderContext<'a>,
    pub messages: &'f Messages,
}

/// A button that posts without validation.
pub fn side_button(name: &str, value: &str) -> HtmlTag {
    tag("button").attr("name", name).attr("value", value).flag("formnovalidate", true)
}

impl<'f> Content<'_, 'f> {
    pub fn body(&self) -> Markup {
        let EvaluatedPage { page, groups } = self.evaluated;
        match &page.template {
            Some(segments) => self.fill(segments, groups, None),
            None => tables(groups).map(|table| tag("div").class("table").html(self.groups(table))).collect(),
        }
    }

    fn groups(&self, groups: &[EvaluatedGroup<'f>]) -> Markup {
        groups
            .iter()
            .map(|it| self.titled(it, |outer| self.marked(outer.class("group"), it), Markup::default()))
            .collect()
    }

    /// `after` ends the group.
    fn titled(
        &self,
        evaluated_group: &EvaluatedGroup<'f>,
        outer: impl Fn(HtmlTag) -> HtmlTag,
        after: Markup,
    ) -> Markup {
        let title = evaluated_group
            .group
            .title
            .as_ref()
            .map(|title| tag("legend").text(&self.evaluation.text(title)));
        let outer = outer(tag(if title.is_some() { "fieldset" } else { "div" }));
        outer.children([title.unwrap_or_default(), self.inside(evaluated_group), after])
    }

    fn inside(&self, evaluated_group: &EvaluatedGroup<'f>) -> Markup {
        let EvaluatedGroup { group, groups, columns, .. } = evaluated_group;
        if let Some(repeat) = &group.repeat {
            return self.rows(evaluated_group, repeat);
        }
        if let Some(segments) = &group.template {
            return self.fill(segments, groups, Some(evaluated_group));
        }
        if columns.is_empty() {
            return Markup::join(tables(groups).map(|table| self.groups(table)), "<hr>");
        }
        let total: u32 = (0..columns.len()).map(|index| u32::from(group.width(index))).sum();
        let column = |index: usize| {
            // The basis makes the columns wrap at the same page width as columns of equal width.
            let basis = f64::from(group.width(index)) / f64::from(total) * 12.0 * columns.len() as f64;
            let style =
                (!group.widths.is_empty()).then(|| format!("flex:{} 1 {basis:.2}rem", group.width(index)));
            tag("div").class("column").optional_attr("style", style).html(self.column(evaluated_group, index))
        };
        let has_only_buttons =
            columns.iter().flatten().all(|item| matches!(item, EvaluatedElement::Button(_)));
        tag("div")
            .class(if has_only_buttons { "row buttons" } else { "row" })
            .children((0..columns.len()).map(column))
    }

    fn rows(&self, evaluated_group: &EvaluatedGroup<'f>, repeat: &Repeat) -> Markup {
        let (can_add, can_remove) = evaluated_group.row_actions();
        let row = |row: &EvaluatedGroup<'f>| {
            let name = format!("{}.{}", repeat.name, row.index + 1);
            let label = self.messages.get(Message::Remove);
            let title = row.group.title.as_ref().map(|title| self.evaluation.text(title)).unwrap_or_default();
            let remove = side_button(params::REMOVE_ROW, &name).class("link");
            let remove =
                can_remove.then(|| remove.attr("aria-label", format!("{label}: {title}")).text(label));
            let outer =
                |outer: HtmlTag| outer.class("group repeated").attr("id", row_id(&name)).attr("tabindex", -1);
            self.titled(row, outer, remove.unwrap_or_default())
        };
        let add = side_button(params::ADD_ROW, &repeat.name).attr("id", row_id(&repeat.name));
        let counter = self.column(evaluated_group, 0);
        std::iter::once(counter)
            .chain(evaluated_group.groups.iter().map(row))
            .chain(can_add.then(|| add.text(&repeat.add_label)))
            .collect()
    }

    /// Adds what the script needs to show and hide a group. A group with a validation error starts open.
    fn marked(&self, tag: HtmlTag, evaluated_group: &EvaluatedGroup<'f>) -> HtmlTag {
        let is_wrong = |item: &EvaluatedElement<'_>| matches!(item, EvaluatedElement::Field(evaluated_field) if self.context.error_of(&evaluated_field.field.name).is_some());
        let is_closed = evaluated_group.is_closed && !evaluated_group.elements().into_iter().any(is_wrong);
        tag.optional_attr("data-group", evaluated_group.group.id.as_ref())
            .optional_attr("data-path", evaluated_group.group.path.as_ref())
            .flag("data-closed", is_closed)
    }

    fn button(&self, button: &Button) -> Markup {
        let label = self.evaluation.text(&button.label);
        let index = self.evaluation.form.index_of(&self.evaluated.page.id).unwrap_or(0);
        let submits_forward = button.effect.submits_forward(index);
        let is_default =
            default_button(self.evaluation.form, self.evaluated).is_some_and(|it| it.number == button.number);
        let element = tag("button")
            .attr("id", format!("button-{}", button.number))
            .attr("name", params::BUTTON)
            .attr("value", button.number)
            .attr("data-action", json!(button.action).as_str().unwrap_or_default())
            .flag("data-default", is_default)
            .flag("formnovalidate", !submits_forward)
            .optional_attr("data-scripts", (!button.scripts.is_empty()).then(|| json!(button.scripts)));
        match &button.image {
            Some(image) => {
                let picture = tag("img").attr("src", &image.url).attr("alt", label);
                element.class("image").html(
                    picture.optional_attr("width", image.width).optional_attr("height", image.height).void(),
                )
            }
            None => element.optional_attr("class", is_default.then_some("primary")).text(&label),
        }
    }

    fn summary(&self) -> Markup {
        let can_go_back = self.evaluated.offers_changes();
        let section = |section: summary::Section<'_>| {
            let change = self.messages.get(Message::Change);
            let button = side_button(params::CHANGE, &section.page.id).class("link");
            let button = button.attr("aria-label", format!("{change}: {}", section.title)).text(change);
            let head = [
                (!section.title.is_empty()).then(|| tag("h3").text(&section.title)),
                can_go_back.then_some(button),
            ];
            let heading = if section.title.is_empty() { "h3" } else { "h4" };
            let list = |lines: &[summary::Line<'_>]| {
                let line = |it: &summary::Line<'_>| {
                    tag("dt").text(it.label_in_row()) + tag("dd").lines(&it.display_text)
                };
                let row = lines
                    .first()
                    .and_then(|first| first.row)
                    .map(|row| tag(heading).class("entry").text(row));
                row.unwrap_or_default() + tag("dl").children(lines.iter().map(line))
            };
            let lists = section.lines.chunk_by(|a, b| a.row == b.row).map(list).collect();
            tag("section").class("summary").children([tag("div").children(head.into_iter().flatten()), lists])
        };
        summary::other_sections(self.evaluation, self.evaluated.page).into_iter().map(section).collect()
    }
}

impl<'f> TemplateWriter<'f> for Content<'_, 'f> {
    fn evaluation(&self) -> &Evaluation<'f> {
        self.evaluation
    }

    fn mode(&self) -> OutputMode {
        OutputMode::Html
    }

    fn element(&self, item: &EvaluatedElement<'f>) -> Option<Markup> {
        Some(match item {
            EvaluatedElement::Field(evaluated_field) => {
                let error = self.context.error_of(&evaluated_field.field.name);
                let max_upload_bytes = self.context.max_upload_bytes;
                Control { evaluation: self.evaluation, evaluated_field, error, max_upload_bytes }.render()
            }
            EvaluatedElement::Button(button) => self.button(button),
            EvaluatedElement::Text(text) => tag("p").lines(&self.evaluation.text(text)),
            EvaluatedElement::Html(html) => self.render(html),
            EvaluatedElement::Summary => self.summary(),
        })
    }

    fn whole_group(&self, evaluated_group: &EvaluatedGroup<'f>) -> Markup {
        self.titled(evaluated_group, |outer| outer.class("group"), Markup::default())
    }

    /// A wrapper would break a table's rows, so the subpart's first element is marked.
    fn subpart(&self, evaluated_group: &EvaluatedGroup<'f>, html: Markup) -> Markup {
        let mut html = html.into_string();
        let start = html
            .match_indices('<')
            .map(|(at, _)| at + 1)
            .find(|at| html[*at..].starts_with(char::is_alphabetic));
        let end = start.and_then(|start| {
            Some(start + html[start..].find(|c: char| c.is_whitespace() || "/>".contains(c))?)
        });
        if let Some(end) = end {
            html.insert_str(
                end,
                self.marked(tag(""), evaluated_group).void().as_str().trim_matches(['<', '>']),
            );
        }
        Markup::raw(html)
    }
}

/// The id of a row such as `participants.2`, or of the button that adds one to `participants`.
pub fn row_id(name: &str) -> String {
    format!("row-{name}")
}
