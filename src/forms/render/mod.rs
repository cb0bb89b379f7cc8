//! Pages as HTML, and output pages as documents. No I/O happens here.

mod controls;
mod documents;
mod page;
mod summary;
mod tag;

pub use documents::{document, document_for_program};
pub use page::{RenderContext, error_page, page};

use super::{
    code::OutputMode,
    evaluation::{EvaluatedElement, EvaluatedGroup, Evaluation},
    markers::{self, Segment},
};

/// One way to write the items of a column into a custom template.
trait TemplateWriter<'f> {
    fn evaluation(&self) -> &Evaluation<'f>;
    fn mode(&self) -> OutputMode;
    fn column(&self, items: &[EvaluatedElement<'f>]) -> String;

    /// A finished part, which may still need to say which group it is.
    fn part(&self, _: &EvaluatedGroup<'f>, html: String) -> String {
        html
    }

    fn fill(
        &self,
        segments: &[Segment],
        blocks: &[EvaluatedGroup<'f>],
        columns: &[Vec<EvaluatedElement<'f>>],
    ) -> String {
        let filled = |segment: &Segment| match segment {
            Segment::Text(code) => Some(self.evaluation().scope.render(code, self.mode())),
            Segment::Marker(name) => Some(self.column(columns.get(markers::index_in(name, "COLUMN")?)?)),
            Segment::Subpart(name, inner) => {
                let block = blocks.iter().find(|block| block.group.is_meant_by(name, block.index))?;
                Some(self.part(block, self.fill(inner, &block.blocks, &block.columns)))
            }
        };
        segments.iter().filter_map(filled).collect()
    }
}

/// Splits where a group asks for a new table.
fn tables<'a, 'f>(blocks: &'a [EvaluatedGroup<'f>]) -> impl Iterator<Item = &'a [EvaluatedGroup<'f>]> {
    blocks.chunk_by(|_, next| !next.group.starts_table)
}
