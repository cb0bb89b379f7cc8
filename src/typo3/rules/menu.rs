//! Builds a menu from its first level: the levels below, the states and the links.

use std::{cell::RefCell, sync::Arc};

use super::{
    absence::{Absence, AbsenceReason},
    item::{ItemState, MenuItem},
    links::PageLink,
    listing::{MenuRules, RestrictedPages},
    order::SortKey,
    page::{Mount, Page},
    shortcuts::is_no_folder,
    tree::{PageTree, ResolvedPage},
};
use crate::typo3::{
    data::{MAX_TREE_DEPTH, Row, Uid},
    sites::Language,
};

/// The menu that a caller requests.
pub struct MenuSpec<'a> {
    pub rules: &'a MenuRules,
    /// `usize::MAX` for all levels.
    pub levels: usize,
    pub needs: ItemNeeds,
    /// An extra test of an item. If it fails, the item's branch is dropped.
    pub filter: Box<dyn Fn(&MenuItem) -> bool + 'a>,
}

/// The parts of an item that take more rows or more work.
#[derive(Clone, Copy)]
pub struct ItemNeeds {
    pub site_link: bool,
    pub state: bool,
    pub has_children: bool,
    pub image: bool,
}

pub struct MenuBuilder<'a> {
    pub tree: &'a PageTree<'a>,
    pub requested: &'a ResolvedPage,
    pub rules: &'a MenuRules,
    spec: &'a MenuSpec<'a>,
    /// Why pages were left out, if a caller wants to know.
    absences: Option<&'a RefCell<Vec<Absence>>>,
}

impl<'a> MenuBuilder<'a> {
    pub fn new(
        tree: &'a PageTree<'a>,
        requested: &'a ResolvedPage,
        spec: &'a MenuSpec<'a>,
        absences: Option<&'a RefCell<Vec<Absence>>>,
    ) -> Self {
        Self { tree, requested, rules: spec.rules, spec, absences }
    }

    /// The value, or else `None` with a note of why the page is left out.
    pub fn keep<T>(&self, uid: Uid, result: Result<T, AbsenceReason>) -> Option<T> {
        if let (Err(reason), Some(absences)) = (&result, self.absences) {
            absences.borrow_mut().push(reason.of(uid));
        }
        result.ok()
    }

    /// Keeps the first `count` of a list.
    pub fn limit(&self, rows: &mut Vec<&Arc<Row>>, count: usize) {
        for row in rows.drain(count.min(rows.len())..) {
            self.keep::<()>(row.uid, Err(AbsenceReason::OutsideRange));
        }
    }

    /// The item for a page as it is: a mount point is not replaced, and a shortcut may be dead. Its
    /// ancestors must have been tested.
    pub fn item(&self, page: Page) -> Option<MenuItem> {
        let language = &self.requested.language;
        let checked = self
            .tree
            .check_enable_fields(&page.row)
            .and_then(|()| self.tree.check_item(&page, language, self.rules));
        self.keep(page.uid(), checked).map(|()| MenuItem::new(page, language))
    }

    /// Like `item`, for a row at its own place in the tree.
    pub fn item_of(&self, row: &Arc<Row>) -> Option<MenuItem> {
        self.item(self.tree.overlay(row, &self.requested.language, None))
    }

    /// Like `item`, with an overlay mount point replaced by the page that it mounts.
    pub fn replaced_item(&self, page: &Page) -> Option<MenuItem> {
        let replaced = self.tree.replaced(&page.row, &page.mount, &self.requested.language);
        self.item(self.keep(page.uid(), replaced.ok_or(AbsenceReason::DeadMount))?)
    }

    /// The items for pages anywhere in the tree. A shortcut needs a visible target.
    pub fn listed(&self, uids: &[Uid]) -> Vec<MenuItem> {
        let rows = uids.iter().filter_map(|uid| self.tree.reachable_row(*uid).ok());
        self.items(rows, &None, &self.requested.language, |_| true)
    }

    /// The items directly below a page that is known to be reachable. A shortcut needs a visible target
    /// that passes `accepts_target`.
    pub fn children(
        &self,
        page: &Page,
        language: &Language,
        accepts_target: impl Fn(&Row) -> bool,
    ) -> Vec<MenuItem> {
        let (rows, mount) = self.tree.subpages(page);
        self.items(self.sorted(rows), &mount, language, accepts_target)
    }

    /// Like `children`, for the list that a page is in.
    pub fn siblings(&self, page: &Page, accepts_target: impl Fn(&Row) -> bool) -> Vec<MenuItem> {
        let (uid, mount) = page.position();
        let rows = self.tree.row(uid).map_or(&[][..], |row| self.tree.child_rows(row.pid));
        self.items(self.sorted(rows), mount, &self.requested.language, accepts_target)
    }

    fn sorted(&self, rows: &'a [Arc<Row>]) -> Vec<&'a Arc<Row>> {
        let mut rows: Vec<_> = rows.iter().collect();
        SortKey::sort(&self.rules.order, &mut rows, self.tree.projection());
        rows
    }

    fn items(
        &self,
        rows: impl IntoIterator<Item = &'a Arc<Row>>,
        mount: &Option<Arc<Mount>>,
        language: &Language,
        accepts_target: impl Fn(&Row) -> bool,
    ) -> Vec<MenuItem> {
        let listed = |row: &Arc<Row>| {
            self.keep(row.uid, self.tree.listed(row, mount, language, self.rules, &accepts_target))
        };
        let items: Vec<_> =
            rows.into_iter().filter_map(listed).map(|page| MenuItem::new(page, language)).collect();
        self.tree.meter.visit(items.len());
        items
    }

    /// The whole menu, or `None` if it has more pages than the limit.
    pub fn build(&self, first_level: Vec<MenuItem>) -> Option<Vec<MenuItem>> {
        let mut menu = Vec::new();
        if self.spec.levels > 0 {
            self.add_level(first_level, 0, &mut menu)?;
        }
        Some(menu)
    }

    fn add_level(&self, items: Vec<MenuItem>, depth: usize, menu: &mut Vec<MenuItem>) -> Option<()> {
        let first = self.rules.begin.unwrap_or(1);
        let kept = first..first.saturating_add(self.rules.max_items.unwrap_or(usize::MAX));
        let mut number = 0;
        for item in items {
            let mut item = self.with_fields(MenuItem { depth, ..item });
            let rejection = if (self.spec.filter)(&item) {
                number += 1;
                (!kept.contains(&number)).then_some(AbsenceReason::OutsideRange)
            } else {
                Some(AbsenceReason::Condition)
            };
            if self.keep(item.page.position().0, rejection.map_or(Ok(()), Err)).is_none() {
                continue;
            }
            if menu.len() == self.tree.settings.max_pages {
                return None;
            }
            item.link = self.link(&item).map(Box::new);
            let has_level_below = depth + 1 < self.spec.levels.min(MAX_TREE_DEPTH);
            let below = (has_level_below && self.is_expanded(&item.page))
                .then(|| self.children(&item.page, &item.language, is_no_folder));
            menu.push(item);
            below.map_or(Some(()), |below| self.add_level(below, depth + 1, menu))?;
        }
        Some(())
    }

    /// Sets what a profile can show or test of an item.
    fn with_fields(&self, mut item: MenuItem) -> MenuItem {
        let needs = self.spec.needs;
        if needs.state && item.state.is_none() {
            item.state = Some(self.state(&item));
        }
        if needs.has_children {
            let (rows, mount) = self.tree.subpages(&item.page);
            item.has_children = rows
                .iter()
                .any(|row| self.tree.listed(row, &mount, &item.language, self.rules, is_no_folder).is_ok());
        }
        if needs.image {
            let mut images = self
                .tree
                .media(&item.page, &item.language)
                .into_iter()
                .filter(|file| file.mime_type.starts_with("image/"));
            if let Some(url) = images.find_map(|file| file.url) {
                item.details.get_or_insert_default().image = url;
            }
        }
        item
    }

    fn is_expanded(&self, page: &Page) -> bool {
        self.rules.expands_all || self.is_active(page)
    }

    fn is_active(&self, page: &Page) -> bool {
        self.rules.always_active.contains(&page.uid())
            || self.requested.rootline.iter().any(|step| step.position() == page.position())
    }

    /// A shortcut also has the state of its target.
    fn state(&self, item: &MenuItem) -> ItemState {
        let target = self.tree.follow_shortcuts(&item.page, &item.language);
        let pages = || std::iter::once(&item.page).chain(&target);
        ItemState {
            is_active: pages().any(|page| self.is_active(page)),
            is_current: pages().any(|page| page.position() == self.requested.page.position()),
        }
    }

    /// `None` for a classic link to the page itself, which needs no rules.
    fn link(&self, item: &MenuItem) -> Option<PageLink> {
        let language = item.details.as_ref().and_then(|details| details.link_language.as_ref());
        let own_link = || self.tree.link(&item.page, language.unwrap_or(&item.language));
        self.login_link(item).or_else(|| self.spec.needs.site_link.then(own_link)?)
    }

    /// The link to the login page, if the item needs it and that page is visible.
    fn login_link(&self, item: &MenuItem) -> Option<PageLink> {
        let RestrictedPages { login_page, parameters } = self.rules.restricted_pages.as_ref()?;
        let login_page = login_page.filter(|_| self.is_restricted(item))?;
        let url_of = |page: &Page| {
            if self.spec.needs.site_link {
                return self.tree.link(page, &item.language).map(|link| link.print(None));
            }
            let mut url = String::new();
            PageLink::write_classic(&mut url, page.uid(), None, item.language.id);
            Some(url)
        };
        let login_page = self.tree.served_page(login_page, item.language.id);
        let url = login_page.and_then(|login| url_of(&login.page))?;
        let return_url = form_urlencoded::byte_serialize(url_of(&item.page).unwrap_or_default().as_bytes())
            .collect::<String>();
        let query = parameters
            .replace("###RETURN_URL###", &return_url)
            .replace("###PAGE_ID###", &item.page.uid().to_string());
        Some(PageLink::Fixed(PageLink::with_query(url, query.trim_start_matches(['&', '?']))))
    }

    /// Whether the visitor's groups keep them from the item, or from its target.
    fn is_restricted(&self, item: &MenuItem) -> bool {
        let target = self.tree.follow_shortcuts(&item.page, &item.language);
        let pages = || std::iter::once(&item.page).chain(&target);
        let places =
            pages().flat_map(|page| Mount::chain(&page.mount).map(|mount| mount.point).chain([page.uid()]));
        let rows = places.flat_map(|uid| {
            self.tree.ancestors(uid).filter(move |row| row.uid == uid || row.extends_to_subpages)
        });
        let translations = pages().filter_map(|page| page.translation.as_ref());
        rows.chain(translations).any(|row| !row.admits(&self.tree.groups))
    }
}
