//! Shortcuts: pages that lead to another.

use std::sync::Arc;

use super::{Language, Page, Tree, Uid, doktype, row::Row};

const FIRST_SUBPAGE: i64 = 1;
const RANDOM_SUBPAGE: i64 = 2;
const PARENT: i64 = 3;
const MAX_HOPS: usize = 20;

impl<'a> Tree<'a> {
    /// The test of TYPO3's menus. It looks one hop ahead, and not at the target's rootline or language.
    pub(super) fn shortcut_leads_somewhere(&self, row: &Row) -> bool {
        let passes = |target: &Arc<Row>| self.test(target).is_ok() && target.doktype != doktype::FOLDER;
        match row.shortcut_mode {
            FIRST_SUBPAGE | RANDOM_SUBPAGE => {
                self.rows_below(or_self(row.shortcut, row.uid)).iter().any(passes)
            }
            PARENT => self.row(row.pid).is_some_and(passes),
            _ => self.row(row.shortcut).is_some_and(passes),
        }
    }

    /// The page at the end of a chain of shortcuts. `None` if the chain breaks or loops.
    pub fn follow_shortcuts(&self, page: &Page, language: &Language) -> Option<Page> {
        let mut page = page.clone();
        for _ in 0..MAX_HOPS {
            let (shown, uid) = (page.shown(), page.uid());
            // A random target is picked when the link is followed, so the link stays on the shortcut.
            let is_random = shown.shortcut_mode == RANDOM_SUBPAGE && self.layout.version < 14;
            if shown.doktype != doktype::SHORTCUT || is_random {
                return Some(page);
            }
            let inherits = shown.shortcut == 0 && shown.shortcut_mode == page.row.shortcut_mode;
            let named = if inherits { page.row.shortcut } else { shown.shortcut };
            let target = match shown.shortcut_mode {
                FIRST_SUBPAGE | RANDOM_SUBPAGE => self.first_subpage(or_self(named, uid)),
                PARENT if self.layout.version < 7 => self.visible_row(page.row.pid),
                PARENT => self.visible_row(self.visible_row(or_self(named, uid))?.pid),
                _ => self.visible_row(named),
            }?;
            let mut mount = page.mount.clone();
            while let Some(left) =
                mount.take_if(|mount| self.upwards(target.uid).all(|row| row.uid != mount.source))
            {
                mount = left.outer.clone();
            }
            page = self.overlaid(target, language, mount);
        }
        None
    }

    fn first_subpage(&self, pid: Uid) -> Option<&'a Arc<Row>> {
        let mut candidates = self.rows_below(pid).iter().filter(|row| self.test(row).is_ok());
        candidates.find(|row| match row.doktype {
            doktype::SHORTCUT => self.hopefully(|| self.shortcut_leads_somewhere(row)),
            other => !matches!(other, doktype::SPACER | doktype::FOLDER),
        })
    }
}

fn or_self(target: Uid, own: Uid) -> Uid {
    if target == 0 { own } else { target }
}
