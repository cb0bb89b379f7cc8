//! Reading profiles, and trying out unsaved ones.

use std::sync::Arc;

use async_graphql::{Context, Object, SimpleObject};

use super::{Given, Structure};
use crate::{
    failure::{Failure, Result},
    gateway::{MenuRequest, Named},
    graphql::{
        access::Admin,
        call,
        revision::Revision,
        scalars::{DateTime, Diagnostic},
    },
    text::{self, Diagnostics, Position},
};

/// A preview is for looking at.
const MAX_PREVIEW_BYTES: usize = 1 << 20;

#[derive(Default)]
pub struct ProfileQuery;

pub struct Profile(pub Arc<Named>);

fn structure_of(named: &Named) -> Option<Structure> {
    named.base().map(Structure::from)
}

fn unstructured(named: &Named) -> Vec<&'static str> {
    named.compiled.iter().flat_map(|compiled| compiled.beyond_structure()).collect()
}

/// A name and a TypoScript text that says which pages become which XML.
#[Object]
impl Profile {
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
        call(ctx)?.budget.spend_text(&self.0.text)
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
    async fn diagnostics(&self, ctx: &Context<'_>) -> Result<Vec<Diagnostic>> {
        let layout = call(ctx)?.gateway.reader.current_layout().await?;
        Ok(Diagnostic::list(self.0.diagnostics(Some(&layout.pages)), |_| None))
    }
}

/// What an unsaved text or structure comes to.
#[derive(SimpleObject)]
struct Validation {
    /// Whether it has no errors.
    is_valid: bool,
    /// Its errors and warnings, in the order of their lines.
    diagnostics: Vec<Diagnostic>,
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

/// The profile too, if it has no errors.
async fn validate(
    ctx: &Context<'_>,
    name: &str,
    typoscript: Option<String>,
    structure: Option<Structure>,
) -> Result<(Validation, Option<Arc<Named>>)> {
    let gateway = &call(ctx)?.gateway;
    let given = match Given::of(typoscript, structure) {
        Ok(Some(given)) => given,
        Ok(None) if name.is_empty() => {
            return Err(Failure::bad_request("give `typoscript`, `structure` or a profile's `name`"));
        }
        Ok(None) => Given::Text(gateway.existing_profile(name).await?.text.clone()),
        Err(refusal) => {
            let mistake = Diagnostics::from(text::Diagnostic::error(Position::START, refusal.message));
            let diagnostics =
                Diagnostic::list(mistake, |_| refusal.field.strip_prefix("structure.").map(Into::into));
            let (typoscript, unstructured) = Default::default();
            return Ok((
                Validation { is_valid: false, diagnostics, typoscript, structure: None, unstructured },
                None,
            ));
        }
    };
    let named = Named::new(name, given.text());
    let diagnostics = named.diagnostics(Some(&gateway.reader.current_layout().await?.pages));
    let is_valid = !diagnostics.has_errors();
    let validation = Validation {
        is_valid,
        diagnostics: Diagnostic::list(diagnostics, |line| given.path_of(line)),
        typoscript: call(ctx)?.budget.spend_text(&named.text)?,
        structure: structure_of(&named),
        unstructured: unstructured(&named),
    };
    Ok((validation, is_valid.then(|| named.into())))
}

#[Object(guard = "Admin")]
impl ProfileQuery {
    /// A stored or built-in profile. Needs the token.
    async fn profile(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "Its name.")] name: String,
    ) -> Result<Option<Profile>> {
        Ok(call(ctx)?.gateway.profile(&name).await?.map(Profile))
    }

    /// Stored and built-in profiles. Needs the token.
    async fn profiles(&self, ctx: &Context<'_>) -> Result<Vec<Profile>> {
        Ok(call(ctx)?.gateway.profiles().await?.into_iter().map(Profile).collect())
    }

    /// A profile's revisions, newest first; of a deleted profile too. Needs the token.
    async fn profile_history(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The profile's name.")] name: String,
        #[graphql(default = 20, desc = "At most 100.")] first: u32,
        #[graphql(desc = "Start below this revision.")] before: Option<i64>,
    ) -> Result<Vec<Revision>> {
        Revision::history(&call(ctx)?.gateway.shelf, &name, first, before).await
    }

    /// The revisions that deleted a profile which has not come back. Needs the token.
    async fn deleted_profiles(&self, ctx: &Context<'_>) -> Result<Vec<Revision>> {
        Ok(call(ctx)?.gateway.shelf.refresh().await?.deletions().cloned().map(Revision).collect())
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
    ) -> Result<Preview> {
        let call = call(ctx)?;
        let (validation, named) = validate(ctx, &name, typoscript, structure).await?;
        let mut preview = Preview { validation, xml: None, is_truncated: false, refusal: None };
        let Some(named) = named else { return Ok(preview) };
        let (uid, origin) = (uid.map(|uid| uid.to_string()), call.caller.origin.clone());
        let request =
            MenuRequest::for_profile(&name, uid.as_deref(), language.map(i64::from), &query, origin)?;
        match call.gateway.preview(named, &request).await {
            Ok(document) => {
                let xml = document.text();
                preview.is_truncated = xml.len() > MAX_PREVIEW_BYTES;
                preview.xml =
                    Some(call.budget.spend_text(&xml[..xml.floor_char_boundary(MAX_PREVIEW_BYTES)])?);
            }
            Err(failure) if failure.cause.is_none() => preview.refusal = Some(failure.message),
            Err(failure) => return Err(failure),
        }
        Ok(preview)
    }
}
