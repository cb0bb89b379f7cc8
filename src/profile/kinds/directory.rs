//! `special = directory`.

use std::sync::Arc;

use super::kind::{Kind, KindContext, Listing, Selector};
use crate::typo3::{Absence, MenuItem, Page, Uid};

pub static KIND: Kind = Kind {
    name: "directory",
    description: "The subpages of some pages, as one list.",
    options: &[("value", "Their uids, with commas between. By default the requested page.")],
    read: |options| Listing::Menu(Arc::new(Directory { parents: options.numbers("value") })),
};

#[derive(Debug)]
struct Directory {
    parents: Vec<Uid>,
}

impl Selector for Directory {
    fn select(&self, context: &KindContext<'_>) -> Result<Vec<MenuItem>, Absence> {
        let menu = context.menu;
        let language = &menu.requested.language;
        let children = |parent: &Page| menu.children(parent, language, |_| true);
        if self.parents.is_empty() {
            return Ok(children(&menu.requested.page));
        }
        let open = self.parents.iter().filter(|uid| menu.tree.check_subpages_reachable(**uid).is_ok());
        let rows = open.filter_map(|uid| menu.tree.row(*uid));
        Ok(rows.flat_map(|row| children(&menu.tree.overlay(row, language, None))).collect())
    }
}
