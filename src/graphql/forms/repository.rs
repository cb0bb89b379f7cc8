//! The field types, groups, scripts and expressions that forms share.

use std::sync::Arc;

use async_graphql::{Context, Enum, InputObject, Object, SimpleObject};

use super::types::script_access;
use crate::{
    error::{Result, UserResult},
    forms::{ItemKind, RepositoryItem, check_item},
    graphql::{
        context::{FormsEditor, request_context},
        errors::{UserErrorObject, split},
        revision::RevisionObject,
        scalars::DiagnosticObject,
    },
    store::Change,
};

#[derive(Default)]
pub struct ItemQuery;

#[derive(Default)]
pub struct ItemMutation;

struct RepositoryItemObject(Arc<RepositoryItem>);

/// What a repository item is.
#[derive(Enum, Clone, Copy, PartialEq, Eq)]
#[graphql(remote = "ItemKind")]
enum RepositoryItemKind {
    /// HTML with markers, which a field names as its `type`.
    FieldType,
    /// A group that forms show with `use`.
    Group,
    /// JavaScript that fields, buttons and pages attach with `script`.
    Script,
    /// An expression with parameters, which forms call by its name.
    Expression,
}

/// The outcome of a change to a repository item.
#[derive(SimpleObject)]
struct RepositoryItemPayload {
    /// The item that now has the name. Null if the change was refused, or none is left.
    repository_item: Option<RepositoryItemObject>,
    /// Why the change was refused, such as `LOCKED` or `IN_USE`. Nothing has changed then.
    user_errors: Vec<UserErrorObject>,
}

/// What an unsaved repository item comes to.
#[derive(SimpleObject)]
struct RepositoryItemValidation {
    /// Whether it has no errors.
    is_valid: bool,
    /// Its errors and warnings, in the order of their lines.
    diagnostics: Vec<DiagnosticObject>,
}

/// A new repository item.
#[derive(InputObject)]
struct CreateRepositoryItemInput {
    /// Up to 64 of a-z, A-Z, 0-9, `.`, `_` and `-`.
    name: String,
    /// The YAML.
    definition: String,
}

/// A new definition for a repository item. It is refused if it would break a form.
#[derive(InputObject)]
struct UpdateRepositoryItemInput {
    /// The item.
    name: String,
    /// The YAML.
    definition: String,
    /// Refuse the change if the item is no longer at this revision.
    expected_revision: Option<i64>,
}

/// A field type, a group, a script or an expression that forms share.
#[Object(name = "RepositoryItem")]
impl RepositoryItemObject {
    /// How forms refer to it.
    async fn name(&self) -> &str {
        &self.0.name
    }

    /// Null if its text can no longer be read.
    async fn kind(&self) -> Option<RepositoryItemKind> {
        Some(self.0.parsed.as_ref().ok()?.kind.into())
    }

    /// What it is for.
    async fn description(&self) -> Option<&str> {
        self.0.parsed.as_ref().ok()?.description.as_deref()
    }

    /// Where it is listed, such as `Shop/Prices`.
    async fn folder(&self) -> Option<&str> {
        self.0.parsed.as_ref().ok()?.folder.as_deref()
    }

    /// Whether changes are refused until `lockRepositoryItem` unlocks it.
    async fn is_locked(&self) -> bool {
        self.0.is_locked()
    }

    /// The text, byte for byte as it was saved.
    async fn definition(&self, ctx: &Context<'_>) -> Result<String> {
        request_context(ctx)?.budget.spend_text(&self.0.text)
    }

    /// Counts the saves.
    async fn revision(&self) -> i64 {
        self.0.revision.as_ref().map_or(0, |revision| revision.number)
    }
}

#[Object(guard = "FormsEditor")]
impl ItemQuery {
    /// All items of the forms' repository, by name. Needs the admin token or a forms token.
    async fn repository_items(&self, ctx: &Context<'_>) -> Result<Vec<RepositoryItemObject>> {
        Ok(request_context(ctx)?
            .forms
            .catalog
            .items()
            .all()
            .await?
            .into_iter()
            .map(RepositoryItemObject)
            .collect())
    }

    /// One repository item. Needs the admin token or a forms token.
    async fn repository_item(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "Its name.")] name: String,
    ) -> Result<Option<RepositoryItemObject>> {
        Ok(request_context(ctx)?.forms.catalog.items().find(&name).await?.map(RepositoryItemObject))
    }

    /// The revisions that deleted a repository item. Needs the admin token or a forms token.
    async fn deleted_repository_items(&self, ctx: &Context<'_>) -> Result<Vec<RevisionObject>> {
        RevisionObject::deletions(request_context(ctx)?.forms.catalog.items()).await
    }

    /// The revisions of a repository item, newest first. Needs the admin token or a forms token.
    async fn repository_item_history(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The item, which may be deleted.")] name: String,
        #[graphql(desc = "How many, up to 100.", default = 20)] first: u32,
        #[graphql(desc = "Start below this revision.")] before: Option<i64>,
    ) -> Result<Vec<RevisionObject>> {
        RevisionObject::history(request_context(ctx)?.forms.catalog.items(), &name, first, before).await
    }

    /// The errors and warnings of an unsaved repository item. Needs the admin token or a forms token.
    async fn validate_repository_item(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The YAML.")] definition: String,
    ) -> Result<RepositoryItemValidation> {
        let found = check_item(
            &RepositoryItem::new("", &definition),
            &request_context(ctx)?.forms.catalog.repository().await?,
        );
        Ok(RepositoryItemValidation {
            is_valid: !found.has_errors(),
            diagnostics: DiagnosticObject::in_yaml(found, &definition),
        })
    }
}

fn payload(result: UserResult<Option<Arc<RepositoryItem>>>) -> RepositoryItemPayload {
    let (item, user_errors) = split(result);
    RepositoryItemPayload { repository_item: item.map(RepositoryItemObject), user_errors }
}

async fn apply(
    ctx: &Context<'_>,
    name: &str,
    change: Change,
    expected_revision: Option<i64>,
) -> Result<RepositoryItemPayload> {
    request_context(ctx)?
        .forms
        .catalog
        .change_item(name, &change, expected_revision, script_access(ctx)?)
        .await
        .map(payload)
}

#[Object(guard = "FormsEditor")]
impl ItemMutation {
    /// Stores a new repository item.
    async fn create_repository_item(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The new item.")] input: CreateRepositoryItemInput,
    ) -> Result<RepositoryItemPayload> {
        apply(ctx, &input.name, Change::Create(input.definition), None).await
    }

    /// Stores a new revision of a repository item.
    async fn update_repository_item(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The change.")] input: UpdateRepositoryItemInput,
    ) -> Result<RepositoryItemPayload> {
        apply(ctx, &input.name, Change::Update(Some(input.definition)), input.expected_revision).await
    }

    /// Deletes a repository item that no form uses. Its history stays.
    async fn delete_repository_item(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The item.")] name: String,
        #[graphql(desc = "Refuse the change if the item is no longer at this revision.")]
        expected_revision: Option<i64>,
    ) -> Result<RepositoryItemPayload> {
        apply(ctx, &name, Change::Delete, expected_revision).await
    }

    /// Stores a repository item's definition under a second name.
    async fn copy_repository_item(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The item.")] name: String,
        #[graphql(desc = "The copy's name.")] to: String,
    ) -> Result<RepositoryItemPayload> {
        apply(ctx, &name, Change::Copy { to }, None).await
    }

    /// Stores an earlier definition as a new revision, of a deleted item too.
    async fn restore_repository_item(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The item.")] name: String,
        #[graphql(desc = "The revision to bring back; by default the last that had a text.")]
        revision: Option<i64>,
        #[graphql(desc = "Refuse the change if the item is no longer at this revision.")]
        expected_revision: Option<i64>,
    ) -> Result<RepositoryItemPayload> {
        apply(ctx, &name, Change::Restore { revision }, expected_revision).await
    }

    /// Sets `locked` in an item's text, as a new revision. It is the only change that a locked item allows.
    async fn lock_repository_item(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The item.")] name: String,
        #[graphql(desc = "False unlocks it.")] locked: bool,
    ) -> Result<RepositoryItemPayload> {
        request_context(ctx)?.forms.catalog.lock_item(&name, locked, script_access(ctx)?).await.map(payload)
    }
}
