//! All that knows TYPO3's tables and rules.
//!
//! The rules are pure functions of a [`Tree`]: rows in memory, and a clock. A rule that asks for a
//! row which is not loaded gets nothing, and the wish is noted; `read` fetches all wishes at once
//! and runs the rules again, until they ask for nothing new.

mod absence;
mod language;
mod layout;
mod links;
mod menu;
mod mounts;
mod page;
mod read;
mod row;
mod search;
mod shortcuts;
mod sitemap;
mod sites;
mod survey;
mod templates;
mod tree;
mod typolink;
mod visibility;
mod write;

use std::time::{Duration, Instant};

pub use absence::{Absence, Reason};
pub use language::Language;
pub use layout::{Layout, is_public_column};
pub use links::Link;
pub use menu::{Entry, MenuRules, Shape};
pub use page::Page;
pub use read::{
    Budget, Exceeded, Languages, Lookup, Plan, ReadError, Reader, Selection, Session, Snapshot, repair_text,
};
pub use row::doktype;
pub use sitemap::SitemapEntry;
pub use sites::{Origin, Site, SiteFolder, Sites};
pub use survey::Survey;
pub use templates::{Template, Templates};
pub use tree::{Located, Tree};
#[cfg(any(test, feature = "fuzz"))]
pub use typolink::Destination;
pub use write::{Change, EDITED_COLUMNS, Editor, Values, version_of};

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
    pub fn budget(&self) -> Budget {
        Budget::new(self.max_pages, Instant::now() + self.time_limit)
    }
}

/// TYPO3 follows a rootline no further.
const MAX_TREE_DEPTH: usize = 100;

pub fn now() -> i64 {
    jiff::Timestamp::now().as_second()
}
