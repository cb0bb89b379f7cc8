//! What TYPO3 shows a visitor, as pure functions of a `PageTree`.

mod absence;
mod descendants;
mod groups;
mod item;
mod links;
mod listing;
mod media;
mod menu;
mod mounts;
mod order;
mod overlay;
mod page;
mod pattern;
mod redirects;
mod routing;
mod search;
mod shortcuts;
mod sitemap;
mod tree;
mod typolink;
pub mod visibility;

pub use absence::{Absence, AbsenceReason};
pub use item::{ItemDetails, ItemState, MenuItem};
pub use links::PageLink;
pub use listing::{MenuRules, RestrictedPages};
pub use media::MediaFile;
pub use menu::{ItemNeeds, MenuBuilder, MenuSpec};
pub use order::{SortKey, folded};
pub use page::{MountPath, Page};
pub use redirects::Redirect;
pub use shortcuts::is_no_folder;
pub use sitemap::SitemapEntry;
pub use tree::{PageTree, ResolvedPage};
#[cfg(any(test, feature = "fuzz"))]
pub use typolink::LinkTarget;
