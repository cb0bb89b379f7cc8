//! The subscription to menu changes.

use async_graphql::{Context, Enum, SimpleObject, Subscription};
use futures_util::{Stream, StreamExt};

use super::context::request_context;
use crate::{error::Result, gateway::MenuRequest, output};

pub struct Subscription;

/// The format of a menu.
#[derive(Enum, Clone, Copy, PartialEq, Eq)]
#[graphql(remote = "output::Format")]
enum MenuFormat {
    /// At `/xml/{profile}`.
    Xml,
    /// At `/json/{profile}`.
    Json,
}

/// The state of a watched menu.
#[derive(SimpleObject)]
struct MenuChange {
    /// The `ETag` that the menu now has. Null while there is no menu.
    etag: Option<String>,
    /// The path to fetch the menu from.
    url: String,
    /// Why there is no menu, such as `PAGE_NOT_FOUND`.
    error_code: Option<&'static str>,
}

/// What can be watched, over a WebSocket at `/graphql`.
#[Subscription]
impl Subscription {
    /// Tells the menu's state at once, and again whenever it has changed. As public as the menu itself.
    #[expect(clippy::too_many_arguments, reason = "they are the field's arguments")]
    async fn menu_changed(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The profile's name.")] profile: String,
        #[graphql(desc = "The requested page, as `id` in the URL.")] uid: Option<u32>,
        #[graphql(desc = "As `L` in the URL.")] language: Option<u32>,
        #[graphql(desc = "What the client already has. If it is current, the first message is left out.")]
        known_etag: Option<String>,
        #[graphql(default_with = "MenuFormat::Xml", desc = "What `etag` and `url` are for.")]
        format: MenuFormat,
        #[graphql(default, desc = "Further parameters, such as `MP=3-2`.")] query: String,
    ) -> Result<impl Stream<Item = MenuChange> + use<>> {
        let context = request_context(ctx)?;
        let uid = uid.map(|uid| uid.to_string());
        let request = MenuRequest::for_profile(
            &profile,
            uid.as_deref(),
            language.map(i64::from),
            &query,
            context.caller.origin.clone(),
        )?;
        let request = request.for_audience(context.caller.audience()).in_format(format.into());
        let url = request.url.to_string();
        let changes = context.gateway.watcher.watch(request).await?.map(move |state| MenuChange {
            etag: state.clone().ok(),
            url: url.clone(),
            error_code: state.err().map(|code| code.as_str()),
        });
        Ok(changes
            .skip_while(move |change| std::future::ready(known_etag.is_some() && change.etag == known_etag)))
    }
}
