//! What the mutations can set on a page or a translation.

use async_graphql::{InputObject, MaybeUndefined};

use super::types::{PageKind, ShortcutMode};
use crate::{
    db::Value,
    error::{UserError, UserResult},
    graphql::scalars::DateTime,
    typo3::{PageValue, PageValues},
};

#[derive(InputObject)]
pub struct Properties {
    /// The title for menus.
    nav_title: Option<String>,
    /// A second title.
    subtitle: Option<String>,
    /// The summary for search engines.
    description: Option<String>,
    /// The whole path below the site's base. It is cleaned, and numbered if it is taken.
    slug: Option<String>,
    /// Whether visitors cannot see the page.
    hidden: Option<bool>,
    /// Whether menus leave it out.
    nav_hide: Option<bool>,
    /// The type of page.
    kind: Option<PageKind>,
    /// The type by its number, for a custom one.
    doktype: Option<i32>,
    /// When it is published. Null removes the time.
    start_time: MaybeUndefined<DateTime>,
    /// When it expires. Null removes the time.
    end_time: MaybeUndefined<DateTime>,
    /// Whether being hidden, timed or restricted also holds for the pages below.
    extend_to_subpages: Option<bool>,
    /// For a shortcut: the page that it names, or 0.
    shortcut_uid: Option<i32>,
    /// For a shortcut: how it picks its target.
    shortcut_mode: Option<ShortcutMode>,
    /// For a mount point: the page whose subpages it shows.
    mounted_uid: Option<i32>,
    /// For a mount point: whether the mounted page takes its place in menus.
    mount_replaces: Option<bool>,
    /// For a link: where it leads.
    url: Option<String>,
}

impl Properties {
    pub fn with_title(self, title: Option<String>) -> UserResult<PageValues> {
        let doktype = match (self.kind.map(PageKind::doktype), self.doktype.map(i64::from)) {
            (Some(None), None) => {
                return Err(UserError::invalid("kind", "a custom kind needs its `doktype`").into());
            }
            (Some(Some(named)), Some(number)) if named != number => {
                return Err(UserError::invalid("doktype", "`kind` and `doktype` disagree").into());
            }
            (named, number) => number.or(named.flatten()),
        };
        let time = |time: MaybeUndefined<DateTime>| {
            time.as_opt_ref().map(|time| time.map_or(0, |time| time.0).into())
        };
        let number = |number: Option<i32>| number.map(|number| i64::from(number).into());
        let values: [(_, _, Option<Value>); 16] = [
            ("title", "title", title.map(Into::into)),
            ("navTitle", "nav_title", self.nav_title.map(Into::into)),
            ("subtitle", "subtitle", self.subtitle.map(Into::into)),
            ("description", "description", self.description.map(Into::into)),
            ("slug", "slug", self.slug.map(Into::into)),
            ("hidden", "hidden", self.hidden.map(Into::into)),
            ("navHide", "nav_hide", self.nav_hide.map(Into::into)),
            ("doktype", "doktype", doktype.map(Into::into)),
            ("startTime", "starttime", time(self.start_time)),
            ("endTime", "endtime", time(self.end_time)),
            ("extendToSubpages", "extendtosubpages", self.extend_to_subpages.map(Into::into)),
            ("shortcutUid", "shortcut", number(self.shortcut_uid)),
            ("shortcutMode", "shortcut_mode", self.shortcut_mode.map(|mode| (mode as i64).into())),
            ("mountedUid", "mount_pid", number(self.mounted_uid)),
            ("mountReplaces", "mount_pid_ol", self.mount_replaces.map(Into::into)),
            ("url", "url", self.url.map(Into::into)),
        ];
        Ok(values
            .into_iter()
            .filter_map(|(field, column, value)| Some(PageValue { field, column, value: value? }))
            .collect())
    }
}
