//! The GraphQL API: prepare a request, run it, and put its answer in order.

mod access;
mod budget;
mod errors;
mod forms;
mod operation;
mod pages;
mod prepare;
mod profiles;
mod request;
mod response;
mod revision;
mod scalars;
mod subscription;

use std::{slice, sync::Arc, time::Instant};

pub use access::{Caller, Tokens};
use async_graphql::{Context, MergedObject, SDLExportOptions, ValidationMode, Value};
use budget::Budget;
use futures_util::{Stream, StreamExt};
use operation::Field;
pub use operation::{Kind, Operation};
use pages::Reading;
pub use prepare::Preparer;
pub use request::{Request, parse_json};
pub use response::Response;

use crate::{
    admission,
    failure::{Failure, Result},
    forms::Forms,
    gateway::Gateway,
};

/// What can be read. Visible pages are public; the rest needs the admin token.
#[derive(MergedObject, Default)]
struct Query(pages::PageQuery, profiles::ProfileQuery, forms::FormsQuery);

/// What can be changed. All of it needs the admin token.
#[derive(MergedObject, Default)]
struct Mutation(profiles::ProfileMutation, pages::PageMutation, forms::FormsMutation);

type Schema = async_graphql::Schema<Query, Mutation, subscription::Subscription>;

pub struct Api {
    pub preparer: Preparer,
    schema: Schema,
    gateway: Arc<Gateway>,
    forms: Arc<Forms>,
    max_pages: usize,
}

/// What the resolvers of one request share.
struct Call {
    gateway: Arc<Gateway>,
    forms: Arc<Forms>,
    caller: Caller,
    budget: Arc<Budget>,
    reading: Arc<Reading>,
}

fn call<'a>(ctx: &Context<'a>) -> Result<&'a Call> {
    ctx.data_opt().ok_or_else(|| Failure::internal("a request came without its context"))
}

fn schema() -> Schema {
    Schema::build(Query::default(), Mutation::default(), subscription::Subscription)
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
    pub fn new(gateway: Arc<Gateway>, forms: Arc<Forms>, max_pages: usize) -> Result<Self> {
        let schema = schema();
        Ok(Self { preparer: Preparer::new(&schema.sdl())?, schema, gateway, forms, max_pages })
    }

    /// It may compute for long, so it belongs in [`admission::Place::run`].
    pub async fn execute(&self, operation: &Operation, caller: &Caller, deadline: Instant) -> Response {
        match operation.kind {
            Kind::Query => {
                let query = admission::until(deadline, self.query(&operation.fields, caller, deadline));
                query.await.unwrap_or_else(Response::from)
            }
            // It is not cut short, so that its answer says what has happened.
            Kind::Mutation => self.mutate(&operation.fields, caller).await,
            Kind::Subscription => Failure::bad_request("a subscription needs a WebSocket").into(),
        }
    }

    pub fn subscribe(&self, operation: Operation, caller: &Caller) -> impl Stream<Item = Response> + use<> {
        let call = self.call(&operation.fields, caller, &self.budget(caller), Instant::now());
        self.schema.execute_stream(plain_request(operation.kind, &operation.fields, call)).map(move |event| {
            Response::new(Some(operation::complete(event.data, &operation.fields)), event.errors)
        })
    }

    async fn query(&self, fields: &[Field], caller: &Caller, deadline: Instant) -> Response {
        let mut may_repeat = true;
        loop {
            let call = self.call(fields, caller, &self.budget(caller), deadline);
            let (budget, reading) = (call.budget.clone(), call.reading.clone());
            let response = self.run(Kind::Query, fields, call).await;
            if !(reading.is_worth_repeating() && std::mem::take(&mut may_repeat)) {
                return budget.verdict().map_or_else(Response::from, |()| response);
            }
        }
    }

    /// One after the other. A failure makes null of the whole answer, so none runs after it unseen.
    async fn mutate(&self, fields: &[Field], caller: &Caller) -> Response {
        let (budget, mut data, mut errors) = (self.budget(caller), indexmap::IndexMap::new(), Vec::new());
        for field in fields.iter().map(slice::from_ref) {
            let response =
                self.run(Kind::Mutation, field, self.call(field, caller, &budget, Instant::now())).await;
            errors.extend(response.errors);
            let Some(Value::Object(one)) = response.data else {
                return Response::new(Some(Value::Null), errors);
            };
            data.extend(one);
        }
        Response::new(Some(Value::Object(data)), errors)
    }

    async fn run(&self, kind: Kind, fields: &[Field], call: Call) -> Response {
        // Tokio would otherwise interrupt the thousands of resolvers of one level again and again.
        let answer = tokio::task::unconstrained(self.schema.execute(plain_request(kind, fields, call))).await;
        Response::new(Some(operation::complete(answer.data, fields)), answer.errors)
    }

    fn budget(&self, caller: &Caller) -> Arc<Budget> {
        Arc::new(Budget::new(
            self.max_pages,
            caller.batch_size,
            self.gateway.admission.large_answers(caller.class()),
        ))
    }

    fn call(&self, fields: &[Field], caller: &Caller, budget: &Arc<Budget>, deadline: Instant) -> Call {
        Call {
            gateway: self.gateway.clone(),
            forms: self.forms.clone(),
            caller: caller.clone(),
            budget: budget.clone(),
            reading: Reading::new(&self.gateway, fields, caller, budget, deadline),
        }
    }
}

fn plain_request(kind: Kind, fields: &[Field], call: Call) -> async_graphql::Request {
    let mut request = async_graphql::Request::new("").data(call);
    request.set_parsed_query(operation::document(kind, fields));
    request
}
