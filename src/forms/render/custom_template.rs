//! Fills a custom page template, for a web page or a document.

use super::{markup::Markup, tag::tag};
use crate::forms::{
    session::{EvaluatedElement, EvaluatedGroup, Evaluation},
    template::{
        OutputMode, Template,
        markers::{self, Segment},
    },
};

/// Fills a custom template for one output format.
pub trait TemplateWriter<'f> {
    fn evaluation(&self) -> &Evaluation<'f>;
    fn mode(&self) -> OutputMode;
    /// `None` if this format leaves it out.
    fn element(&self, item: &EvaluatedElement<'f>) -> Option<Markup>;

    /// On the designer's canvas, each element gets a wrapper with its path.
    fn column(&self, evaluated_group: &EvaluatedGroup<'f>, index: usize) -> Markup {
        let items = evaluated_group.columns.get(index).into_iter().flatten().enumerate();
        let all = items.filter_map(|(number, item)| match &evaluated_group.group.columns_path {
            None => self.element(item),
            Some(path) => {
                let wrapper = tag("div").attr("data-path", format!("{path}.{index}.{number}"));
                Some(wrapper.html(self.element(item).unwrap_or_default()))
            }
        });
        Markup::join(all, if matches!(self.mode(), OutputMode::Text) { "\n" } else { "" })
    }

    /// For a group with a layout of its own.
    fn whole_group(&self, evaluated_group: &EvaluatedGroup<'f>) -> Markup;

    /// Hook for marking a rendered subpart with its group.
    fn subpart(&self, _: &EvaluatedGroup<'f>, html: Markup) -> Markup {
        html
    }

    /// The template's own text is trusted. The output mode escapes the values in it.
    fn render(&self, template: &Template) -> Markup {
        Markup::raw(self.evaluation().scope.render(template, self.mode()))
    }

    /// `owner` is the group with the columns, and `None` for a page.
    fn fill(
        &self,
        segments: &[Segment],
        groups: &[EvaluatedGroup<'f>],
        owner: Option<&EvaluatedGroup<'f>>,
    ) -> Markup {
        let filled = |segment: &Segment| match segment {
            Segment::Text(code) => Some(self.render(code)),
            Segment::Marker(name) => Some(self.column(owner?, markers::index_in(name, "COLUMN")?)),
            Segment::Subpart(name, inner) => {
                let evaluated_group = groups.iter().find(|evaluated_group| {
                    evaluated_group.group.matches_subpart(name, evaluated_group.index)
                })?;
                let around_whole = |segment: &Segment| match segment {
                    Segment::Text(code) => self.render(code),
                    Segment::Marker(name) if name == "COLUMN1" => self.whole_group(evaluated_group),
                    _ => Markup::default(),
                };
                let html = if evaluated_group.group.has_own_layout() {
                    inner.iter().map(around_whole).collect()
                } else {
                    self.fill(inner, &evaluated_group.groups, Some(evaluated_group))
                };
                Some(self.subpart(evaluated_group, html))
            }
        };
        segments.iter().filter_map(filled).collect()
    }
}

/// Splits where a group asks for a new table.
pub fn tables<'a, 'f>(groups: &'a [EvaluatedGroup<'f>]) -> impl Iterator<Item = &'a [EvaluatedGroup<'f>]> {
    groups.chunk_by(|_, next| !next.group.starts_table)
}
