//! What TYPO3 shows a visitor, as pure functions of a `PageTree`.

mod absence;
mod links;
mod menu;
mod mounts;
mod overlay;
mod page;
mod search;
mod shortcuts;
mod sitemap;
mod tree;
mod typolink;
pub mod visibility;

pub use absence::{Absence, AbsenceReason};
pub use links::PageLink;
pub use menu::{MenuItem, MenuRules, MenuSpec};
pub use page::Page;
pub use sitemap::SitemapEntry;
pub use tree::{PageTree, ResolvedPage};
#[cfg(any(test, feature = "fuzz"))]
pub use typolink::LinkTarget;
