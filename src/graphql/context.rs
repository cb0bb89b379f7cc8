//! What the resolvers of one request share.

use std::{sync::Arc, time::Duration};

use async_graphql::{Context, Guard};

use super::{budget::ResponseBudget, loader::PageLoader};
use crate::{
    auth::Caller,
    error::{Error, Result},
    forms::Forms,
    gateway::Gateway,
};

pub struct RequestContext {
    pub gateway: Arc<Gateway>,
    pub forms: Arc<Forms>,
    pub caller: Caller,
    pub budget: Arc<ResponseBudget>,
    pub loader: Arc<PageLoader>,
    /// For a read that starts after a mutation.
    pub time_limit: Duration,
}

pub fn request_context<'a>(ctx: &Context<'a>) -> Result<&'a RequestContext> {
    ctx.data_opt().ok_or_else(|| Error::internal("a request came without its context"))
}

/// Guards a field that needs the admin token.
pub struct Admin;

impl Guard for Admin {
    async fn check(&self, ctx: &Context<'_>) -> async_graphql::Result<()> {
        Ok(request_context(ctx)?.caller.require_admin()?)
    }
}

/// Guards a field that needs the admin token or a forms token.
pub struct FormsEditor;

impl Guard for FormsEditor {
    async fn check(&self, ctx: &Context<'_>) -> async_graphql::Result<()> {
        Ok(request_context(ctx)?.caller.require_role().map(drop)?)
    }
}
