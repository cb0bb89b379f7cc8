//! Why a page does not appear.

use std::fmt;

use crate::typo3::data::Uid;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum AbsenceReason {
    Missing,
    Deleted,
    Draft,
    Translation,
    Hidden,
    NotYetPublished,
    Expired,
    LoginRequired,
    OtherGroups,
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
    NotSelected,
    Collapsed,
    OutsideRange,
    NotIndexed,
}

/// A reason, and the page that it applies to: the requested page, or an ancestor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Absence {
    pub reason: AbsenceReason,
    pub page: Uid,
}

impl AbsenceReason {
    pub fn of(self, page: Uid) -> Absence {
        Absence { reason: self, page }
    }

    /// The rest of a sentence that starts with the page.
    pub fn predicate(self) -> &'static str {
        match self {
            Self::Missing => "does not exist",
            Self::Deleted => "is deleted",
            Self::Draft => "is a workspace draft",
            Self::Translation => "is a translation, not a page of its own",
            Self::Hidden => "is hidden",
            Self::NotYetPublished => "is not published yet (starttime)",
            Self::Expired => "is no longer published (endtime)",
            Self::LoginRequired => "is for logged-in visitors only (fe_group)",
            Self::OtherGroups => "is not for a visitor with these groups (fe_group)",
            Self::BackendSection => "is a backend user section",
            Self::Recycler => "is a recycler",
            Self::SystemDoktype => "has a doktype of 200 or more, which this TYPO3 version never shows",
            Self::BrokenRootline => "is in a loop of parents, or more than 100 levels deep",
            Self::UnknownLanguage => "belongs to a site that lacks this language or has disabled it",
            Self::NotTranslated => "has no visible translation, and may not fall back",
            Self::HiddenInDefaultLanguage => "is hidden in the default language (l18n_cfg)",
            Self::NotInMenu => "is marked as not in menus (nav_hide)",
            Self::Folder => "is a folder",
            Self::Spacer => "is a spacer",
            Self::DeadShortcut => "is a shortcut whose target does not appear",
            Self::DeadLink => "is a link that leads nowhere",
            Self::DeadMount => "is a mount point whose mounted page does not appear",
            Self::ReplacedByMount => "is a mount point, so the mounted pages replace its own subpages",
            Self::Excluded => "is excluded by the profile (excludeUidList or excludeDoktypes)",
            Self::Condition => "fails the condition of its level in the profile",
            Self::OutsideStart => "is not below the page that the menu starts at",
            Self::TooDeep => "is deeper than the profile has levels",
            Self::NotSelected => "is not among the pages that `special` selects for the requested page",
            Self::Collapsed => "is not active, so its subpages are left out (expandAll)",
            Self::OutsideRange => {
                "is outside the items that the profile keeps (begin, maxItems or special.limit)"
            }
            Self::NotIndexed => "has no URL for search engines (its type, no_index or canonical_link)",
        }
    }
}

impl fmt::Display for Absence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "page {} {}", self.page, self.reason.predicate())
    }
}
