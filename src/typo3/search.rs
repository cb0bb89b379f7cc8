//! Pages by a word in their titles, in the order of their uids.

use super::{Located, Lookup, Page, Tree, Uid, row::Row};

const FIRST_BATCH: i64 = 128;

impl Tree<'_> {
    /// Up to `count` pages after the uid `after`. With `with_invisible`, deleted pages count too.
    /// The read must have selected [`Lookup::SEARCHED_COLUMNS`] and `no_search`.
    pub fn search(
        &self,
        words: Option<&str>,
        mut after: Uid,
        count: usize,
        language: i64,
        with_invisible: bool,
    ) -> Vec<Located> {
        let lower_case = words.map(str::to_lowercase);
        // The database also matches translations that are hidden, or in other languages.
        let shows_words = |found: &Located| {
            let titles = Lookup::SEARCHED_COLUMNS.map(|column| found.page.text(self.selection(), column));
            lower_case.iter().all(|words| titles.iter().any(|title| title.to_lowercase().contains(words)))
        };
        let may_be_found = |Located { page, .. }: &Located| {
            let forbids = |row: &Row| self.selection().value(row, "no_search").int() != 0;
            words.is_none() || with_invisible || !(forbids(&page.row) || forbids(page.shown()))
        };
        let (mut pages, mut batch) = (Vec::new(), FIRST_BATCH + count as i64);
        while pages.len() < count && self.is_complete() {
            let words = words.map(str::to_owned);
            let uids =
                self.look_up(&Lookup::List { words, after, count: batch, with_deleted: with_invisible });
            let found = uids.iter().filter_map(|uid| self.find_for_list(*uid, language, with_invisible));
            pages.extend(found.filter(may_be_found).filter(shows_words));
            match uids.last() {
                Some(last) if uids.len() as i64 == batch => (after, batch) = (*last, batch * 2),
                _ => break,
            }
        }
        pages.truncate(count);
        pages
    }

    /// The pages whose `pid` is this page, in their order.
    pub fn subpages_of(&self, page: &Page, language: i64, with_invisible: bool) -> Vec<Located> {
        let rows = self.rows_below(page.uid()).iter();
        let pages: Vec<_> =
            rows.filter_map(|row| self.find_for_list(row.uid, language, with_invisible)).collect();
        self.meter.visit(pages.len());
        pages
    }

    /// As [`Tree::find`], but a visitor's lists have no folders and spacers.
    pub fn find_for_list(&self, uid: Uid, language: i64, with_invisible: bool) -> Option<Located> {
        if with_invisible { self.unchecked(uid, language) } else { self.served(uid, language) }
    }

    /// A page as a visitor finds it, or as an administrator does.
    pub fn find(&self, uid: Uid, language: i64, with_invisible: bool) -> Option<Located> {
        if with_invisible { self.unchecked(uid, language) } else { self.requested(uid, language).ok() }
    }
}
