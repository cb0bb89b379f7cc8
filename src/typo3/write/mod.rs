//! Changes to the page tree, leaving rows as TYPO3's backend would.
//!
//! A change is first computed as a `WritePlan`, by pure rules over a `PageTree`, and then executed in
//! the same transaction.

mod caches;
mod change;
mod history;
mod plan;
mod planner;
mod slug;
mod sorting;
mod translation;
mod values;
mod writer;

pub use change::PageChange;
pub use values::{EDITED_COLUMNS, PageValue, PageValues, version_of};
pub use writer::PageWriter;
