//! Everything that depends on TYPO3's tables and rules.
//!
//! The `rules` are pure functions of a [`PageTree`]: rows in memory, and a clock. A rule that asks for
//! a row which is not loaded gets nothing, and the row is recorded as missing. `read` fetches all
//! missing rows at once and runs the rules again, until they ask for nothing new.

mod data;
mod read;
mod rules;
mod sites;
mod write;

pub use data::{
    Audience, BudgetExceeded, Languages, Lookup, Projection, ReadBudget, RecordQuery, Row, RowSnapshot,
    Schema, Settings, Uid, doktype, is_public_column,
};
pub use read::{
    Dependencies, FetchPlan, Fetched, PageRepository, ReadContext, ReadError, ReadSession, SharedReads,
    SysTemplate, SysTemplates, TableStats,
};
#[cfg(any(test, feature = "fuzz"))]
pub use rules::LinkTarget;
pub use rules::{
    Absence, AbsenceReason, ItemDetails, ItemNeeds, ItemState, MediaFile, MenuBuilder, MenuItem, MenuRules,
    MenuSpec, MountPath, Page, PageLink, PageTree, Redirect, ResolvedPage, RestrictedPages, SitemapEntry,
    SortKey, folded, is_no_folder,
};
pub use sites::{Language, Origin, Site, SiteFolder, Sites};
pub use write::{EDITED_COLUMNS, PageChange, PageValue, PageValues, PageWriter, version_of};
