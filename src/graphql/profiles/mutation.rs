//! Changes to profiles.

use async_graphql::{Context, InputObject, Object, SimpleObject};

use super::{input::ProfileInput, query::ProfileObject, structure::Structure};
use crate::{
    error::{Result, UserError},
    gateway::Unstructured,
    graphql::{
        context::{Admin, request_context},
        errors::{UserErrorObject, split},
    },
    store::Change,
};

#[derive(Default)]
pub struct ProfileMutation;

/// The outcome of a change to a profile.
#[derive(SimpleObject)]
struct ProfilePayload {
    /// The profile that now has the name. Null if the change was refused, or none is left.
    profile: Option<ProfileObject>,
    /// Why the change was refused. Nothing has changed then.
    user_errors: Vec<UserErrorObject>,
}

/// A new profile, from a text or from a structure.
#[derive(InputObject)]
struct CreateProfileInput {
    /// Up to 64 of a-z, A-Z, 0-9, `.`, `_` and `-`. A built-in's name takes its place.
    name: String,
    /// The text.
    typoscript: Option<String>,
    /// Typed fields that are printed to a text.
    structure: Option<Structure>,
}

/// A new text or structure for a profile.
#[derive(InputObject)]
struct UpdateProfileInput {
    /// The profile.
    name: String,
    /// The new text.
    typoscript: Option<String>,
    /// Typed fields that are printed to a text, which replaces the whole old one.
    structure: Option<Structure>,
    /// Consent to lose what `Profile.unstructured` lists.
    #[graphql(default)]
    discard_unstructured: bool,
    /// Refuse the change if the profile is no longer at this revision.
    expected_revision: Option<i64>,
}

impl From<UserError> for ProfilePayload {
    fn from(error: UserError) -> Self {
        let (profile, user_errors) = split(Err(error.into()));
        Self { profile, user_errors }
    }
}

/// `input` is the new text, for a change that has one.
async fn apply(
    ctx: &Context<'_>,
    name: &str,
    change: Change,
    expected_revision: Option<i64>,
    input: Option<&ProfileInput>,
    unstructured: Unstructured,
) -> Result<ProfilePayload> {
    let profiles = &request_context(ctx)?.gateway.profiles;
    let mut result = profiles.change(name, &change, expected_revision, unstructured).await?;
    if let Some(input) = input {
        result = result.map_err(|errors| errors.into_iter().map(|error| input.locate_error(error)).collect());
    }
    let (profile, user_errors) = split(result);
    Ok(ProfilePayload { profile: profile.map(ProfileObject), user_errors })
}

#[Object(guard = "Admin")]
impl ProfileMutation {
    /// Stores a new profile.
    async fn create_profile(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The new profile.")] input: CreateProfileInput,
    ) -> Result<ProfilePayload> {
        let missing = || UserError::invalid("typoscript", "give `typoscript` or `structure`");
        match ProfileInput::of(input.typoscript, input.structure).and_then(|given| given.ok_or_else(missing))
        {
            Ok(given) => {
                apply(
                    ctx,
                    &input.name,
                    Change::Create(given.text().into()),
                    None,
                    Some(&given),
                    Unstructured::Overwrite,
                )
                .await
            }
            Err(error) => Ok(error.into()),
        }
    }

    /// Stores a new revision. Refused with a user error if the profile is no longer at expectedRevision.
    async fn update_profile(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The change.")] input: UpdateProfileInput,
    ) -> Result<ProfilePayload> {
        let given = match ProfileInput::of(input.typoscript, input.structure) {
            Ok(given) => given,
            Err(error) => return Ok(error.into()),
        };
        let unstructured = match given {
            Some(ProfileInput::Printed(_)) if !input.discard_unstructured => Unstructured::Protect,
            _ => Unstructured::Overwrite,
        };
        let change = Change::Update(given.as_ref().map(|given| given.text().into()));
        apply(ctx, &input.name, change, input.expected_revision, given.as_ref(), unstructured).await
    }

    /// Deletes a stored profile. Its history stays, and a built-in that it had replaced comes back.
    async fn delete_profile(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The profile.")] name: String,
        #[graphql(desc = "Refuse the change if the profile is no longer at this revision.")]
        expected_revision: Option<i64>,
    ) -> Result<ProfilePayload> {
        apply(ctx, &name, Change::Delete, expected_revision, None, Unstructured::Overwrite).await
    }

    /// Stores a profile's text under a second name. A copy of one with a `typeNum` gets the next free number.
    async fn copy_profile(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The profile.")] name: String,
        #[graphql(desc = "The copy's name.")] to: String,
    ) -> Result<ProfilePayload> {
        apply(ctx, &name, Change::Copy { to }, None, None, Unstructured::Overwrite).await
    }

    /// Gives a stored profile another name, and so another URL. Its history stays under the old name.
    async fn rename_profile(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The profile.")] name: String,
        #[graphql(desc = "Its new name.")] to: String,
        #[graphql(desc = "Refuse the change if the profile is no longer at this revision.")]
        expected_revision: Option<i64>,
    ) -> Result<ProfilePayload> {
        apply(ctx, &name, Change::Rename { to }, expected_revision, None, Unstructured::Overwrite).await
    }

    /// Stores an earlier text as a new revision, of a deleted profile too.
    async fn restore_profile(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The profile.")] name: String,
        #[graphql(desc = "The revision to bring back; by default the last that had a text.")]
        revision: Option<i64>,
        #[graphql(desc = "Refuse the change if the profile is no longer at this revision.")]
        expected_revision: Option<i64>,
    ) -> Result<ProfilePayload> {
        apply(ctx, &name, Change::Restore { revision }, expected_revision, None, Unstructured::Overwrite)
            .await
    }
}
