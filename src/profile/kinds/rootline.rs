//! `special = rootline`: a breadcrumb.

use std::sync::Arc;

use super::{
    kind::{Kind, KindContext, Listing, Selector},
    options::KindOptions,
};
use crate::{
    typo3::{Absence, MenuItem},
    typoscript::integer,
};

pub static KIND: Kind = Kind {
    name: "rootline",
    description: "The pages from the site's root to the requested page.",
    options: &[
        ("range", "The first and the last level, such as `1|-2`. The root is 0, and the requested page -1."),
        ("reverseOrder", "1 starts with the last level."),
        ("targets.1", "The `target` of the page at this level, if it has none. Likewise for other levels."),
    ],
    read,
};

#[derive(Debug)]
struct Rootline {
    first: i64,
    last: i64,
    is_reversed: bool,
    /// By level.
    targets: Vec<(String, String)>,
}

fn read(options: &mut KindOptions<'_, '_>) -> Listing {
    let range = options.text("range").unwrap_or_default();
    let (first, last) = range.split_once('|').unwrap_or((&range, ""));
    let rootline = Rootline {
        first: integer(first),
        last: last.trim().parse().unwrap_or(-1),
        is_reversed: options.flag("reverseOrder"),
        targets: options.below("targets"),
    };
    if [first, last].map(str::trim).iter().any(|level| !level.is_empty() && level.parse::<i64>().is_err()) {
        let Rootline { first, last, .. } = rootline;
        options.warn("range", format!("`special.range` is not two numbers, and counts as `{first}|{last}`"));
    }
    Listing::Menu(Arc::new(rootline))
}

impl Selector for Rootline {
    fn select(&self, context: &KindContext<'_>) -> Result<Vec<MenuItem>, Absence> {
        let menu = context.menu;
        let rootline = &menu.requested.rootline;
        let first = context.rootline_index(self.first);
        let levels = first..=context.rootline_index(self.last).max(first);
        let mut items = Vec::new();
        for (level, page) in rootline.iter().enumerate().filter(|(level, _)| levels.contains(level)) {
            // TYPO3 answers a request for an overlay mount point with the page that it mounts.
            let item =
                if level + 1 == rootline.len() { menu.replaced_item(page) } else { menu.item(page.clone()) };
            let Some(mut item) = item else { continue };
            if let Some((_, target)) = self.targets.iter().find(|(name, _)| name.parse() == Ok(level))
                && item.page.text(menu.tree.projection(), "target").is_empty()
            {
                item.details.get_or_insert_default().overrides = [("target".into(), target.clone())].into();
            }
            items.push(item);
        }
        if self.is_reversed {
            items.reverse();
        }
        Ok(items)
    }

    fn is_flat(&self) -> bool {
        true
    }
}
