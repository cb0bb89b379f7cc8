//! Drafts of forms.

use async_graphql::{Context, InputObject, Object, SimpleObject};

use super::{
    mutation::{FormPayload, payload},
    types::DeletionPayload,
};
use crate::{
    error::Result,
    forms::Draft,
    graphql::{
        context::{FormsEditor, request_context},
        errors::{UserErrorObject, split},
        scalars::DateTime,
    },
};

#[derive(Default)]
pub struct DraftQuery;

#[derive(Default)]
pub struct DraftMutation;

struct FormDraft(Draft);

/// A new text for a draft.
#[derive(InputObject)]
struct SaveFormDraftInput {
    /// The form, which need not exist yet.
    name: String,
    /// The YAML. It may have errors.
    definition: String,
    /// The revision of the form that the text was made from; 0 for a new form.
    base_revision: i64,
    /// The `version` of the draft that it replaces; null if there is none yet.
    expected_version: Option<String>,
}

/// The outcome of saving a draft.
#[derive(SimpleObject)]
struct FormDraftPayload {
    /// Null if it was refused.
    draft: Option<FormDraft>,
    /// Why it was refused, such as `STALE`. Nothing has changed then.
    user_errors: Vec<UserErrorObject>,
}

/// A definition that visitors do not see until it is published. A form has at most one.
#[Object]
impl FormDraft {
    /// The name of its form.
    async fn name(&self) -> &str {
        &self.0.name
    }

    /// Null if its text cannot be read.
    async fn title(&self) -> Option<String> {
        self.0.title()
    }

    /// The text, byte for byte as it was saved.
    async fn definition(&self, ctx: &Context<'_>) -> Result<String> {
        request_context(ctx)?.budget.spend_text(&self.0.text)
    }

    /// It changes with the text.
    async fn version(&self) -> &str {
        &self.0.version
    }

    /// The revision of the form that it was made from; 0 for a new form.
    async fn base_revision(&self) -> i64 {
        self.0.base_revision
    }

    /// When it was last saved.
    async fn updated_at(&self) -> DateTime {
        DateTime(self.0.updated_at)
    }
}

#[Object(guard = "FormsEditor")]
impl DraftQuery {
    /// All drafts, by name. Needs the admin token or a forms token.
    async fn form_drafts(&self, ctx: &Context<'_>) -> Result<Vec<FormDraft>> {
        Ok(request_context(ctx)?.forms.drafts.all().await?.into_iter().map(FormDraft).collect())
    }

    /// The draft of one form. Needs the admin token or a forms token.
    async fn form_draft(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The form.")] name: String,
    ) -> Result<Option<FormDraft>> {
        Ok(request_context(ctx)?.forms.drafts.find(&name).await?.map(FormDraft))
    }
}

#[Object(guard = "FormsEditor")]
impl DraftMutation {
    /// Stores a draft. Nothing changes for visitors.
    async fn save_form_draft(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The draft.")] input: SaveFormDraftInput,
    ) -> Result<FormDraftPayload> {
        let SaveFormDraftInput { name, definition, base_revision, expected_version } = input;
        let drafts = &request_context(ctx)?.forms.drafts;
        let saved = drafts.save(&name, definition, base_revision, expected_version.as_deref()).await?;
        let (draft, user_errors) = split(saved.map(Some));
        Ok(FormDraftPayload { draft: draft.map(FormDraft), user_errors })
    }

    /// Makes a draft the form's next revision, and deletes it. It is `STALE` if the form has left its `baseRevision`.
    async fn publish_form_draft(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The form.")] name: String,
        #[graphql(desc = "The draft's `version`.")] expected_version: String,
    ) -> Result<FormPayload> {
        request_context(ctx)?.forms.drafts.publish(&name, &expected_version).await.map(payload)
    }

    /// Deletes a draft for good.
    async fn discard_form_draft(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The form.")] name: String,
        #[graphql(desc = "The draft's `version`.")] expected_version: String,
    ) -> Result<DeletionPayload> {
        Ok(request_context(ctx)?.forms.drafts.discard(&name, &expected_version).await?.map(|()| 1).into())
    }
}
