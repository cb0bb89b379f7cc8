//! All visible pages of a branch, for menus that search it.

use std::{ops::RangeInclusive, sync::Arc};

use rustc_hash::FxHashSet;

use super::{mounts::MountTarget, page::Page, tree::PageTree, visibility};
use crate::typo3::data::{MAX_TREE_DEPTH, Row, Uid};

impl<'a> PageTree<'a> {
    /// The visible rows at these levels below `start`, which is level 0. The search continues below folders
    /// and invisible pages, and into mounted branches. A row may come more than once.
    pub fn descendants(&self, start: Uid, levels: RangeInclusive<usize>) -> Vec<&'a Arc<Row>> {
        let mut found = Vec::new();
        let mut rows: Vec<_> = self.reachable_row(start).into_iter().collect();
        let mut entered = FxHashSet::default();
        for level in 0..=MAX_TREE_DEPTH.min(*levels.end()) {
            for row in std::mem::take(&mut rows) {
                if visibility::ancestor(row, self.viewer()).is_err() {
                    continue;
                }
                let shown = match self.mounted(row) {
                    Some(MountTarget { source, replaces: true }) => self.reachable_row(source.uid).ok(),
                    _ => Some(row),
                };
                let visible = shown.filter(|row| self.check_enable_fields(row).is_ok());
                self.meter.visit(visible.is_some().into());
                found.extend(visible.filter(|_| levels.contains(&level)));
                // Through a mount, the same page can be both above the first level and at it.
                if level < *levels.end() && entered.insert((row.uid, level.min(*levels.start()))) {
                    rows.extend(self.subpages(&Page { row: row.clone(), translation: None, mount: None }).0);
                }
            }
        }
        found
    }
}
