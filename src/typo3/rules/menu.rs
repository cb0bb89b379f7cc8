//! Which pages a menu lists.

use std::sync::Arc;

use super::{
    absence::{Absence, AbsenceReason},
    links::PageLink,
    mounts::MountTarget,
    page::{Mount, Page},
    tree::{PageTree, ResolvedPage},
    typolink::LinkTarget,
    visibility::reject_if,
};
use crate::typo3::{
    data::{MAX_TREE_DEPTH, Row, Uid, doktype},
    sites::Language,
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

/// The menu that a caller requests.
pub struct MenuSpec<'a> {
    pub rules: &'a MenuRules,
    /// `usize::MAX` for all levels.
    pub levels: usize,
    pub with_links: bool,
    /// An extra test of a page at a depth, counted from 0. If it fails, the page's branch is dropped.
    pub filter: Box<PageFilter<'a>>,
}

type PageFilter<'a> = dyn Fn(&Page, usize) -> bool + 'a;

/// A menu is a list of these in document order.
#[derive(Debug)]
pub struct MenuItem {
    pub page: Page,
    pub depth: usize,
    pub link: Option<Box<PageLink>>,
}

impl PageTree<'_> {
    /// The page that a row puts in a menu: itself, or the page that it mounts.
    fn listed(
        &self,
        row: &Arc<Row>,
        mount: &Option<Arc<Mount>>,
        language: &Language,
        rules: &MenuRules,
    ) -> Result<Page, AbsenceReason> {
        self.check_enable_fields(row)?;
        reject_if(rules.excludes(row), AbsenceReason::Excluded)?;
        let page = match self.mounted(row) {
            Some(MountTarget { source, replaces: true }) => {
                let is_visible = self.check_enable_fields(source).is_ok()
                    && self.assume_if_unloaded(|| self.check_subpages_reachable(source.uid).is_ok());
                reject_if(!is_visible, AbsenceReason::DeadMount)?;
                reject_if(rules.excludes(source), AbsenceReason::Excluded)?;
                self.overlay(source, language, Mount::enter(row.uid, source.uid, mount.clone()))
            }
            _ => self.overlay(row, language, mount.clone()),
        };
        self.check_language(&page, language)?;
        if rules.act_like_menu {
            reject_if(page.content_row().nav_hide && !rules.include_not_in_menu, AbsenceReason::NotInMenu)?;
            self.is_menu_item(&page.row)?;
            if let Some(translation) = &page.translation {
                self.has_menu_doktype(translation)?;
            }
        }
        Ok(page)
    }

    fn has_menu_doktype(&self, row: &Row) -> Result<(), AbsenceReason> {
        reject_if(row.doktype == doktype::FOLDER, AbsenceReason::Folder)?;
        reject_if(row.doktype == doktype::SPACER, AbsenceReason::Spacer)?;
        reject_if(row.doktype == doktype::NOT_IN_MENU && self.schema.version <= 4, AbsenceReason::NotInMenu)
    }

    fn is_menu_item(&self, row: &Row) -> Result<(), AbsenceReason> {
        match row.doktype {
            doktype::SHORTCUT => reject_if(
                !self.assume_if_unloaded(|| self.has_shortcut_target(row)),
                AbsenceReason::DeadShortcut,
            ),
            doktype::LINK if self.schema.version >= 14 => {
                match LinkTarget::of(row, self.projection(), self.schema) {
                    LinkTarget::Nowhere => Err(AbsenceReason::DeadLink),
                    LinkTarget::Page { uid, .. } => reject_if(
                        !self.assume_if_unloaded(|| self.visible_row(uid).is_some()),
                        AbsenceReason::DeadLink,
                    ),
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
    pub fn menu(&self, start: &Page, language: &Language, spec: &MenuSpec<'_>) -> Option<Vec<MenuItem>> {
        let mut entries = Vec::new();
        self.descend(start, 0, language, spec, &mut entries).map(|()| entries)
    }

    fn descend(
        &self,
        parent: &Page,
        depth: usize,
        language: &Language,
        spec: &MenuSpec<'_>,
        entries: &mut Vec<MenuItem>,
    ) -> Option<()> {
        if depth >= spec.levels.min(MAX_TREE_DEPTH) {
            return Some(());
        }
        for page in self.children(parent, language, spec.rules) {
            if (spec.filter)(&page, depth) {
                if entries.len() == self.settings.max_pages {
                    return None;
                }
                entries.push(self.entry(page.clone(), depth, language, spec));
                self.descend(&page, depth + 1, language, spec, entries)?;
            }
        }
        Some(())
    }

    fn entry(&self, page: Page, depth: usize, language: &Language, spec: &MenuSpec<'_>) -> MenuItem {
        MenuItem {
            link: spec.with_links.then(|| self.link(&page, language)).flatten().map(Box::new),
            page,
            depth,
        }
    }

    /// The rootline of a page, as one level. Pages that may not be listed are skipped.
    pub fn breadcrumb(&self, end: &ResolvedPage, spec: &MenuSpec<'_>) -> Vec<MenuItem> {
        let pages =
            end.rootline.iter().filter_map(|row| self.listed(row, &None, &end.language, spec.rules).ok());
        pages
            .filter(|page| (spec.filter)(page, 0))
            .map(|page| self.entry(page, 0, &end.language, spec))
            .collect()
    }

    /// Why the menu below `start` lacks a page. Without `start`, the menu is that of the page's site.
    pub fn why_not_listed(
        &self,
        uid: Uid,
        start: Option<Uid>,
        language: i64,
        spec: &MenuSpec<'_>,
    ) -> Result<(), Absence> {
        let found = self.requested_page(uid, language)?;
        let start = start.or(found.rootline.first().map(|root| root.uid)).unwrap_or(uid);
        let mut path: Vec<_> = self.ancestors(uid).collect();
        let distance = path.iter().position(|row| row.uid == start).filter(|distance| *distance > 0);
        path.truncate(distance.ok_or(AbsenceReason::OutsideStart.of(uid))?);
        for (depth, row) in path.into_iter().rev().enumerate() {
            if self.row(row.pid).is_some_and(|parent| self.mounted(parent).is_some()) {
                return Err(AbsenceReason::ReplacedByMount.of(row.pid));
            }
            let page =
                self.listed(row, &None, &found.language, spec.rules).map_err(|reason| reason.of(row.uid))?;
            reject_if(depth >= spec.levels, AbsenceReason::TooDeep).map_err(|reason| reason.of(uid))?;
            reject_if(!(spec.filter)(&page, depth), AbsenceReason::Condition)
                .map_err(|reason| reason.of(row.uid))?;
        }
        Ok(())
    }
}

impl<'a> MenuSpec<'a> {
    /// Every level, with no filter.
    pub fn plain(rules: &'a MenuRules) -> Self {
        Self { rules, levels: usize::MAX, with_links: false, filter: Box::new(|_, _| true) }
    }
}
