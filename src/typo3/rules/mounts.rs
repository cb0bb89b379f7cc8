//! Mount points: pages that show the subpages of another.

use std::sync::Arc;

use super::{
    page::{Mount, Page},
    tree::PageTree,
    visibility,
};
use crate::typo3::data::{Row, Uid, doktype};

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
        // A mount within itself would recurse forever.
        let repeats = |mount: &Mount| Mount::chain(&mount.outer).any(|outer| outer.point == mount.point);
        let (parent, mount) = match self.mounted(&page.row) {
            Some(MountTarget { source, replaces }) => {
                if !self.assume_if_unloaded(|| self.check_subpages_reachable(source.uid).is_ok())
                    || (replaces && self.check_enable_fields(source).is_err())
                {
                    return (&[], None);
                }
                (source.uid, Mount::enter(page.uid(), source.uid, page.mount.clone()))
            }
            None => (page.uid(), page.mount.clone()),
        };
        if mount.as_deref().is_some_and(repeats) { (&[], None) } else { (self.child_rows(parent), mount) }
    }

    /// The uid of the page whose subpages a mount point shows.
    pub fn mount_source(&self, page: &Page) -> Option<Uid> {
        self.mounted(&page.row).map(|mounted| mounted.source.uid)
    }
}
