//! Pages by a word in their titles, in the order of their uids.

use super::{
    page::Page,
    tree::{PageTree, ResolvedPage},
};
use crate::typo3::data::{Lookup, Row, Uid};

const FIRST_BATCH: i64 = 128;

impl PageTree<'_> {
    /// Up to `count` pages after the uid `after`. With `with_invisible`, deleted pages count too, and so do slugs
    /// and the titles in every language. The
    /// projection must include [`Lookup::SEARCHED_COLUMNS`] and `no_search`.
    pub fn search(
        &self,
        words: Option<&str>,
        mut after: Uid,
        count: usize,
        language: i64,
        with_invisible: bool,
    ) -> Vec<ResolvedPage> {
        let lower_case = words.map(str::to_lowercase);
        // The database also matches translations that are hidden, or in other languages.
        let shows_words = |found: &ResolvedPage| {
            let titles = Lookup::SEARCHED_COLUMNS.map(|column| found.page.text(self.projection(), column));
            with_invisible
                || lower_case
                    .iter()
                    .all(|words| titles.iter().any(|title| title.to_lowercase().contains(words)))
        };
        let may_be_found = |ResolvedPage { page, .. }: &ResolvedPage| {
            let forbids = |row: &Row| self.projection().value(row, "no_search").int() != 0;
            words.is_none() || with_invisible || !(forbids(&page.row) || forbids(page.content_row()))
        };
        let mut pages = Vec::new();
        let mut batch = FIRST_BATCH + count as i64;
        while pages.len() < count && self.is_complete() {
            let words = words.map(str::to_owned);
            let uids =
                self.look_up(&Lookup::List { words, after, count: batch, is_for_admin: with_invisible });
            let found = uids.iter().filter_map(|uid| self.find_for_list(*uid, language, with_invisible));
            pages.extend(found.filter(may_be_found).filter(shows_words));
            match uids.last() {
                Some(last) if uids.len() as i64 == batch => {
                    after = *last;
                    batch *= 2;
                }
                _ => break,
            }
        }
        pages.truncate(count);
        pages
    }

    /// The pages whose `pid` is this page, in their order.
    pub fn subpages_of(&self, page: &Page, language: i64, with_invisible: bool) -> Vec<ResolvedPage> {
        let rows = self.child_rows(page.uid()).iter();
        let pages: Vec<_> =
            rows.filter_map(|row| self.find_for_list(row.uid, language, with_invisible)).collect();
        self.meter.visit(pages.len());
        pages
    }

    /// As [`PageTree::find`], but a visitor's lists have no folders and spacers.
    pub fn find_for_list(&self, uid: Uid, language: i64, with_invisible: bool) -> Option<ResolvedPage> {
        if with_invisible { self.unchecked_page(uid, language) } else { self.served_page(uid, language) }
    }

    /// A page that has been found, in another language and at the same place.
    pub fn find_again(&self, page: &Page, language: i64, with_invisible: bool) -> Option<ResolvedPage> {
        match page.mount {
            Some(_) => self.mounted_page(page.uid(), &page.mount_path(), language),
            None => self.find(page.uid(), language, with_invisible),
        }
    }

    /// A page as a visitor finds it, or as an administrator does.
    pub fn find(&self, uid: Uid, language: i64, with_invisible: bool) -> Option<ResolvedPage> {
        if with_invisible {
            self.unchecked_page(uid, language)
        } else {
            self.requested_page(uid, language).ok()
        }
    }
}
