//! What `updated` and `keywords` share: they search a branch, and list the newest pages first.

use std::{ops::RangeInclusive, sync::Arc};

use super::options::KindOptions;
use crate::typo3::{AbsenceReason, MenuBuilder, MenuItem, Row, SortKey, is_no_folder};

pub const MODE: (&str, &str) = (
    "mode",
    "The time that counts: SYS_LASTCHANGED (the default), lastUpdated, tstamp, crdate or starttime.",
);
pub const DEPTH: (&str, &str) =
    ("depth", "How many levels are searched, with the start page as the first. At most 20, the default.");
pub const BEGIN_AT_LEVEL: (&str, &str) =
    ("beginAtLevel", "The first level that is searched. The start page is 0.");
pub const NO_SEARCH: (&str, &str) = ("excludeNoSearchPages", "1 skips pages with `no_search`.");

const TIME_COLUMNS: [&str; 5] = ["sys_lastchanged", "lastupdated", "tstamp", "crdate", "starttime"];
const MAX_DEPTH: usize = 20;

#[derive(Debug)]
pub struct BranchSearch {
    pub time_column: &'static str,
    /// Below the start page, which is 0.
    pub levels: RangeInclusive<usize>,
    limit: usize,
    skips_no_search: bool,
}

impl BranchSearch {
    pub fn read(options: &mut KindOptions<'_, '_>, default_limit: usize) -> Self {
        let column = |mode: &str| {
            let mode = if mode == "manual" { "lastupdated" } else { mode };
            TIME_COLUMNS.into_iter().find(|column| column.eq_ignore_ascii_case(mode))
        };
        let expected = "SYS_LASTCHANGED, lastUpdated, manual, tstamp, crdate or starttime";
        let first = options.clamped("beginAtLevel", 0..=100).unwrap_or(0);
        let depth = options.clamped("depth", 1..=MAX_DEPTH as i64).unwrap_or(MAX_DEPTH);
        Self {
            time_column: options.parsed("mode", expected, column).unwrap_or(TIME_COLUMNS[0]),
            levels: first..=first + depth - 1,
            limit: options.clamped("limit", 0..=100).filter(|limit| *limit > 0).unwrap_or(default_limit),
            skips_no_search: options.flag("excludeNoSearchPages"),
        }
    }

    pub fn columns(&self) -> Vec<&str> {
        [self.time_column].into_iter().chain(self.skips_no_search.then_some("no_search")).collect()
    }

    /// What TYPO3 tests in SQL, before its limit.
    pub fn check(&self, menu: &MenuBuilder<'_>, row: &Row) -> Result<(), AbsenceReason> {
        if menu.rules.hides(row) {
            Err(AbsenceReason::NotInMenu)
        } else if menu.rules.excluded_doktypes.contains(&row.doktype) {
            Err(AbsenceReason::Excluded)
        } else if !is_no_folder(row) {
            Err(AbsenceReason::Folder)
        } else if self.skips_no_search && menu.tree.projection().value(row, "no_search").int() != 0 {
            Err(AbsenceReason::NotSelected)
        } else {
            Ok(())
        }
    }

    /// Sorts and limits the rows. As in TYPO3, their translations are tested after the limit.
    pub fn items(&self, menu: &MenuBuilder<'_>, mut rows: Vec<&Arc<Row>>) -> Vec<MenuItem> {
        rows.sort_unstable_by_key(|row| row.uid);
        rows.dedup_by_key(|row| row.uid);
        let newest_first = [SortKey { column: self.time_column.into(), is_descending: true }];
        let order = if menu.rules.order.is_empty() { &newest_first[..] } else { &menu.rules.order };
        SortKey::sort(order, &mut rows, menu.tree.projection());
        menu.limit(&mut rows, self.limit);
        rows.into_iter().filter_map(|row| menu.item_of(row)).collect()
    }
}
