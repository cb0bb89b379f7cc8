//! `special = list`.

use std::sync::Arc;

use super::kind::{Kind, KindContext, Listing, Selector};
use crate::typo3::{Absence, MenuItem, Page, Uid};

pub static KIND: Kind = Kind {
    name: "list",
    description: "Some pages, in a fixed order.",
    options: &[("value", "Their uids, with commas between. By default the page at `entryLevel`.")],
    read: |options| Listing::Menu(Arc::new(List { pages: options.numbers("value") })),
};

#[derive(Debug)]
struct List {
    pages: Vec<Uid>,
}

impl Selector for List {
    fn select(&self, context: &KindContext<'_>) -> Result<Vec<MenuItem>, Absence> {
        let entry = context.page_at_level(context.entry_level.unwrap_or(0)).map(Page::uid);
        Ok(context.menu.listed(if self.pages.is_empty() { entry.as_slice() } else { &self.pages }))
    }
}
