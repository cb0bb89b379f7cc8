//! Runs a prepared operation on the schema.

use std::{slice, sync::Arc, time::Instant};

use async_graphql::{MergedObject, SDLExportOptions, ValidationMode, Value};
use futures_util::{Stream, StreamExt};

use super::{
    budget::ResponseBudget,
    context::RequestContext,
    forms,
    loader::PageLoader,
    menu,
    operation::{self, Field, Operation, OperationKind},
    pages,
    prepare::{self, Preparer},
    profiles,
    response::Response,
    reuse::{QueryCache, QuerySources},
    subscription,
};
use crate::{
    admission::{self, Admission},
    auth::Caller,
    error::{Error, Result},
    forms::Forms,
    gateway::Gateway,
};

/// What can be read. Visible pages are public; the rest needs the admin token.
#[derive(MergedObject, Default)]
struct Query(pages::PageQuery, menu::MenuQuery, profiles::ProfileQuery, forms::FormsQuery);

/// What can be changed. All of it needs the admin token.
#[derive(MergedObject, Default)]
struct Mutation(profiles::ProfileMutation, pages::PageMutation, forms::FormsMutation);

type ExecutableSchema = async_graphql::Schema<Query, Mutation, subscription::Subscription>;

pub struct Api {
    pub preparer: Preparer,
    pub cache: QueryCache,
    schema: ExecutableSchema,
    gateway: Arc<Gateway>,
    forms: Arc<Forms>,
    admission: Arc<Admission>,
    max_pages: usize,
}

fn schema() -> ExecutableSchema {
    ExecutableSchema::build(Query::default(), Mutation::default(), subscription::Subscription)
        .validation_mode(ValidationMode::Fast)
        .limit_recursive_depth(prepare::MAX_NESTING)
        .finish()
}

pub fn sdl() -> String {
    schema().sdl_with_options(
        SDLExportOptions::new().prefer_single_line_descriptions().use_space_ident().indent_width(2),
    )
}

impl Api {
    pub fn new(
        gateway: Arc<Gateway>,
        forms: Arc<Forms>,
        admission: Arc<Admission>,
        max_pages: usize,
    ) -> Result<Self> {
        let schema = schema();
        let cache = QueryCache::new(gateway.clone(), admission.clone());
        Ok(Self {
            preparer: Preparer::new(&schema.sdl())?,
            cache,
            schema,
            gateway,
            forms,
            admission,
            max_pages,
        })
    }

    /// It may compute for a long time, so it belongs in [`admission::Permit::run`].
    pub async fn execute(&self, operation: &Operation, caller: &Caller, deadline: Instant) -> Response {
        match operation.kind {
            OperationKind::Query => {
                let query =
                    admission::with_deadline(deadline, self.query(&operation.fields, caller, deadline));
                query.await.unwrap_or_else(Response::from)
            }
            // No deadline here, so that the response reports what has happened.
            OperationKind::Mutation => self.mutate(&operation.fields, caller).await,
            OperationKind::Subscription => Error::bad_request("a subscription needs a WebSocket").into(),
        }
    }

    pub fn subscribe(&self, operation: Operation, caller: &Caller) -> impl Stream<Item = Response> + use<> {
        let context = self.request_context(&operation.fields, caller, &self.budget(caller), Instant::now());
        self.schema.execute_stream(plain_request(operation.kind, &operation.fields, context)).map(
            move |event| {
                Response::new(Some(operation::complete(event.data, &operation.fields)), event.errors)
            },
        )
    }

    async fn query(&self, fields: &[Field], caller: &Caller, deadline: Instant) -> Response {
        let mut may_retry = true;
        let profiles = QuerySources::profiles_for(fields, &self.gateway).await;
        loop {
            let context = self.request_context(fields, caller, &self.budget(caller), deadline);
            let budget = context.budget.clone();
            let loader = context.loader.clone();
            let response = self.run(OperationKind::Query, fields, context).await;
            if !(loader.should_retry() && std::mem::take(&mut may_retry)) {
                let mut response = budget.check().map_or_else(Response::from, |()| response);
                if response.errors.is_empty() && self.gateway.cache.is_on() && caller.require_role().is_err()
                {
                    response.sources = QuerySources::of(fields, &loader, profiles).await;
                }
                return response;
            }
        }
    }

    /// One after the other. An error makes the whole response null, so no mutation runs unreported after it.
    async fn mutate(&self, fields: &[Field], caller: &Caller) -> Response {
        let budget = self.budget(caller);
        let mut data = indexmap::IndexMap::new();
        let mut errors = Vec::new();
        for field in fields.iter().map(slice::from_ref) {
            let response = self
                .run(
                    OperationKind::Mutation,
                    field,
                    self.request_context(field, caller, &budget, Instant::now()),
                )
                .await;
            errors.extend(response.errors);
            let Some(Value::Object(one)) = response.data else {
                return Response::new(Some(Value::Null), errors);
            };
            data.extend(one);
        }
        Response::new(Some(Value::Object(data)), errors)
    }

    async fn run(&self, kind: OperationKind, fields: &[Field], context: RequestContext) -> Response {
        // Tokio would otherwise interrupt the thousands of resolvers of one level again and again.
        let executed =
            tokio::task::unconstrained(self.schema.execute(plain_request(kind, fields, context))).await;
        Response::new(Some(operation::complete(executed.data, fields)), executed.errors)
    }

    fn budget(&self, caller: &Caller) -> Arc<ResponseBudget> {
        Arc::new(ResponseBudget::new(
            self.max_pages,
            caller.batch_size,
            self.admission.large_responses(caller.class()),
        ))
    }

    fn request_context(
        &self,
        fields: &[Field],
        caller: &Caller,
        budget: &Arc<ResponseBudget>,
        deadline: Instant,
    ) -> RequestContext {
        RequestContext {
            gateway: self.gateway.clone(),
            forms: self.forms.clone(),
            caller: caller.clone(),
            budget: budget.clone(),
            loader: PageLoader::new(&self.gateway.pages, fields, caller, budget, deadline),
            time_limit: self.admission.time_limit(),
        }
    }
}

fn plain_request(kind: OperationKind, fields: &[Field], context: RequestContext) -> async_graphql::Request {
    let mut request = async_graphql::Request::new("").data(context);
    request.set_parsed_query(operation::document(kind, fields));
    request
}
