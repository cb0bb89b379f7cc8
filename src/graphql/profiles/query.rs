//! Reading profiles, and previewing unsaved ones.

use std::sync::Arc;

use async_graphql::{Context, Object, SimpleObject};

use super::{input::ProfileInput, kinds::MenuKind, structure::Structure};
use crate::{
    error::{Error, ErrorCode, Result},
    gateway::{MenuRequest, StoredProfile},
    graphql::{
        context::{Admin, request_context},
        revision::RevisionObject,
        scalars::{DateTime, DiagnosticObject},
    },
    profile::CompiledProfile,
    text::{self, Diagnostics, Position},
    typo3::Audience,
};

/// A preview is only displayed, so it can be small.
const MAX_PREVIEW_BYTES: usize = 1 << 20;

#[derive(Default)]
pub struct ProfileQuery;

pub struct ProfileObject(pub Arc<StoredProfile>);

fn structure_of(stored_profile: &StoredProfile) -> Option<Structure> {
    stored_profile.base().map(Structure::from)
}

fn unstructured(stored_profile: &StoredProfile) -> Vec<&'static str> {
    stored_profile.compiled.as_ref().map(CompiledProfile::unstructured_parts).unwrap_or_default()
}

/// A name and a TypoScript text that says which pages become which XML.
#[Object(name = "Profile")]
impl ProfileObject {
    /// Its XML is at `/xml/{name}`.
    async fn name(&self) -> &str {
        &self.0.name
    }

    /// The `type` in `index.php?id=…&type=…` that it answers to.
    async fn type_num(&self) -> Option<i64> {
        self.0.base()?.type_num
    }

    /// The text, byte for byte as it was saved.
    async fn typoscript(&self, ctx: &Context<'_>) -> Result<String> {
        request_context(ctx)?.budget.spend_text(&self.0.text)
    }

    /// Counts the saves. 0 for a built-in profile.
    async fn revision(&self) -> i64 {
        self.0.revision.as_ref().map_or(0, |revision| revision.number)
    }

    /// Whether it comes with the gateway. Saving it stores one that takes its place.
    async fn is_built_in(&self) -> bool {
        self.0.revision.is_none()
    }

    /// When it was last saved.
    async fn updated_at(&self) -> Option<DateTime> {
        self.0.revision.as_ref().map(|revision| DateTime(revision.created_at))
    }

    /// The text as typed fields, when none of its TypoScript conditions holds.
    async fn structure(&self) -> Option<Structure> {
        structure_of(&self.0)
    }

    /// What the text has that `structure` cannot hold, such as `conditions` or `comments`.
    async fn unstructured(&self) -> Vec<&'static str> {
        unstructured(&self.0)
    }

    /// Its warnings, and errors such as a column that has since been dropped.
    async fn diagnostics(&self, ctx: &Context<'_>) -> Result<Vec<DiagnosticObject>> {
        let diagnostics = request_context(ctx)?.gateway.profiles.diagnostics(&self.0).await?;
        Ok(DiagnosticObject::list(diagnostics, |_| None))
    }
}

/// What an unsaved text or structure comes to.
#[derive(SimpleObject)]
struct Validation {
    /// Whether it has no errors.
    is_valid: bool,
    /// Its errors and warnings, in the order of their lines.
    diagnostics: Vec<DiagnosticObject>,
    /// The text; for a structure, as it would be stored.
    typoscript: String,
    /// The text as typed fields. Null if it has errors.
    structure: Option<Structure>,
    /// What the text has that `structure` cannot hold.
    unstructured: Vec<&'static str>,
}

/// The XML of an unsaved text or structure.
#[derive(SimpleObject)]
struct Preview {
    #[graphql(flatten)]
    validation: Validation,
    /// Null if there are errors, or if the request would be refused.
    xml: Option<String>,
    /// Whether `xml` is only the first MiB.
    is_truncated: bool,
    /// Why the request would be refused, such as a page that is invisible.
    refusal: Option<String>,
}

/// Also returns the profile, if it has no errors.
async fn validate(
    ctx: &Context<'_>,
    name: &str,
    typoscript: Option<String>,
    structure: Option<Structure>,
) -> Result<(Validation, Option<Arc<StoredProfile>>)> {
    let gateway = &request_context(ctx)?.gateway;
    let given = match ProfileInput::of(typoscript, structure) {
        Ok(Some(given)) => given,
        Ok(None) if name.is_empty() => {
            return Err(Error::bad_request("give `typoscript`, `structure` or a profile's `name`"));
        }
        Ok(None) => ProfileInput::Text(gateway.profiles.get(name).await?.text.clone()),
        Err(error) => {
            let found = Diagnostics::from(text::Diagnostic::error(Position::START, error.message));
            let diagnostics =
                DiagnosticObject::list(found, |_| error.field.strip_prefix("structure.").map(Into::into));

            return Ok((
                Validation {
                    is_valid: false,
                    diagnostics,
                    typoscript: String::new(),
                    structure: None,
                    unstructured: Vec::new(),
                },
                None,
            ));
        }
    };
    let stored_profile = StoredProfile::new(name, given.text());
    let diagnostics = gateway.profiles.diagnostics(&stored_profile).await?;
    let is_valid = !diagnostics.has_errors();
    let validation = Validation {
        is_valid,
        diagnostics: DiagnosticObject::list(diagnostics, |position| given.path_of(position.line)),
        typoscript: request_context(ctx)?.budget.spend_text(&stored_profile.text)?,
        structure: structure_of(&stored_profile),
        unstructured: unstructured(&stored_profile),
    };
    Ok((validation, is_valid.then(|| stored_profile.into())))
}

#[Object(guard = "Admin")]
impl ProfileQuery {
    /// A stored or built-in profile. Needs the token.
    async fn profile(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "Its name.")] name: String,
    ) -> Result<Option<ProfileObject>> {
        Ok(request_context(ctx)?.gateway.profiles.revisions().find(&name).await?.map(ProfileObject))
    }

    /// Stored and built-in profiles. Needs the token.
    async fn profiles(&self, ctx: &Context<'_>) -> Result<Vec<ProfileObject>> {
        Ok(request_context(ctx)?.gateway.profiles.all().await?.into_iter().map(ProfileObject).collect())
    }

    /// A profile's revisions, newest first; of a deleted profile too. Needs the token.
    async fn profile_history(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The profile's name.")] name: String,
        #[graphql(default = 20, desc = "At most 100.")] first: u32,
        #[graphql(desc = "Start below this revision.")] before: Option<i64>,
    ) -> Result<Vec<RevisionObject>> {
        RevisionObject::history(request_context(ctx)?.gateway.profiles.revisions(), &name, first, before)
            .await
    }

    /// The revisions that deleted a profile which has not come back. Needs the token.
    async fn deleted_profiles(&self, ctx: &Context<'_>) -> Result<Vec<RevisionObject>> {
        RevisionObject::deletions(request_context(ctx)?.gateway.profiles.revisions()).await
    }

    /// The values of `special`, with their options. Needs the token.
    async fn menu_kinds(&self) -> Vec<MenuKind> {
        MenuKind::all()
    }

    /// Checks a text or a structure without saving it. Needs the token.
    async fn validate(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "An unsaved text.")] typoscript: Option<String>,
        #[graphql(desc = "An unsaved structure.")] structure: Option<Structure>,
        #[graphql(
            default,
            desc = "Picks the object of a text with several. Alone, it names a saved profile."
        )]
        name: String,
    ) -> Result<Validation> {
        Ok(validate(ctx, &name, typoscript, structure).await?.0)
    }

    /// Renders a text or a structure without saving it. Needs the token.
    #[expect(clippy::too_many_arguments, reason = "they are the field's arguments")]
    async fn preview(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "An unsaved text.")] typoscript: Option<String>,
        #[graphql(desc = "An unsaved structure.")] structure: Option<Structure>,
        #[graphql(
            default,
            desc = "Picks the object of a text with several. Alone, it names a saved profile."
        )]
        name: String,
        #[graphql(desc = "The requested page, as `id` in the URL.")] uid: Option<u32>,
        #[graphql(desc = "As `L` in the URL.")] language: Option<u32>,
        #[graphql(default, desc = "Further parameters for its conditions, such as `flat=1`.")] query: String,
        #[graphql(default, desc = "Render it for a visitor with these uids of `fe_groups`.")] groups: Vec<
            u32,
        >,
    ) -> Result<Preview> {
        let context = request_context(ctx)?;
        let (validation, stored_profile) = validate(ctx, &name, typoscript, structure).await?;
        let mut preview = Preview { validation, xml: None, is_truncated: false, refusal: None };
        let Some(stored_profile) = stored_profile else { return Ok(preview) };
        let uid = uid.map(|uid| uid.to_string());
        let origin = context.caller.origin.clone();
        let request =
            MenuRequest::for_profile(&name, uid.as_deref(), language.map(i64::from), &query, origin)?;
        let request = request.for_audience(Audience::of_groups(groups.into_iter().map(i64::from)));
        match context.gateway.menus.preview(stored_profile, &request).await {
            Ok(document) => {
                let xml = document.text();
                preview.is_truncated = xml.len() > MAX_PREVIEW_BYTES;
                preview.xml =
                    Some(context.budget.spend_text(&xml[..xml.floor_char_boundary(MAX_PREVIEW_BYTES)])?);
            }
            Err(error) if error.cause.is_none() || error.code == ErrorCode::Forbidden => {
                preview.refusal = Some(error.message)
            }
            Err(error) => return Err(error),
        }
        Ok(preview)
    }
}
