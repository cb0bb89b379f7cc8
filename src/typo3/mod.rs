//! All that knows TYPO3's tables and rules.
//!
//! The rules are pure functions of a [`PageTree`]: rows in memory, and a clock. A rule that asks for a
//! row which is not loaded gets nothing, and the wish is noted; `read` fetches all wishes at once
//! and runs the rules again, until they ask for nothing new.

mod absence;
mod language;
mod links;
mod menu;
mod mounts;
mod page;
mod read;
mod row;
mod schema;
mod search;
mod shortcuts;
mod sitemap;
mod sites;
mod stats;
mod templates;
mod tree;
mod typolink;
mod visibility;
mod write;

use std::time::{Duration, Instant};

pub use absence::{Absence, AbsenceReason};
pub use language::Language;
pub use links::PageLink;
pub use menu::{MenuItem, MenuRules, MenuSpec};
pub use page::Page;
pub use read::{
    BudgetExceeded, FetchSet, Languages, Lookup, PageRepository, Projection, ReadBudget, ReadError,
    ReadSession, RowSnapshot,
};
pub use row::doktype;
pub use schema::{Schema, is_public_column};
pub use sitemap::SitemapEntry;
pub use sites::{Origin, Site, SiteFolder, Sites};
pub use stats::TableStats;
pub use templates::{SysTemplate, SysTemplates};
pub use tree::{PageTree, ResolvedPage};
#[cfg(any(test, feature = "fuzz"))]
pub use typolink::LinkTarget;
pub use write::{EDITED_COLUMNS, PageChange, PageValues, PageWriter, version_of};

/// A page's or a record's `uid`.
pub type Uid = i64;

/// What TYPO3 keeps outside its database, and limits.
#[derive(Clone, Debug)]
pub struct Settings {
    /// The major version, where detection is to be overruled.
    pub version: Option<u8>,
    pub hide_untranslated: bool,
    pub utf8_in_latin1: bool,
    pub application_context: String,
    /// The most pages in one XML answer.
    pub max_pages: usize,
    /// The longest that one read may take.
    pub time_limit: Duration,
}

impl Settings {
    /// That of a read which starts now.
    pub fn budget(&self) -> ReadBudget {
        ReadBudget::new(self.max_pages, Instant::now() + self.time_limit)
    }
}

/// TYPO3 follows a rootline no further.
const MAX_TREE_DEPTH: usize = 100;
