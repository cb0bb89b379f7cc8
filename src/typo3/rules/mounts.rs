//! Mount points: pages that show the subpages of another.

use std::sync::Arc;

use super::{
    page::{Mount, MountPath, Page},
    tree::{PageTree, ResolvedPage},
    visibility,
};
use crate::typo3::{
    data::{Row, Uid, doktype},
    sites::Language,
};

const MAX_HOPS: usize = 20;

/// What a mount point shows.
pub(super) struct MountTarget<'a> {
    pub source: &'a Arc<Row>,
    /// Whether the source also replaces the mount point in menus.
    pub replaces: bool,
}

impl<'a> PageTree<'a> {
    /// Follows mounts of mounts. `None` for other pages, and for a mount point whose source is gone.
    pub(super) fn mounted(&self, row: &Row) -> Option<MountTarget<'a>> {
        let mut mounted = None;
        let mut point = row;
        let mut seen = Vec::new();
        while point.doktype == doktype::MOUNT_POINT
            && !seen.contains(&point.mount_pid)
            && seen.len() < MAX_HOPS
        {
            let Some(source) =
                self.row(point.mount_pid).filter(|source| visibility::check_live(source).is_ok())
            else {
                break;
            };
            seen.push(source.uid);
            mounted = Some(MountTarget { source, replaces: point.mount_replaces });
            point = source;
        }
        mounted
    }

    /// The rows below a page, and the mount that they are reached through.
    pub(super) fn subpages(&self, page: &Page) -> (&'a [Arc<Row>], Option<Arc<Mount>>) {
        self.enter(page).map_or((&[], None), |(pid, mount)| (self.child_rows(pid), mount))
    }

    /// The `pid` of the rows below a page, and their mount. `None` if a mount point can show nothing.
    fn enter(&self, page: &Page) -> Option<(Uid, Option<Arc<Mount>>)> {
        // A mount within itself would recurse forever.
        let repeats = |mount: &Mount| Mount::chain(&mount.outer).any(|outer| outer.point == mount.point);
        let (pid, mount) = match self.mounted(&page.row) {
            Some(MountTarget { source, replaces }) => {
                if !self.assume_if_unloaded(|| self.check_subpages_reachable(source.uid).is_ok())
                    || (replaces && self.check_enable_fields(source).is_err())
                {
                    return None;
                }
                (source.uid, Mount::enter(page.uid(), source.uid, page.mount.clone()))
            }
            None => (page.uid(), page.mount.clone()),
        };
        (!mount.as_deref().is_some_and(repeats)).then_some((pid, mount))
    }

    /// The page that stands for a row in a menu: the one that it mounts as an overlay, or else itself.
    /// `None` if that page is invisible.
    pub(super) fn replaced(
        &self,
        row: &Arc<Row>,
        mount: &Option<Arc<Mount>>,
        language: &Language,
    ) -> Option<Page> {
        let Some(MountTarget { source, replaces: true }) = self.mounted(row) else {
            return Some(self.overlay(row, language, mount.clone()));
        };
        let is_visible = self.check_enable_fields(source).is_ok()
            && self.assume_if_unloaded(|| self.check_subpages_reachable(source.uid).is_ok());
        is_visible.then(|| self.overlay(source, language, Mount::enter(row.uid, source.uid, mount.clone())))
    }

    /// A page that a visitor asks for with the parameter `MP`. `None` if the path is empty, or if a menu
    /// would not lead to the page along it.
    pub fn mounted_page(&self, uid: Uid, path: &MountPath, language: i64) -> Option<ResolvedPage> {
        let (_, outermost) = path.0.first()?;
        let mut found = self.start_page(*outermost, language).ok()?;
        let ends = path.0.iter().skip(1).map(|(_, point)| *point).chain([uid]);
        for ((source, point), end) in path.0.iter().zip(ends) {
            let point = found.rootline.pop().filter(|page| page.uid() == *point)?;
            self.check_enable_fields(&point.row).ok()?;
            self.mounted(&point.row).filter(|target| target.source.uid == *source)?;
            let shown = self.replaced(&point.row, &point.mount, &found.language)?;
            let mount = self.enter(&shown)?.1;
            self.check_subpages_reachable(self.row(end)?.pid).ok()?;
            let mut below: Vec<_> = self.ancestors(end).collect();
            below.truncate(below.iter().position(|row| row.uid == *source)?);
            found.rootline.push(shown);
            found
                .rootline
                .extend(below.iter().rev().map(|row| self.overlay(row, &found.language, mount.clone())));
        }
        found.page = found.rootline.last().filter(|page| page.uid() == uid)?.clone();
        self.check_enable_fields(&found.page.row).ok()?;
        self.check_language(&found.page, &found.language).ok()?;
        Some(found)
    }

    /// Whether TYPO3's router finds a mounted page at its URL. It looks for the mount point and the page
    /// in one language at a time, and needs the mounted page's slug and site.
    pub(super) fn is_routable(&self, page: &Page, language: &Language) -> bool {
        let language_of = |row| self.overlay(row, language, None).content_row().language;
        let route_language = page.content_row().language;
        let has_route = |mount: &Mount| {
            let point = self.visible_row(mount.point)?;
            let source = self.visible_row(mount.source)?;
            if !self.schema.has_slugs() || self.sites.all().is_empty() {
                return Some(true);
            }
            let is_found = if mount.source == page.uid() {
                language.chain().any(|id| id == language_of(point))
            } else {
                language_of(point) == route_language && [0, route_language].contains(&language_of(source))
            };
            Some(is_found && point.mount_pid == source.uid && self.site_of(source.uid).is_some())
        };
        Mount::chain(&page.mount).all(|mount| has_route(mount) == Some(true))
    }

    /// The uid of the page whose subpages a mount point shows.
    pub fn mount_source(&self, row: &Row) -> Option<Uid> {
        self.mounted(row).map(|mounted| mounted.source.uid)
    }
}
