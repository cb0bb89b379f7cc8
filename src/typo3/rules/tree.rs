//! The page tree at one moment, and how a single page is found in it.

use std::{
    borrow::Cow,
    cell::{Cell, RefCell},
    sync::Arc,
};

use rustc_hash::FxHashMap;

use super::{
    absence::{Absence, AbsenceReason},
    page::Page,
    visibility::{self, Clock, Viewer},
};
use crate::db::Value;
use crate::typo3::{
    data::{
        BudgetMeter, FetchSet, Lookup, MAX_TREE_DEPTH, Projection, Record, RecordQuery, Row, RowSnapshot,
        Schema, Settings, Uid,
    },
    sites::{Language, Origin, Site, Sites},
};

/// By a site's root page and a language, since a base's conditions are the same for every link.
type BaseCache = FxHashMap<(Uid, i64), Option<Arc<str>>>;

pub struct PageTree<'a> {
    pub schema: &'a Schema,
    pub sites: &'a Sites,
    pub settings: &'a Settings,
    pub origin: &'a Origin,
    pub clock: Clock,
    /// The time in Unix seconds, for [`PageTree::now`].
    pub(in crate::typo3) second: i64,
    pub(in crate::typo3) has_read_second: Cell<bool>,
    /// The visitor's groups, as TYPO3 lists them.
    pub groups: Cow<'static, [i64]>,
    pub(in crate::typo3) ignores_groups: Cell<bool>,
    /// The first time at which something other than a page starts or ends.
    pub(in crate::typo3) other_change: Cell<Option<i64>>,
    pub(in crate::typo3) snapshot: &'a RowSnapshot,
    /// All that the rules have asked for. The snapshot may have less, or the rows of other requests too.
    pub(in crate::typo3) used: RefCell<FetchSet>,
    pub(in crate::typo3) misses: Cell<usize>,
    pub(in crate::typo3) meter: BudgetMeter,
    pub(in crate::typo3) bases: RefCell<BaseCache>,
    /// The last parent whose site was asked for, and that site's root, since siblings follow each other.
    pub(in crate::typo3) last_site: Cell<Option<(Uid, Uid)>>,
}

/// A page with its context.
#[derive(Clone, Debug)]
pub struct ResolvedPage {
    pub page: Page,
    pub language: Language,
    pub site: Option<Arc<Site>>,
    /// From the site's root down to the page itself, through the mount points that lead to it.
    pub rootline: Vec<Page>,
}

impl<'a> PageTree<'a> {
    pub fn projection(&self) -> &'a Arc<Projection> {
        &self.snapshot.projection
    }

    pub fn row(&self, uid: Uid) -> Option<&'a Arc<Row>> {
        (self.meter.step(1) && uid > 0).then_some(())?;
        self.note_use(self.snapshot.rows.get(&uid), |used| used.pages.insert(uid))?.as_ref()
    }

    /// In the order of `sorting`, visible or not.
    pub fn child_rows(&self, pid: Uid) -> &'a [Arc<Row>] {
        let known = self.snapshot.children.get(&pid);
        if !self.meter.step(1 + known.map_or(0, Vec::len)) {
            return &[];
        }
        self.note_use(known, |used| used.parents.insert(pid)).map_or(&[], Vec::as_slice)
    }

    pub fn look_up(&self, lookup: &Lookup) -> &'a [Uid] {
        let known = self.snapshot.lookups.get(lookup);
        self.note_use(known, |used| used.lookups.insert(lookup.clone())).map_or(&[], Vec::as_slice)
    }

    /// The records with this key that are enabled now, in the order of their uids.
    pub fn records<K: Into<Value>>(
        &self,
        query: &'static RecordQuery,
        key: K,
    ) -> impl Iterator<Item = &'a Record> + use<'_, 'a, K> {
        let key = key.into();
        let known = self.snapshot.records.get(query).and_then(|by_key| by_key.get(&key));
        let known = self.note_use(known, |used| used.records.entry(query).or_default().insert(key));
        let records = known.filter(|records| self.meter.step(1 + records.len())).into_iter().flatten();
        records.filter(|record| record.is_enabled()).filter(|record| {
            let [starttime, endtime] = ["starttime", "endtime"].map(|column| record.int(column));
            self.changes_at(starttime);
            self.changes_at(endtime);
            self.clock.check_times(starttime, endtime).is_ok()
        })
    }

    /// Notes a time at which the result of the rules changes, for [`PageTree::next_change`].
    pub fn changes_at(&self, time: i64) {
        self.other_change.set(self.other_change.get().into_iter().chain(self.clock.takes_effect(time)).min());
    }

    pub(super) fn viewer(&self) -> Viewer<'_> {
        Viewer { clock: self.clock, groups: (!self.ignores_groups.get()).then_some(&self.groups) }
    }

    /// Runs `rules` as if no page had an `fe_group`, or with `ignores` false as the visitor again.
    pub fn ignoring_groups<T>(&self, ignores: bool, rules: impl FnOnce() -> T) -> T {
        let before = self.ignores_groups.replace(ignores);
        let result = rules();
        self.ignores_groups.set(before);
        result
    }

    /// Those in the selected languages, visible or not. They are loaded with their page.
    pub fn translations(&self, uid: Uid) -> &'a [Arc<Row>] {
        self.snapshot.translations.get(&uid).map_or(&[], Vec::as_slice)
    }

    /// Unix seconds. A result that depends on them is not reused in another second.
    pub fn now(&self) -> i64 {
        self.has_read_second.set(true);
        self.second
    }

    /// Whether this run has had no missing rows. A search stops while rows are missing.
    pub(super) fn is_complete(&self) -> bool {
        self.misses.get() == 0 && self.meter.step(1)
    }

    /// Every access to the snapshot passes here. `known` is `None` if the key has not been fetched.
    fn note_use<T>(&self, known: Option<T>, note: impl FnOnce(&mut FetchSet) -> bool) -> Option<T> {
        self.misses.set(self.misses.get() + usize::from(known.is_none()));
        note(&mut self.used.borrow_mut());
        known
    }

    /// Runs a test, and treats it as passed if it requested missing rows. What depends on the test is
    /// then fetched in the same round; the last run, with nothing missing, decides.
    pub(super) fn assume_if_unloaded(&self, test: impl FnOnce() -> bool) -> bool {
        let misses = self.misses.get();
        test() || self.misses.get() > misses
    }

    /// Requests the rows below a page early, so that they are fetched with it and not after its rootline.
    pub fn prefetch_below(&self, uid: Uid) {
        if self.assume_if_unloaded(|| self.check_subpages_reachable(uid).is_ok()) {
            self.child_rows(uid);
        }
    }

    /// The row, if it passes the test of its own columns.
    pub(super) fn visible_row(&self, uid: Uid) -> Option<&'a Arc<Row>> {
        self.row(uid).filter(|row| self.check_enable_fields(row).is_ok())
    }

    pub fn check_enable_fields(&self, row: &Row) -> Result<(), AbsenceReason> {
        visibility::page(row, self.viewer(), self.schema.version)
    }

    /// The row and its ancestors, upwards, as far as they exist.
    pub fn ancestors(&self, uid: Uid) -> impl Iterator<Item = &'a Arc<Row>> {
        std::iter::successors(self.row(uid), |row| self.row(row.pid)).take(MAX_TREE_DEPTH)
    }

    pub fn site_of(&self, uid: Uid) -> Option<&'a Arc<Site>> {
        if self.sites.all().is_empty() {
            return None;
        }
        self.site_of_row(self.row(uid)?)
    }

    pub(super) fn site_of_row(&self, row: &Row) -> Option<&'a Arc<Site>> {
        if self.sites.all().is_empty() {
            return None;
        }
        let of_parent = || match self.last_site.get() {
            Some((pid, root)) if pid == row.pid => self.sites.rooted_at(root),
            _ => {
                let mut above = self.ancestors(row.pid).take(MAX_TREE_DEPTH - 1);
                let site = above.find_map(|row| self.sites.rooted_at(row.uid))?;
                self.last_site.set(Some((row.pid, site.root_page)));
                Some(site)
            }
        };
        self.sites.rooted_at(row.uid).or_else(of_parent)
    }

    /// What a slug is appended to in a language.
    pub(super) fn base(&self, site: &Site, language: i64) -> Option<Arc<str>> {
        let resolve = || site.base(language, self.origin).map(Into::into);
        self.bases.borrow_mut().entry((site.root_page, language)).or_insert_with(resolve).clone()
    }

    /// Whether the pages below `uid` can be reached: it and all its ancestors must allow it.
    pub fn check_subpages_reachable(&self, uid: Uid) -> Result<(), Absence> {
        let mut next = uid;
        for _ in 0..=MAX_TREE_DEPTH {
            if next == 0 {
                return Ok(());
            }
            let row = self.row(next).ok_or(AbsenceReason::Missing.of(next))?;
            visibility::ancestor(row, self.viewer()).map_err(|reason| reason.of(next))?;
            next = row.pid;
        }
        Err(AbsenceReason::BrokenRootline.of(uid))
    }

    /// A row whose ancestors let a visitor reach it. Its own columns are not tested.
    pub fn reachable_row(&self, uid: Uid) -> Result<&'a Arc<Row>, Absence> {
        let row = self.row(uid).ok_or(AbsenceReason::Missing.of(uid))?;
        let misses = self.misses.get();
        match self.check_subpages_reachable(row.pid) {
            // As in `assume_if_unloaded`.
            Err(absence) if self.misses.get() == misses => Err(absence),
            _ => Ok(row),
        }
    }

    /// A page that a visitor asks for by its id.
    pub fn requested_page(&self, uid: Uid, language: i64) -> Result<ResolvedPage, Absence> {
        let row = self.row(uid).ok_or(AbsenceReason::Missing.of(uid))?;
        self.check_enable_fields(row).map_err(|reason| reason.of(uid))?;
        let located = self.start_page(uid, language)?;
        self.check_language(&located.page, &located.language).map_err(|reason| reason.of(uid))?;
        Ok(located)
    }

    /// Like `requested_page`, without folders and spacers, which contain pages but which TYPO3 does not
    /// serve.
    pub fn served_page(&self, uid: Uid, language: i64) -> Option<ResolvedPage> {
        self.requested_page(uid, language).ok().filter(|found| found.page.is_served())
    }

    /// A page that a profile starts at. It may itself be invisible, since it is not shown.
    pub fn start_page(&self, uid: Uid, language: i64) -> Result<ResolvedPage, Absence> {
        self.check_subpages_reachable(uid)?;
        let row = self.row(uid).ok_or(AbsenceReason::Missing.of(uid))?;
        let language = Language::of_site(self.site_of(uid).map(|site| &**site), language);
        Ok(self.locate(row, language.ok_or(AbsenceReason::UnknownLanguage.of(uid))?))
    }

    /// Any node of the live tree, or a deleted one. For callers who may see invisible pages.
    pub fn unchecked_page(&self, uid: Uid, language: i64) -> Option<ResolvedPage> {
        let row = self.row(uid).filter(|row| row.language == 0 && !row.is_draft)?;
        let site = self.site_of(uid).map(|site| &**site);
        Some(
            self.locate(
                row,
                Language::of_site(site, language).or_else(|| Language::of_site(None, language))?,
            ),
        )
    }

    fn locate(&self, row: &Arc<Row>, language: Language) -> ResolvedPage {
        let site = self.site_of(row.uid).cloned();
        let mut rootline = Vec::new();
        for ancestor in self.ancestors(row.uid) {
            rootline.push(self.overlay(ancestor, &language, None));
            if site.as_ref().map_or(ancestor.is_siteroot, |site| site.root_page == ancestor.uid) {
                break;
            }
        }
        rootline.reverse();
        ResolvedPage { page: self.overlay(row, &language, None), language, site, rootline }
    }

    /// The visible top-level pages, and the roots of sites deeper in the tree, without folders and spacers.
    pub fn roots(&self, language: i64) -> Vec<ResolvedPage> {
        let top = self.child_rows(0).iter();
        let deeper =
            self.sites.all().iter().filter_map(|site| self.row(site.root_page)).filter(|row| row.pid != 0);
        top.chain(deeper).filter_map(|row| self.served_page(row.uid, language)).collect()
    }

    /// The visible page with this `alias` (TYPO3 9 and earlier).
    pub fn aliased(&self, alias: &str) -> Option<Uid> {
        let candidates = self.look_up(&Lookup::Alias(alias.to_owned()));
        let visible: Vec<_> = candidates.iter().filter_map(|uid| self.visible_row(*uid)).collect();
        visible.first().map(|row| row.uid)
    }

    /// The first moment at which a row that was used starts or ends, unless that changes nothing.
    pub fn next_change(&self) -> Option<i64> {
        let used = self.used.borrow();
        let rows = self.snapshot.rows_of(&used);
        rows.filter(|row| visibility::depends_on_time(row, self.viewer()))
            .flat_map(|row| [row.starttime, row.endtime])
            .filter_map(|time| self.clock.takes_effect(time))
            .chain(self.other_change.get())
            .min()
    }
}
