//! Why a page does not appear.

use std::fmt;

use super::Uid;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reason {
    Missing,
    Deleted,
    Draft,
    Translation,
    Hidden,
    NotYetPublished,
    Expired,
    LoginRequired,
    BackendSection,
    Recycler,
    SystemDoktype,
    BrokenRootline,
    UnknownLanguage,
    NotTranslated,
    HiddenInDefaultLanguage,
    NotInMenu,
    Folder,
    Spacer,
    DeadShortcut,
    DeadLink,
    DeadMount,
    ReplacedByMount,
    Excluded,
    Condition,
    OutsideStart,
    TooDeep,
}

/// A reason, and the page that it is true of: the one asked about, or an ancestor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Absence {
    pub reason: Reason,
    pub page: Uid,
}

impl Reason {
    pub fn of(self, page: Uid) -> Absence {
        Absence { reason: self, page }
    }
}

impl fmt::Display for Absence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let predicate = match self.reason {
            Reason::Missing => "does not exist",
            Reason::Deleted => "is deleted",
            Reason::Draft => "is a workspace draft",
            Reason::Translation => "is a translation, not a page of its own",
            Reason::Hidden => "is hidden",
            Reason::NotYetPublished => "is not published yet (starttime)",
            Reason::Expired => "is no longer published (endtime)",
            Reason::LoginRequired => "is for logged-in visitors only (fe_group)",
            Reason::BackendSection => "is a backend user section",
            Reason::Recycler => "is a recycler",
            Reason::SystemDoktype => "has a doktype of 200 or more, which this TYPO3 version never shows",
            Reason::BrokenRootline => "is in a loop of parents, or more than 100 levels deep",
            Reason::UnknownLanguage => "belongs to a site that lacks this language or has disabled it",
            Reason::NotTranslated => "has no visible translation, and may not fall back",
            Reason::HiddenInDefaultLanguage => "is hidden in the default language (l18n_cfg)",
            Reason::NotInMenu => "is marked as not in menus (nav_hide)",
            Reason::Folder => "is a folder",
            Reason::Spacer => "is a spacer",
            Reason::DeadShortcut => "is a shortcut whose target does not appear",
            Reason::DeadLink => "is a link that leads nowhere",
            Reason::DeadMount => "is a mount point whose mounted page does not appear",
            Reason::ReplacedByMount => "is a mount point, so the mounted pages replace its own subpages",
            Reason::Excluded => "is excluded by the profile (excludeUidList or excludeDoktypes)",
            Reason::Condition => "fails the condition of its level in the profile",
            Reason::OutsideStart => "is not below the page that the menu starts at",
            Reason::TooDeep => "lies deeper than the profile has levels",
        };
        write!(f, "page {} {predicate}", self.page)
    }
}
