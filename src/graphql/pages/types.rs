//! Sites, and the enums of a page.

use async_graphql::{Enum, SimpleObject};

use crate::typo3::{self, Origin, doktype};

/// The type of a page.
#[derive(Enum, Clone, Copy, PartialEq, Eq)]
pub enum PageKind {
    /// A page with content of its own (1 and 2).
    Standard,
    /// Leads to a URL (3).
    Link,
    /// Leads to another page (4).
    Shortcut,
    /// For backend users only (6).
    BackendSection,
    /// Shows the subpages of another page (7).
    MountPoint,
    /// A separator in menus (199).
    Spacer,
    /// Holds records (254).
    Folder,
    /// Holds what editors have thrown away (255).
    Recycler,
    /// Any other number; see `doktype`.
    Custom,
}

const KINDS: [(PageKind, i64); 9] = [
    (PageKind::Standard, doktype::STANDARD),
    (PageKind::Standard, 2),
    (PageKind::Link, doktype::LINK),
    (PageKind::Shortcut, doktype::SHORTCUT),
    (PageKind::BackendSection, doktype::BACKEND_SECTION),
    (PageKind::MountPoint, doktype::MOUNT_POINT),
    (PageKind::Spacer, doktype::SPACER),
    (PageKind::Folder, doktype::FOLDER),
    (PageKind::Recycler, doktype::RECYCLER),
];

impl PageKind {
    pub fn of(doktype: i64) -> Self {
        KINDS.iter().find(|(_, number)| *number == doktype).map_or(Self::Custom, |(kind, _)| *kind)
    }

    pub fn doktype(self) -> Option<i64> {
        KINDS.iter().find(|(kind, _)| *kind == self).map(|(_, number)| *number)
    }
}

/// How a shortcut picks its target.
#[derive(Enum, Clone, Copy, PartialEq, Eq)]
pub enum ShortcutMode {
    /// The page that it names.
    Selected = 0,
    /// The first visible subpage.
    FirstSubpage = 1,
    /// Any visible subpage.
    RandomSubpage = 2,
    /// The parent page.
    Parent = 3,
}

impl ShortcutMode {
    pub fn of(number: i64) -> Self {
        let others = [Self::FirstSubpage, Self::RandomSubpage, Self::Parent];
        others.into_iter().find(|mode| *mode as i64 == number).unwrap_or(Self::Selected)
    }
}

/// Why a page does not appear.
#[derive(Enum, Clone, Copy, PartialEq, Eq)]
#[graphql(remote = "typo3::AbsenceReason")]
enum AbsenceReason {
    /// There is no such row.
    Missing,
    /// It is deleted.
    Deleted,
    /// It is a workspace draft.
    Draft,
    /// The uid is that of a translation.
    Translation,
    /// It is hidden.
    Hidden,
    /// Its `starttime` has not come.
    NotYetPublished,
    /// Its `endtime` has passed.
    Expired,
    /// It is for logged-in visitors.
    LoginRequired,
    /// It is not for a visitor with the given groups.
    OtherGroups,
    /// It is a backend user section.
    BackendSection,
    /// It is a recycler.
    Recycler,
    /// Before TYPO3 10, a doktype from 200 on is never shown.
    SystemDoktype,
    /// Its parents form a loop, or are more than 100.
    BrokenRootline,
    /// Its site lacks the language or has disabled it.
    UnknownLanguage,
    /// It has no visible translation and may not fall back.
    NotTranslated,
    /// `l18n_cfg` hides it in the default language.
    HiddenInDefaultLanguage,
    /// `nav_hide` is set.
    NotInMenu,
    /// It is a folder.
    Folder,
    /// It is a spacer.
    Spacer,
    /// It is a shortcut whose target does not appear.
    DeadShortcut,
    /// It is a link that leads nowhere.
    DeadLink,
    /// It is a mount point whose mounted page does not appear.
    DeadMount,
    /// It is a mount point, so its own subpages are not shown.
    ReplacedByMount,
    /// The profile excludes its uid or doktype.
    Excluded,
    /// It fails the condition of its level.
    Condition,
    /// It is not below the page that the menu starts at.
    OutsideStart,
    /// It lies deeper than the profile has levels.
    TooDeep,
    /// The profile's `special` does not select it for the requested page.
    NotSelected,
    /// It is not active, so `expandAll = 0` leaves out its subpages.
    Collapsed,
    /// `begin`, `maxItems` or `special.limit` leaves it out.
    OutsideRange,
    /// Sitemaps leave it out, because of its type, `no_index` or `canonical_link`.
    NotIndexed,
}

/// Why a page does not appear, and which page is the cause.
#[derive(SimpleObject)]
#[graphql(name = "Absence")]
pub struct AbsenceObject {
    /// The cause.
    reason: AbsenceReason,
    /// The page that the reason is true of: the one asked about, or an ancestor.
    page_uid: i64,
    /// The same in a sentence.
    message: String,
}

impl From<typo3::Absence> for AbsenceObject {
    fn from(absence: typo3::Absence) -> Self {
        Self { reason: absence.reason.into(), page_uid: absence.page, message: absence.to_string() }
    }
}

/// A site of TYPO3's site configuration.
#[derive(SimpleObject)]
#[graphql(name = "Site")]
pub struct SiteObject {
    /// The name of its folder.
    identifier: String,
    /// The uid of its root page.
    root_page_uid: i64,
    /// Its URL, with a slash at the end.
    base: String,
    /// Its enabled languages.
    languages: Vec<SiteLanguageObject>,
}

/// A language of a site.
#[derive(SimpleObject)]
#[graphql(name = "SiteLanguage")]
struct SiteLanguageObject {
    /// The value for `language` and `L`.
    language_id: i64,
    /// The same as `languageId`.
    #[graphql(
        deprecation = "Use `languageId`. This repeats across sites, and caches take an `id` to be unique."
    )]
    id: i64,
    /// Its name.
    title: String,
    /// Such as `de_DE.UTF-8`.
    locale: String,
    /// Such as `de-DE`.
    hreflang: String,
    /// What slugs are appended to.
    base: String,
    /// The languages that stand in for a missing translation, in order.
    fallbacks: Vec<i64>,
}

impl SiteObject {
    pub fn new(site: &typo3::Site, origin: &Origin) -> Self {
        let languages = site.languages.iter().filter_map(|language| {
            Some(SiteLanguageObject {
                language_id: language.language.id,
                id: language.language.id,
                base: site.base(language.language.id, origin)?,
                title: language.title.clone(),
                locale: language.locale.clone(),
                hreflang: language.hreflang.to_string(),
                fallbacks: language.language.fallbacks.to_vec(),
            })
        });
        Self {
            identifier: site.identifier.clone(),
            root_page_uid: site.root_page,
            base: site.root_base(origin),
            languages: languages.collect(),
        }
    }
}
