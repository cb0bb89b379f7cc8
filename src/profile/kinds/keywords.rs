//! `special = keywords`.

use std::sync::Arc;

use super::{
    branch_search::{self, BranchSearch},
    kind::{Kind, KindContext, Listing, Selector},
    options::KindOptions,
};
use crate::typo3::{Absence, MenuItem, Row, Uid, folded};

pub static KIND: Kind = Kind {
    name: "keywords",
    description: "The pages that share a keyword with one page, the newest first.",
    options: &[
        ("value", "That page's uid. By default the requested page."),
        ("setKeywords", "Keywords with commas between, instead of that page's."),
        ("entryLevel", "The level in the rootline where the search starts. By default 0, the site's root."),
        branch_search::MODE,
        branch_search::DEPTH,
        branch_search::BEGIN_AT_LEVEL,
        ("limit", "At most this many pages, up to 100. By default all."),
        branch_search::NO_SEARCH,
        ("keywordsField", "The column that is searched, instead of `keywords`."),
        ("keywordsField.sourceField", "The column that the keywords are taken from, instead of `keywords`."),
    ],
    read,
};

#[derive(Debug)]
struct Keywords {
    source_page: Option<Uid>,
    source_column: String,
    fixed_keywords: Option<String>,
    searched_column: String,
    entry_level: i64,
    search: BranchSearch,
}

fn read(options: &mut KindOptions<'_, '_>) -> Listing {
    Listing::Menu(Arc::new(Keywords {
        source_page: options.number("value").filter(|uid| *uid != 0),
        source_column: options.column("keywordsField.sourceField").unwrap_or_else(|| "keywords".into()),
        fixed_keywords: options.text("setKeywords"),
        searched_column: options.column("keywordsField").unwrap_or_else(|| "keywords".into()),
        entry_level: options.number("entryLevel").unwrap_or(0),
        search: BranchSearch::read(options, usize::MAX),
    }))
}

impl Selector for Keywords {
    fn select(&self, context: &KindContext<'_>) -> Result<Vec<MenuItem>, Absence> {
        let menu = context.menu;
        let tree = menu.tree;
        let Some(start) = context.page_at_level(self.entry_level) else { return Ok(Vec::new()) };
        let source = self.source_page.unwrap_or(menu.requested.page.uid());
        let of_source = || {
            let row = tree.reachable_row(source).ok().filter(|row| tree.check_enable_fields(row).is_ok())?;
            let page = tree.overlay(row, &menu.requested.language, None);
            Some(page.text(tree.projection(), &self.source_column).replace([';', '\n'], ","))
        };
        let keywords = folded(&self.fixed_keywords.clone().or_else(of_source).unwrap_or_default());
        let keywords: Vec<_> = keywords.split(',').map(str::trim).filter(|word| !word.is_empty()).collect();
        if keywords.is_empty() {
            return Ok(Vec::new());
        }
        // As in TYPO3, a keyword may be part of a word, and only the default language is searched.
        let has_keyword = |row: &Row| {
            let text = folded(&tree.projection().value(row, &self.searched_column).text());
            keywords.iter().any(|word| text.contains(word))
        };
        // TYPO3 searches the start page whatever the first level is.
        let levels = [0..=0, self.search.levels.clone()].into_iter();
        let rows = levels.flat_map(|levels| tree.descendants(start.uid(), levels));
        let rows = rows.filter(|row| row.uid != source && has_keyword(row));
        Ok(self.search.items(
            menu,
            rows.filter(|row| menu.keep(row.uid, self.search.check(menu, row)).is_some()).collect(),
        ))
    }

    fn columns(&self) -> Vec<&str> {
        [self.search.columns(), vec![&self.source_column, &self.searched_column]].concat()
    }
}
