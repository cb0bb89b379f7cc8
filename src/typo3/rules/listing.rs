//! Whether a menu may list a page.

use std::sync::Arc;

use super::{
    absence::{Absence, AbsenceReason},
    order::SortKey,
    page::{Mount, Page},
    shortcuts::is_no_folder,
    tree::PageTree,
    typolink::LinkTarget,
    visibility::reject_if,
};
use crate::typo3::{
    data::{Row, Uid, doktype},
    sites::Language,
};

/// The options that all kinds of menu share.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MenuRules {
    pub act_like_menu: bool,
    pub include_not_in_menu: bool,
    pub excluded_uids: Vec<Uid>,
    pub excluded_doktypes: Vec<i64>,
    /// If not, only active pages get their subpages.
    pub expands_all: bool,
    pub always_active: Vec<Uid>,
    /// The first item of each list that is kept, counted from 1.
    pub begin: Option<usize>,
    /// The items of each list, or the URLs in each part of a sitemap.
    pub max_items: Option<usize>,
    /// Empty for the order of the page tree.
    pub order: Vec<SortKey>,
    pub restricted_pages: Option<RestrictedPages>,
}

/// A menu that also lists the pages which are not for the visitor's groups.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RestrictedPages {
    /// Where their links lead. Without it they keep their own.
    pub login_page: Option<Uid>,
    /// For that link, with the markers `###RETURN_URL###` and `###PAGE_ID###`.
    pub parameters: String,
}

impl RestrictedPages {
    /// `target` is `NONE`, or the uid of the login page.
    pub fn parse(target: &str, parameters: &str) -> Option<Self> {
        let login_page = if target == "NONE" { None } else { Some(target.parse::<u32>().ok()?.into()) };
        Some(Self { login_page, parameters: parameters.to_owned() })
    }

    pub fn target(&self) -> String {
        self.login_page.map_or("NONE".into(), |uid| uid.to_string())
    }
}

impl MenuRules {
    pub fn new(act_like_menu: bool) -> Self {
        Self {
            act_like_menu,
            include_not_in_menu: false,
            excluded_uids: Vec::new(),
            excluded_doktypes: Vec::new(),
            expands_all: true,
            always_active: Vec::new(),
            begin: None,
            max_items: None,
            order: Vec::new(),
            restricted_pages: None,
        }
    }

    pub(super) fn excludes(&self, row: &Row) -> bool {
        self.excluded_uids.contains(&row.uid) || self.excluded_doktypes.contains(&row.doktype)
    }

    /// Whether `nav_hide` keeps a row out of the menu.
    pub fn hides(&self, row: &Row) -> bool {
        row.nav_hide && self.act_like_menu && !self.include_not_in_menu
    }
}

impl PageTree<'_> {
    /// The page that a row puts in a menu: itself, or the page that it mounts. A shortcut needs a visible
    /// target that passes `accepts_target`.
    pub(super) fn listed(
        &self,
        row: &Arc<Row>,
        mount: &Option<Arc<Mount>>,
        language: &Language,
        rules: &MenuRules,
        accepts_target: impl Fn(&Row) -> bool,
    ) -> Result<Page, AbsenceReason> {
        self.check_enable_fields(row)?;
        reject_if(rules.excludes(row), AbsenceReason::Excluded)?;
        let page = self.replaced(row, mount, language).ok_or(AbsenceReason::DeadMount)?;
        self.check_item(&page, language, rules)?;
        self.check_target(&page.row, rules, accepts_target)?;
        Ok(page)
    }

    /// What every kind of menu tests of a page whose own row is visible.
    pub(super) fn check_item(
        &self,
        page: &Page,
        language: &Language,
        rules: &MenuRules,
    ) -> Result<(), AbsenceReason> {
        reject_if(rules.excludes(&page.row), AbsenceReason::Excluded)?;
        self.check_language(page, language)?;
        reject_if(rules.hides(page.content_row()), AbsenceReason::NotInMenu)?;
        if rules.act_like_menu {
            self.check_menu_doktype(&page.row)?;
            self.check_menu_doktype(page.content_row())?;
        }
        Ok(())
    }

    fn check_menu_doktype(&self, row: &Row) -> Result<(), AbsenceReason> {
        reject_if(row.doktype == doktype::FOLDER, AbsenceReason::Folder)?;
        reject_if(row.doktype == doktype::SPACER, AbsenceReason::Spacer)?;
        reject_if(row.doktype == doktype::NOT_IN_MENU && self.schema.version <= 4, AbsenceReason::NotInMenu)
    }

    /// Whether a shortcut or a link leads somewhere.
    pub fn check_target(
        &self,
        row: &Row,
        rules: &MenuRules,
        accepts: impl Fn(&Row) -> bool,
    ) -> Result<(), AbsenceReason> {
        match row.doktype {
            _ if !rules.act_like_menu => Ok(()),
            doktype::SHORTCUT => reject_if(
                !self.assume_if_unloaded(|| self.has_shortcut_target(row, accepts)),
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
            _ => Ok(()),
        }
    }

    /// The menu's items directly below a page that is known to be reachable, in the order of the tree.
    pub fn children(&self, page: &Page, language: &Language, rules: &MenuRules) -> Vec<Page> {
        let (rows, mount) = self.subpages(page);
        let pages: Vec<_> = rows
            .iter()
            .filter_map(|row| self.listed(row, &mount, language, rules, is_no_folder).ok())
            .collect();
        self.meter.visit(pages.len());
        pages
    }

    /// Why TYPO3's own menu below `start` lacks a page at its own place. Without `start`, the menu is
    /// that of the page's site.
    pub fn check_in_site_menu(&self, uid: Uid, start: Option<Uid>, language: i64) -> Result<(), Absence> {
        let found = self.requested_page(uid, language)?;
        let start = start.or(found.rootline.first().map(Page::uid)).unwrap_or(uid);
        let mut path: Vec<_> = self.ancestors(uid).collect();
        let distance = path.iter().position(|row| row.uid == start).filter(|distance| *distance > 0);
        path.truncate(distance.ok_or(AbsenceReason::OutsideStart.of(uid))?);
        for row in path.into_iter().rev() {
            if self.row(row.pid).is_some_and(|parent| self.mounted(parent).is_some()) {
                return Err(AbsenceReason::ReplacedByMount.of(row.pid));
            }
            self.listed(row, &None, &found.language, &MenuRules::new(true), is_no_folder)
                .map_err(|reason| reason.of(row.uid))?;
        }
        Ok(())
    }
}
