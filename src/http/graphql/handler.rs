//! Takes a request to its response. Visitors who send the same request share one.

use std::{sync::Arc, time::Instant};

use axum::{
    extract::{Request, State},
    http::{HeaderMap, Method, StatusCode, header},
    response::Response,
};

use super::{
    execute::{Transport, execute},
    response::{JSON, JsonResponse, accepts_graphql_json},
};
use crate::{
    admission::{self, RequestClass, SingleFlight},
    auth::Caller,
    error::{Error, Result},
    gateway::ResponseBody,
    graphql::QueryKey,
    http::{app::App, body, headers, socket},
};

pub struct GraphqlRoute {
    app: Arc<App>,
    running_queries: SingleFlight<(QueryKey, Transport), Result<JsonResponse>>,
}

impl GraphqlRoute {
    pub fn new(app: Arc<App>) -> Arc<Self> {
        Arc::new(Self { app, running_queries: SingleFlight::overlapping() })
    }
}

pub async fn handle(State(route): State<Arc<GraphqlRoute>>, request: Request) -> Response {
    let app = &route.app;
    let (request, content) = request.into_parts();
    let is_post = request.method == Method::POST;
    let transport = Transport { is_post, accepts_graphql_json: accepts_graphql_json(&request.headers) };
    let upgrade = headers::text(&request.headers, header::UPGRADE);
    if !is_post && upgrade.is_some_and(|protocol| protocol.eq_ignore_ascii_case("websocket")) {
        return socket::upgrade(app.clone(), request).await;
    } else if is_post && !is_json(&request.headers) {
        let error = Error::bad_request("send the request as `Content-Type: application/json`");
        return JsonResponse { status: StatusCode::UNSUPPORTED_MEDIA_TYPE, ..error.into() }
            .plain(transport.accepts_graphql_json);
    }
    let handled = async {
        let authorization = headers::text(&request.headers, header::AUTHORIZATION);
        let caller = app.authenticator.caller(authorization, headers::origin(&request.headers)?)?;
        let is_member = caller.member.is_some();
        let memory = app.admission.memory(caller.class());
        let mut reservation = memory.reserve();
        let text = if is_post {
            body::read(app, &request.headers, content, &mut reservation).await?
        } else {
            request.uri.query().unwrap_or_default().into()
        };
        let key = QueryKey::new(&text, is_post, &caller).filter(|_| app.gateway.cache.is_on());
        let response = if let Some(key) = key {
            let deadline = Instant::now() + app.admission.time_limit();
            admission::with_deadline(deadline, shared(&route, key, transport, caller)).await??
        } else {
            let permit = app.admission.admit(caller.class())?;
            let (app, deadline) = (app.clone(), permit.deadline);
            let work = async move {
                let _reservation = reservation;
                execute(&app, &text, transport, caller, deadline).await.0.map(ResponseBody::new)
            };
            permit.run(Box::pin(work)).await?
        };
        response.negotiated(&request, memory, is_member)
    };
    handled.await.unwrap_or_else(|error| JsonResponse::from(error).plain(transport.accepts_graphql_json))
}

async fn shared(
    route: &GraphqlRoute,
    key: QueryKey,
    transport: Transport,
    caller: Caller,
) -> Result<JsonResponse> {
    let GraphqlRoute { app, running_queries } = route;
    if let Some(body) = app.api.cache.unchanged(&key).await? {
        return Ok(JsonResponse {
            status: StatusCode::OK,
            json: body,
            has_errors: false,
            has_mutated: false,
        });
    }
    let permit = app.admission.admit(RequestClass::PublicGraphql)?;
    let owned = app.clone();
    let run = move |(key, transport): (QueryKey, Transport)| {
        let (app, caller) = (owned.clone(), caller.clone());
        admission::run_blocking(async move {
            let deadline = Instant::now() + app.admission.time_limit();
            let (response, sources) = execute(&app, &key.text, transport, caller, deadline).await;
            response.map(|json| app.api.cache.replace(key, sources, json))
        })
    };
    running_queries.join((key, transport), permit, run).await.map_err(Error::internal)?
}

fn is_json(request: &HeaderMap) -> bool {
    let media_type = headers::text(request, header::CONTENT_TYPE).and_then(|value| value.split(';').next());
    media_type.is_some_and(|name| name.trim().eq_ignore_ascii_case(JSON))
}
