//! A page's row in one language, as an editor sees it.

use async_graphql::SimpleObject;

use super::types::{PageKind, ShortcutMode};
use crate::{
    graphql::scalars::DateTime,
    typo3::{PageTree, Row, version_of},
};

/// What is stored for a page in one language, visible or not. The fields are named as in `UpdatePageInput`.
#[derive(SimpleObject, Clone)]
pub struct PageRecord {
    /// 0 for the page itself.
    language: i64,
    /// The `expectedVersion` for a change in this language.
    version: String,
    /// The title.
    title: String,
    /// The title for menus.
    nav_title: String,
    /// A second title.
    subtitle: String,
    /// The summary for search engines.
    description: String,
    /// The whole path below the site's base. Null before TYPO3 9.
    slug: Option<String>,
    /// Whether visitors cannot see it.
    hidden: bool,
    /// Whether menus leave it out.
    nav_hide: bool,
    /// The type of page.
    kind: PageKind,
    /// The type by its number.
    doktype: i64,
    /// When it is published, if that is set.
    start_time: Option<DateTime>,
    /// When it expires, if that is set.
    end_time: Option<DateTime>,
    /// Whether being hidden, timed or restricted also holds for the pages below.
    extend_to_subpages: bool,
    /// For a shortcut: the page that it names, or 0.
    shortcut_uid: i64,
    /// For a shortcut: how it picks its target.
    shortcut_mode: ShortcutMode,
    /// For a mount point: the page whose subpages it shows, or 0.
    mounted_uid: i64,
    /// For a mount point: whether the mounted page takes its place in menus.
    mount_replaces: bool,
    /// For a link: where it leads.
    url: String,
}

impl PageRecord {
    /// The page's own row, and then its translations by language.
    pub fn all(tree: &PageTree<'_>, page: &Row) -> Vec<Self> {
        let translations = if tree.schema.translates_in_pages() { tree.translations(page.uid) } else { &[] };
        let translations = translations.iter().map(|row| &**row).filter(|row| !row.deleted && !row.is_draft);
        let mut rows: Vec<_> = [page].into_iter().chain(translations).collect();
        rows.sort_by_key(|row| row.language);
        rows.dedup_by_key(|row| row.language);
        rows.into_iter().map(|row| Self::new(tree, row)).collect()
    }

    fn new(tree: &PageTree<'_>, row: &Row) -> Self {
        let text = |column| tree.projection().value(row, column).text().into_owned();
        let time = |time| (time != 0).then_some(DateTime(time));
        Self {
            language: row.language,
            version: version_of(row, tree.projection()),
            title: text("title"),
            nav_title: text("nav_title"),
            subtitle: text("subtitle"),
            description: text("description"),
            slug: tree.schema.has_slugs().then(|| text("slug")),
            hidden: row.hidden,
            nav_hide: row.nav_hide,
            kind: PageKind::of(row.doktype),
            doktype: row.doktype,
            start_time: time(row.starttime),
            end_time: time(row.endtime),
            extend_to_subpages: row.extends_to_subpages,
            shortcut_uid: row.shortcut,
            shortcut_mode: ShortcutMode::of(row.shortcut_mode),
            mounted_uid: row.mount_pid,
            mount_replaces: row.mount_replaces,
            url: text(tree.schema.link_column()),
        }
    }
}
