//! Changes to the page tree.

use std::time::Instant;

use async_graphql::{Context, InputObject, Object, SimpleObject};

use super::{
    batch::{PageBatch, PageObject},
    properties::Properties,
};
use crate::{
    error::{Result, UserResult},
    graphql::{
        context::{Admin, request_context},
        errors::{UserErrorObject, split},
    },
    typo3::PageChange,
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

/// A new page is the last child, and hidden by default.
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

/// A new translation is hidden by default. It takes its type, times and targets from its page.
#[derive(InputObject)]
struct CreatePageTranslationInput {
    /// The page.
    uid: i64,
    /// A language id above 0.
    language: u32,
    /// The slug is made from it, unless one is given.
    title: String,
    #[graphql(flatten)]
    properties: Properties,
}

/// What is left out stays as it is. A type, time or target that is changed no longer follows the page.
#[derive(InputObject)]
struct UpdatePageTranslationInput {
    /// The page.
    uid: i64,
    /// The translation's language id.
    language: u32,
    /// A new title leaves the slug alone.
    title: Option<String>,
    #[graphql(flatten)]
    properties: Properties,
    /// Refuse the change if the `version` of this language in `Page.records` is no longer this.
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

async fn apply(
    ctx: &Context<'_>,
    change: UserResult<PageChange>,
    expected_version: Option<String>,
) -> Result<PagePayload> {
    let context = request_context(ctx)?;
    let language = change.as_ref().map_or(0, PageChange::language);
    let result = match change {
        Ok(change) => context.gateway.pages.change(&change, expected_version.as_deref()).await?,
        Err(errors) => Err(errors),
    };
    let (uid, user_errors) = split(result.map(Some));
    let mut page = None;
    if let Some(uid) = uid {
        let scope = context.loader.after_write(Instant::now() + context.time_limit).scope(true).await?;
        page = PageBatch::pages(ctx, &scope, scope.resolve(|tree| tree.unchecked_page(uid, language)).await?)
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

    /// Edits a page in the default language. Its translations follow in type, times and targets, unless they have their own.
    async fn update_page(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The changes.")] input: UpdatePageInput,
    ) -> Result<PagePayload> {
        let values = input.properties.with_title(input.title);
        apply(ctx, values.map(|values| PageChange::Update { uid: input.uid, values }), input.expected_version)
            .await
    }

    /// Translates a page. Needs TYPO3 9 or later.
    async fn create_page_translation(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The new translation.")] input: CreatePageTranslationInput,
    ) -> Result<PagePayload> {
        let CreatePageTranslationInput { uid, language, title, properties } = input;
        let change = |values| PageChange::CreateTranslation { uid, language: language.into(), values };
        apply(ctx, properties.with_title(Some(title)).map(change), None).await
    }

    /// Edits a translation.
    async fn update_page_translation(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The changes.")] input: UpdatePageTranslationInput,
    ) -> Result<PagePayload> {
        let UpdatePageTranslationInput { uid, language, title, properties, expected_version } = input;
        let change = |values| PageChange::UpdateTranslation { uid, language: language.into(), values };
        apply(ctx, properties.with_title(title).map(change), expected_version).await
    }

    /// Marks a translation as deleted. The page's records in that language stay.
    async fn delete_page_translation(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The page.")] uid: i64,
        #[graphql(desc = "The translation's language id.")] language: u32,
        #[graphql(
            desc = "Refuse the change if the `version` of this language in `Page.records` is no longer this."
        )]
        expected_version: Option<String>,
    ) -> Result<PagePayload> {
        apply(ctx, Ok(PageChange::DeleteTranslation { uid, language: language.into() }), expected_version)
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
