//! Changes to the page tree.

use std::time::Instant;

use async_graphql::{Context, InputObject, MaybeUndefined, Object, SimpleObject};

use super::{
    batch::{PageBatch, PageObject},
    types::{PageKind, ShortcutMode},
};
use crate::{
    db::Value,
    error::{Result, UserError, UserResult},
    graphql::{
        context::{Admin, request_context},
        errors::{UserErrorObject, split},
        scalars::DateTime,
    },
    typo3::{PageChange, PageValue, PageValues},
};

#[derive(Default)]
pub struct PageMutation;

/// The outcome of a change to a page.
#[derive(SimpleObject)]
struct PagePayload {
    /// The page as it now is, visible or not. Null if the change was refused.
    page: Option<PageObject>,
    /// Why the change was refused. Nothing has changed then.
    user_errors: Vec<UserErrorObject>,
}

#[derive(InputObject)]
struct Properties {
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

/// A new page is the last child, and hidden unless told, as in TYPO3's backend.
#[derive(InputObject)]
struct CreatePageInput {
    /// The parent; 0 for the top of the tree.
    pid: i64,
    /// The slug is made from it, unless one is given.
    title: String,
    /// The sibling that it is to follow.
    after_uid: Option<i64>,
    #[graphql(flatten)]
    properties: Properties,
}

/// What is left out stays as it is.
#[derive(InputObject)]
struct UpdatePageInput {
    /// The page.
    uid: i64,
    /// A new title leaves the slug alone.
    title: Option<String>,
    #[graphql(flatten)]
    properties: Properties,
    /// Refuse the change if `Page.version` is no longer this.
    expected_version: Option<String>,
}

/// Where a page is to go.
#[derive(InputObject)]
struct MovePageInput {
    /// The page.
    uid: i64,
    /// Its new parent; 0 for the top of the tree.
    pid: i64,
    /// The sibling that it is to follow.
    after_uid: Option<i64>,
    /// Refuse the change if `Page.version` is no longer this.
    expected_version: Option<String>,
}

impl Properties {
    fn with_title(self, title: Option<String>) -> UserResult<PageValues> {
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

async fn apply(
    ctx: &Context<'_>,
    change: UserResult<PageChange>,
    expected_version: Option<String>,
) -> Result<PagePayload> {
    let context = request_context(ctx)?;
    let result = match change {
        Ok(change) => context.gateway.pages.change(&change, expected_version.as_deref()).await?,
        Err(errors) => Err(errors),
    };
    let (uid, user_errors) = split(result.map(Some));
    let mut page = None;
    if let Some(uid) = uid {
        let scope = context.loader.after_write(Instant::now() + context.time_limit).scope(true).await?;
        page = PageBatch::pages(ctx, &scope, scope.resolve(|tree| tree.unchecked_page(uid, 0)).await?)
            .await?
            .pop();
    }
    Ok(PagePayload { page, user_errors })
}

#[Object(guard = "Admin")]
impl PageMutation {
    /// Adds a page. Like all page mutations, it needs `--allow-page-writes`.
    async fn create_page(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The new page.")] input: CreatePageInput,
    ) -> Result<PagePayload> {
        let values = input.properties.with_title(Some(input.title));
        apply(
            ctx,
            values.map(|values| PageChange::Create { pid: input.pid, after: input.after_uid, values }),
            None,
        )
        .await
    }

    /// Edits a page in the default language. Translations follow where TYPO3 has them do so.
    async fn update_page(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The changes.")] input: UpdatePageInput,
    ) -> Result<PagePayload> {
        let values = input.properties.with_title(input.title);
        apply(ctx, values.map(|values| PageChange::Update { uid: input.uid, values }), input.expected_version)
            .await
    }

    /// Moves a page with its branch. Without afterUid the page becomes the first child.
    async fn move_page(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The new place.")] input: MovePageInput,
    ) -> Result<PagePayload> {
        let MovePageInput { uid, pid, after_uid: after, expected_version } = input;
        apply(ctx, Ok(PageChange::Move { uid, pid, after }), expected_version).await
    }

    /// Marks a page as deleted, with its translations and the records on it.
    async fn delete_page(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The page.")] uid: i64,
        #[graphql(
            default,
            desc = "Delete the pages below it too. Without it, a page with subpages is refused."
        )]
        recursive: bool,
        #[graphql(desc = "Refuse the change if `Page.version` is no longer this.")] expected_version: Option<
            String,
        >,
    ) -> Result<PagePayload> {
        apply(ctx, Ok(PageChange::Delete { uid, is_recursive: recursive }), expected_version).await
    }

    /// Brings back a deleted page, with all that was deleted along with it.
    async fn restore_page(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The page.")] uid: i64,
        #[graphql(desc = "Refuse the change if `Page.version` is no longer this.")] expected_version: Option<
            String,
        >,
    ) -> Result<PagePayload> {
        apply(ctx, Ok(PageChange::Restore { uid }), expected_version).await
    }
}
