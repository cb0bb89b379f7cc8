//! The default: the pages below one page.

use std::sync::Arc;

use super::kind::{Kind, KindContext, Listing, Selector};
use crate::typo3::{Absence, MenuItem, is_no_folder};

pub static KIND: Kind = Kind {
    name: "tree",
    description: "The pages below the start page, level by level.",
    options: &[],
    read: |_| Listing::Menu(Arc::new(Tree)),
};

#[derive(Debug)]
pub struct Tree;

impl Selector for Tree {
    fn select(&self, context: &KindContext<'_>) -> Result<Vec<MenuItem>, Absence> {
        let menu = context.menu;
        let requested = menu.requested;
        let start = match (context.start, context.entry_level) {
            (Some(uid), _) if uid != requested.page.uid() => {
                let start = menu.tree.start_page(uid, requested.language.id)?;
                return Ok(menu.children(&start.page, &start.language, is_no_folder));
            }
            (None, Some(level)) => context.page_at_level(level),
            _ => Some(&requested.page),
        };
        Ok(start.map(|start| menu.children(start, &requested.language, is_no_folder)).unwrap_or_default())
    }
}
