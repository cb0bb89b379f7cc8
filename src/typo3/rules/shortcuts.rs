//! Shortcuts: pages that lead to another.

use std::sync::Arc;

use super::{page::Page, tree::PageTree};
use crate::typo3::{
    data::{Row, Uid, doktype},
    sites::Language,
};

const FIRST_SUBPAGE: i64 = 1;
const RANDOM_SUBPAGE: i64 = 2;
const PARENT: i64 = 3;
const MAX_HOPS: usize = 20;

impl<'a> PageTree<'a> {
    /// The test of TYPO3's menus. It looks one hop ahead, and not at the target's rootline or language.
    pub(super) fn has_shortcut_target(&self, row: &Row, accepts: impl Fn(&Row) -> bool) -> bool {
        let passes = |target: &Arc<Row>| self.check_enable_fields(target).is_ok() && accepts(target);
        match row.shortcut_mode {
            FIRST_SUBPAGE | RANDOM_SUBPAGE => {
                self.child_rows(or_self(row.shortcut, row.uid)).iter().any(passes)
            }
            PARENT => self.row(row.pid).is_some_and(passes),
            _ => self.row(row.shortcut).is_some_and(passes),
        }
    }

    /// The page at the end of a chain of shortcuts. `None` if the page is no shortcut, or if the chain
    /// breaks or loops.
    pub fn follow_shortcuts(&self, page: &Page, language: &Language) -> Option<Page> {
        if ![page.row.doktype, page.content_row().doktype].contains(&doktype::SHORTCUT) {
            return None;
        }
        let mut page = page.clone();
        for _ in 0..MAX_HOPS {
            // From TYPO3 9 on, a translation's target counts only if the page itself is no shortcut.
            let ignores_translation = page.row.doktype == doktype::SHORTCUT && self.schema.version >= 9;
            let shown = if ignores_translation { &page.row } else { page.content_row() };
            let uid = page.uid();
            // A random target is picked when the link is followed, so the link stays on the shortcut.
            let is_random = shown.shortcut_mode == RANDOM_SUBPAGE && self.schema.version < 14;
            if shown.doktype != doktype::SHORTCUT || is_random {
                return Some(page);
            }
            let inherits = shown.shortcut == 0 && shown.shortcut_mode == page.row.shortcut_mode;
            let named = if inherits { page.row.shortcut } else { shown.shortcut };
            let target = match shown.shortcut_mode {
                FIRST_SUBPAGE | RANDOM_SUBPAGE => self.first_subpage(or_self(named, uid)),
                PARENT if self.schema.version < 7 => self.visible_row(page.row.pid),
                PARENT => self.visible_row(self.visible_row(or_self(named, uid))?.pid),
                _ => self.visible_row(named),
            }?;
            let mut mount = page.mount.clone();
            while let Some(left) =
                mount.take_if(|mount| self.ancestors(target.uid).all(|row| row.uid != mount.source))
            {
                mount = left.outer.clone();
            }
            page = self.overlay(target, language, mount);
        }
        None
    }

    fn first_subpage(&self, pid: Uid) -> Option<&'a Arc<Row>> {
        let mut candidates = self.child_rows(pid).iter().filter(|row| self.check_enable_fields(row).is_ok());
        candidates.find(|row| match row.doktype {
            doktype::SHORTCUT => self.assume_if_unloaded(|| self.has_shortcut_target(row, is_no_folder)),
            other => !matches!(other, doktype::SPACER | doktype::FOLDER),
        })
    }
}

pub fn is_no_folder(row: &Row) -> bool {
    row.doktype != doktype::FOLDER
}

fn or_self(target: Uid, own: Uid) -> Uid {
    if target == 0 { own } else { target }
}
