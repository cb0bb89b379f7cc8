//! Pages as HTML, and output pages as documents. No I/O happens here.

mod controls;
mod documents;
mod page;
mod summary;
mod tag;

pub use documents::{document, document_for_program};
pub use page::{Frame, failure_page, page};

use super::{
    code::Medium,
    markers::{self, Piece},
    sheet::{Block, Item, Progress},
};

/// One way to write the items of a column into a custom template.
trait Painter<'f> {
    fn progress(&self) -> &Progress<'f>;
    fn medium(&self) -> Medium;
    fn column(&self, items: &[Item<'f>]) -> String;

    /// A finished part, which may still need to say which group it is.
    fn part(&self, _: &Block<'f>, html: String) -> String {
        html
    }

    fn fill(&self, pieces: &[Piece], blocks: &[Block<'f>], columns: &[Vec<Item<'f>>]) -> String {
        let filled = |piece: &Piece| match piece {
            Piece::Text(code) => Some(self.progress().scope.render(code, self.medium())),
            Piece::Marker(name) => Some(self.column(columns.get(markers::index_in(name, "COLUMN")?)?)),
            Piece::Part(name, inner) => {
                let block = blocks.iter().find(|block| block.group.is_meant_by(name, block.index))?;
                Some(self.part(block, self.fill(inner, &block.blocks, &block.columns)))
            }
        };
        pieces.iter().filter_map(filled).collect()
    }
}

/// Splits where a group asks for a new table.
fn tables<'a, 'f>(blocks: &'a [Block<'f>]) -> impl Iterator<Item = &'a [Block<'f>]> {
    blocks.chunk_by(|_, next| !next.group.starts_table)
}
