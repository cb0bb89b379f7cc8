//! Which pages a menu lists.

use std::sync::Arc;

use super::{
    Absence, Language, Link, Located, MAX_TREE_DEPTH, Page, Reason, Tree, Uid, doktype,
    mounts::{Mount, Mounted},
    row::Row,
    typolink::Destination,
    visibility::refuse,
};

/// What a menu leaves out, beyond what is invisible.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MenuRules {
    pub act_like_menu: bool,
    pub include_not_in_menu: bool,
    pub excluded_uids: Vec<Uid>,
    pub excluded_doktypes: Vec<i64>,
}

impl MenuRules {
    pub fn new(act_like_menu: bool) -> Self {
        Self {
            act_like_menu,
            include_not_in_menu: false,
            excluded_uids: Vec::new(),
            excluded_doktypes: Vec::new(),
        }
    }

    pub(super) fn excludes(&self, row: &Row) -> bool {
        self.excluded_uids.contains(&row.uid) || self.excluded_doktypes.contains(&row.doktype)
    }
}

/// What a caller wants of a menu.
pub struct Shape<'a> {
    pub rules: &'a MenuRules,
    /// `usize::MAX` for all there are.
    pub levels: usize,
    pub with_links: bool,
    /// A further test of a page at a depth, counted from 0. Failing it drops the page's branch.
    pub keeps: &'a dyn Fn(&Page, usize) -> bool,
}

/// A menu is a list of these in document order.
#[derive(Debug)]
pub struct Entry {
    pub page: Page,
    pub depth: usize,
    pub link: Option<Box<Link>>,
}

impl Tree<'_> {
    /// The page that a row puts in a menu: itself, or the page that it mounts.
    fn listed(
        &self,
        row: &Arc<Row>,
        mount: &Option<Arc<Mount>>,
        language: &Language,
        rules: &MenuRules,
    ) -> Result<Page, Reason> {
        self.test(row)?;
        refuse(rules.excludes(row), Reason::Excluded)?;
        let page = match self.mounted(row) {
            Some(Mounted { source, replaces: true }) => {
                let is_visible =
                    self.test(source).is_ok() && self.hopefully(|| self.is_open_below(source.uid).is_ok());
                refuse(!is_visible, Reason::DeadMount)?;
                refuse(rules.excludes(source), Reason::Excluded)?;
                self.overlaid(source, language, Mount::enter(row.uid, source.uid, mount.clone()))
            }
            _ => self.overlaid(row, language, mount.clone()),
        };
        self.suits(&page, language)?;
        if rules.act_like_menu {
            refuse(page.shown().nav_hide && !rules.include_not_in_menu, Reason::NotInMenu)?;
            self.is_menu_item(&page.row)?;
            if let Some(translation) = &page.translation {
                self.has_menu_doktype(translation)?;
            }
        }
        Ok(page)
    }

    fn has_menu_doktype(&self, row: &Row) -> Result<(), Reason> {
        refuse(row.doktype == doktype::FOLDER, Reason::Folder)?;
        refuse(row.doktype == doktype::SPACER, Reason::Spacer)?;
        refuse(row.doktype == doktype::NOT_IN_MENU && self.layout.version <= 4, Reason::NotInMenu)
    }

    fn is_menu_item(&self, row: &Row) -> Result<(), Reason> {
        match row.doktype {
            doktype::SHORTCUT => {
                refuse(!self.hopefully(|| self.shortcut_leads_somewhere(row)), Reason::DeadShortcut)
            }
            doktype::LINK if self.layout.version >= 14 => {
                match Destination::of(row, self.selection(), self.layout) {
                    Destination::Nowhere => Err(Reason::DeadLink),
                    Destination::Page { uid, .. } => {
                        refuse(!self.hopefully(|| self.visible_row(uid).is_some()), Reason::DeadLink)
                    }
                    _ => Ok(()),
                }
            }
            _ => self.has_menu_doktype(row),
        }
    }

    /// The menu's items directly below a page that is known to be reachable.
    pub fn children(&self, page: &Page, language: &Language, rules: &MenuRules) -> Vec<Page> {
        let (rows, mount) = self.subpages(page);
        let pages: Vec<_> =
            rows.iter().filter_map(|row| self.listed(row, &mount, language, rules).ok()).collect();
        self.meter.visit(pages.len());
        pages
    }

    /// The menu below `start`, or `None` if it has more pages than the limit.
    pub fn menu(&self, start: &Page, language: &Language, shape: &Shape<'_>) -> Option<Vec<Entry>> {
        let mut entries = Vec::new();
        self.descend(start, 0, language, shape, &mut entries).map(|()| entries)
    }

    fn descend(
        &self,
        parent: &Page,
        depth: usize,
        language: &Language,
        shape: &Shape<'_>,
        entries: &mut Vec<Entry>,
    ) -> Option<()> {
        if depth >= shape.levels.min(MAX_TREE_DEPTH) {
            return Some(());
        }
        for page in self.children(parent, language, shape.rules) {
            if (shape.keeps)(&page, depth) {
                if entries.len() == self.settings.max_pages {
                    return None;
                }
                entries.push(self.entry(page.clone(), depth, language, shape));
                self.descend(&page, depth + 1, language, shape, entries)?;
            }
        }
        Some(())
    }

    fn entry(&self, page: Page, depth: usize, language: &Language, shape: &Shape<'_>) -> Entry {
        Entry {
            link: shape.with_links.then(|| self.link(&page, language)).flatten().map(Box::new),
            page,
            depth,
        }
    }

    /// The way from the site's root to a page, as one level. Pages that may not be listed are skipped.
    pub fn breadcrumb(&self, end: &Located, shape: &Shape<'_>) -> Vec<Entry> {
        let pages =
            end.rootline.iter().filter_map(|row| self.listed(row, &None, &end.language, shape.rules).ok());
        pages
            .filter(|page| (shape.keeps)(page, 0))
            .map(|page| self.entry(page, 0, &end.language, shape))
            .collect()
    }

    /// Why the menu below `start` lacks a page. Without `start`, the menu is that of the page's site.
    pub fn why_not_listed(
        &self,
        uid: Uid,
        start: Option<Uid>,
        language: i64,
        shape: &Shape<'_>,
    ) -> Result<(), Absence> {
        let found = self.requested(uid, language)?;
        let start = start.or(found.rootline.first().map(|root| root.uid)).unwrap_or(uid);
        let mut way: Vec<_> = self.upwards(uid).collect();
        let distance = way.iter().position(|row| row.uid == start).filter(|distance| *distance > 0);
        way.truncate(distance.ok_or(Reason::OutsideStart.of(uid))?);
        for (depth, row) in way.into_iter().rev().enumerate() {
            if self.row(row.pid).is_some_and(|parent| self.mounted(parent).is_some()) {
                return Err(Reason::ReplacedByMount.of(row.pid));
            }
            let page =
                self.listed(row, &None, &found.language, shape.rules).map_err(|reason| reason.of(row.uid))?;
            refuse(depth >= shape.levels, Reason::TooDeep).map_err(|reason| reason.of(uid))?;
            refuse(!(shape.keeps)(&page, depth), Reason::Condition).map_err(|reason| reason.of(row.uid))?;
        }
        Ok(())
    }
}

impl<'a> Shape<'a> {
    /// Every level, with no further test.
    pub fn plain(rules: &'a MenuRules) -> Self {
        Self { rules, levels: usize::MAX, with_links: false, keeps: &|_, _| true }
    }
}
