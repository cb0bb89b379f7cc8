//! Types and arguments that the resolvers of forms share.

use async_graphql::{Context, ID, Object, SimpleObject};
use base64::{Engine, prelude::BASE64_STANDARD};

use crate::{
    error::{Result, UserError, UserResult},
    forms::{self, ScriptAccess},
    graphql::{
        context::request_context,
        errors::{UserErrorObject, split},
        scalars::bad_cursor,
    },
};

pub struct FileObject(pub forms::File);

/// A whole file.
#[Object(name = "File")]
impl FileObject {
    /// A name to save it under.
    async fn name(&self) -> &str {
        &self.0.name
    }

    /// By the name's ending.
    async fn media_type(&self) -> &str {
        self.0.media_type()
    }

    /// The content.
    async fn base64(&self, ctx: &Context<'_>) -> Result<String> {
        request_context(ctx)?.budget.spend_text(BASE64_STANDARD.encode(&self.0.content))
    }
}

pub fn script_access(ctx: &Context<'_>) -> Result<ScriptAccess> {
    let is_admin = request_context(ctx)?.caller.require_admin().is_ok();
    Ok(if is_admin { ScriptAccess::ReadWrite } else { ScriptAccess::ReadOnly })
}

pub fn cursor(after: Option<String>) -> Result<Option<i64>> {
    after.map(|after| after.parse().map_err(|_| bad_cursor())).transpose()
}

/// No record has the number 0.
pub fn number_of(id: &ID) -> i64 {
    id.parse().unwrap_or(0)
}

/// The outcome of a deletion.
#[derive(SimpleObject)]
pub struct DeletionPayload {
    /// How many were deleted.
    count: i64,
    /// Why the deletion was refused.
    user_errors: Vec<UserErrorObject>,
}

impl DeletionPayload {
    pub fn of_one(noun: &str, was_there: bool) -> Self {
        let missing = || vec![UserError::not_found("id", format!("no {noun} has this id"))];
        was_there.then_some(1).ok_or_else(missing).into()
    }
}

impl From<UserResult<i64>> for DeletionPayload {
    fn from(result: UserResult<i64>) -> Self {
        let (count, user_errors) = split(result.map(Some));
        Self { count: count.unwrap_or(0), user_errors }
    }
}
