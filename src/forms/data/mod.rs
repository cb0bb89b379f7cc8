//! What forms read from databases: TYPO3's visible pages, and the operator's lookups.

mod lookups;
mod pages;
mod reader;

pub use lookups::Lookups;
pub use pages::{PageContext, Typo3Pages};
pub use reader::DataReader;
