//! The page tree at one moment, and how a single page is found in it.

use std::{
    cell::{Cell, RefCell},
    sync::Arc,
};

use rustc_hash::FxHashMap;

use super::{
    Absence, Language, Layout, Lookup, MAX_TREE_DEPTH, Origin, Page, Plan, Reason, Selection, Settings, Site,
    Sites, Snapshot, Uid, doktype,
    read::Meter,
    row::Row,
    visibility::{self, Clock},
};

/// By a site's root page and a language, since a base's conditions are the same for every link.
type Bases = FxHashMap<(Uid, i64), Option<Arc<str>>>;

pub struct Tree<'a> {
    pub layout: &'a Layout,
    pub sites: &'a Sites,
    pub settings: &'a Settings,
    pub origin: &'a Origin,
    pub clock: Clock,
    pub(super) snapshot: &'a Snapshot,
    pub(super) wishes: RefCell<Plan>,
    pub(super) misses: Cell<usize>,
    pub(super) meter: Meter,
    pub(super) bases: RefCell<Bases>,
}

/// A page with its surroundings.
#[derive(Clone, Debug)]
pub struct Located {
    pub page: Page,
    pub language: Language,
    pub site: Option<Arc<Site>>,
    /// From the site's root down to the page itself.
    pub rootline: Vec<Arc<Row>>,
}

impl<'a> Tree<'a> {
    pub fn selection(&self) -> &'a Arc<Selection> {
        &self.snapshot.selection
    }

    pub fn row(&self, uid: Uid) -> Option<&'a Arc<Row>> {
        self.meter.step(1).then_some(())?;
        match self.snapshot.rows.get(&uid) {
            None if uid > 0 => self.wish(|plan| plan.pages.insert(uid)),
            known => known?.as_ref(),
        }
    }

    /// In the order of `sorting`, visible or not.
    pub fn rows_below(&self, pid: Uid) -> &'a [Arc<Row>] {
        let known = self.snapshot.children.get(&pid);
        if !self.meter.step(1 + known.map_or(0, Vec::len)) {
            return &[];
        }
        known.or_else(|| self.wish(|plan| plan.parents.insert(pid))).map_or(&[], Vec::as_slice)
    }

    pub fn look_up(&self, lookup: &Lookup) -> &'a [Uid] {
        let known = self.snapshot.lookups.get(lookup);
        known.or_else(|| self.wish(|plan| plan.lookups.insert(lookup.clone()))).map_or(&[], Vec::as_slice)
    }

    /// Those in the selected languages, visible or not. They are loaded with their page.
    pub fn translations(&self, uid: Uid) -> &'a [Arc<Row>] {
        self.snapshot.translations.get(&uid).map_or(&[], Vec::as_slice)
    }

    pub fn rows_loaded(&self) -> usize {
        self.snapshot.row_count
    }

    /// Whether this run has had every row that it asked for. A search stops while it has not.
    pub(super) fn is_complete(&self) -> bool {
        self.misses.get() == 0 && self.meter.step(1)
    }

    fn wish<T>(&self, note: impl FnOnce(&mut Plan) -> bool) -> Option<T> {
        self.misses.set(self.misses.get() + 1);
        note(&mut self.wishes.borrow_mut());
        None
    }

    /// Runs a test, and passes it for now if it had to wish for rows. What depends on the test
    /// is then fetched in the same round; the last run, with nothing missing, decides.
    pub(super) fn hopefully(&self, test: impl FnOnce() -> bool) -> bool {
        let misses = self.misses.get();
        test() || self.misses.get() > misses
    }

    /// Wishes for the rows below a page now, so that they come with it and not after its rootline.
    pub fn prefetch_below(&self, uid: Uid) {
        if self.hopefully(|| self.is_open_below(uid).is_ok()) {
            self.rows_below(uid);
        }
    }

    /// The row, if it passes the test of its own columns.
    pub(super) fn visible_row(&self, uid: Uid) -> Option<&'a Arc<Row>> {
        self.row(uid).filter(|row| self.test(row).is_ok())
    }

    pub fn test(&self, row: &Row) -> Result<(), Reason> {
        visibility::page(row, self.clock, self.layout.version)
    }

    /// The row and its ancestors, upwards, as far as they exist.
    pub fn upwards(&self, uid: Uid) -> impl Iterator<Item = &'a Arc<Row>> {
        std::iter::successors(self.row(uid), |row| self.row(row.pid)).take(MAX_TREE_DEPTH)
    }

    pub fn site_of(&self, uid: Uid) -> Option<&'a Arc<Site>> {
        if self.sites.all().is_empty() {
            return None;
        }
        self.upwards(uid).find_map(|row| self.sites.rooted_at(row.uid))
    }

    /// What a slug is appended to in a language.
    pub(super) fn base(&self, site: &Site, language: i64) -> Option<Arc<str>> {
        let resolve = || site.base(language, self.origin).map(Into::into);
        self.bases.borrow_mut().entry((site.root_page, language)).or_insert_with(resolve).clone()
    }

    /// Whether the pages below `uid` can be reached: it and all its ancestors must allow it.
    pub fn is_open_below(&self, uid: Uid) -> Result<(), Absence> {
        let mut next = uid;
        for _ in 0..=MAX_TREE_DEPTH {
            if next == 0 {
                return Ok(());
            }
            let row = self.row(next).ok_or(Reason::Missing.of(next))?;
            visibility::ancestor(row, self.clock).map_err(|reason| reason.of(next))?;
            next = row.pid;
        }
        Err(Reason::BrokenRootline.of(uid))
    }

    /// A page that a visitor asks for by its id.
    pub fn requested(&self, uid: Uid, language: i64) -> Result<Located, Absence> {
        let row = self.row(uid).ok_or(Reason::Missing.of(uid))?;
        self.test(row).map_err(|reason| reason.of(uid))?;
        let located = self.start(uid, language)?;
        self.suits(&located.page, &located.language).map_err(|reason| reason.of(uid))?;
        Ok(located)
    }

    /// The same without folders and spacers, which hold pages but which TYPO3 does not serve.
    pub fn served(&self, uid: Uid, language: i64) -> Option<Located> {
        let is_page = |doktype| !matches!(doktype, doktype::FOLDER | doktype::SPACER);
        let found = self.requested(uid, language).ok();
        found.filter(|found| is_page(found.page.row.doktype) && is_page(found.page.shown().doktype))
    }

    /// A page that a profile starts at. It may itself be invisible, since it is not shown.
    pub fn start(&self, uid: Uid, language: i64) -> Result<Located, Absence> {
        self.is_open_below(uid)?;
        let row = self.row(uid).ok_or(Reason::Missing.of(uid))?;
        let language = Language::of_site(self.site_of(uid).map(|site| &**site), language);
        Ok(self.locate(row, language.ok_or(Reason::UnknownLanguage.of(uid))?))
    }

    /// Any node of the live tree, or a deleted one. For those who may see invisible pages.
    pub fn unchecked(&self, uid: Uid, language: i64) -> Option<Located> {
        let row = self.row(uid).filter(|row| row.language == 0 && !row.is_draft)?;
        let site = self.site_of(uid).map(|site| &**site);
        Some(
            self.locate(
                row,
                Language::of_site(site, language).or_else(|| Language::of_site(None, language))?,
            ),
        )
    }

    fn locate(&self, row: &Arc<Row>, language: Language) -> Located {
        let site = self.site_of(row.uid).cloned();
        let mut rootline = Vec::new();
        for ancestor in self.upwards(row.uid) {
            rootline.push(ancestor.clone());
            if site.as_ref().map_or(ancestor.is_siteroot, |site| site.root_page == ancestor.uid) {
                break;
            }
        }
        rootline.reverse();
        Located { page: self.overlaid(row, &language, None), language, site, rootline }
    }

    /// The visible top-level pages, and the roots of sites that stand deeper, without folders and spacers.
    pub fn roots(&self, language: i64) -> Vec<Located> {
        let top = self.rows_below(0).iter();
        let deeper =
            self.sites.all().iter().filter_map(|site| self.row(site.root_page)).filter(|row| row.pid != 0);
        top.chain(deeper).filter_map(|row| self.served(row.uid, language)).collect()
    }

    /// The visible page with this `alias` (TYPO3 9 and earlier).
    pub fn aliased(&self, alias: &str) -> Option<Uid> {
        let candidates = self.look_up(&Lookup::Alias(alias.to_owned()));
        let visible: Vec<_> = candidates.iter().filter_map(|uid| self.visible_row(*uid)).collect();
        visible.first().map(|row| row.uid)
    }

    /// The first moment at which a loaded row starts or ends, unless that changes nothing.
    pub fn next_change(&self) -> Option<i64> {
        let rows = self.snapshot.rows.values().flatten().chain(self.snapshot.translations.values().flatten());
        rows.filter(|row| visibility::depends_on_time(row))
            .flat_map(|row| [row.starttime, row.endtime])
            .filter_map(|time| self.clock.takes_effect(time))
            .min()
    }
}
