//! A profile's menu as a field.

use async_graphql::{Context, InputValueResult, Object, Scalar, ScalarType, Value};
use serde::Deserialize;

use super::context::request_context;
use crate::{
    error::{Error, ErrorCode, Limit, Result},
    gateway::MenuRequest,
    output::Format,
};

#[derive(Default)]
pub struct MenuQuery;

struct Json(Value);

/// Any JSON value.
#[Scalar(name = "JSON")]
impl ScalarType for Json {
    fn parse(value: Value) -> InputValueResult<Self> {
        Ok(Self(value))
    }

    fn to_value(&self) -> Value {
        self.0.clone()
    }
}

#[Object]
impl MenuQuery {
    /// What `/json/{profile}` returns, from the same moment as the other fields. Null if the page is missing or invisible.
    async fn menu(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The profile's name.")] profile: String,
        #[graphql(desc = "The requested page, as `id` in the URL.")] uid: Option<u32>,
        #[graphql(desc = "As `L` in the URL.")] language: Option<u32>,
        #[graphql(default, desc = "Further parameters, such as `MP=3-2`.")] query: String,
    ) -> Result<Option<Json>> {
        let context = request_context(ctx)?;
        let budget = &context.budget;
        let uid = uid.map(|uid| uid.to_string());
        let origin = context.caller.origin.clone();
        let request =
            MenuRequest::for_profile(&profile, uid.as_deref(), language.map(i64::from), &query, origin)?;
        let request = request.for_audience(context.caller.audience()).in_format(Format::Json);
        let candidates = context.gateway.menus.candidates(&request).await?;
        let menu = match context.loader.read_menu(&candidates, &request).await {
            Err(error) if error.code == ErrorCode::PageNotFound => return Ok(None),
            menu => menu?,
        };
        budget.spend_pages(menu.page_count(), 0).await?;
        let json = menu.render(&request, budget.max_text_bytes).map_err(|error| match error.limit {
            Some(Limit::MaxDocumentMib) => budget.too_much_text(),
            _ => error,
        })?;
        budget.spend_bytes(json.len())?;
        budget.spend_values(json.split(|byte| *byte == b',').count()).await?;
        let mut parser = serde_json::Deserializer::from_slice(&json);
        // A tree has at most 100 levels, but each is an object and a list.
        parser.disable_recursion_limit();
        Value::deserialize(&mut parser).map(Json).map(Some).map_err(Error::internal)
    }
}
