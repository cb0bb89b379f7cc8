//! The GraphQL API: check a request against the limits, run it, and put its answer in order.

mod access;
mod budget;
mod errors;
mod forms;
mod limits;
mod pages;
mod profiles;
mod revision;
mod scalars;
mod shape;
mod socket;
mod subscription;

use std::sync::Arc;

pub use access::{Caller, Tokens};
use async_graphql::{
    Context, MergedObject, Request, Response, SDLExportOptions,
    parser::types::{ExecutableDocument, OperationType},
};
use budget::Budget;
pub use errors::{code_of, failed};
pub use limits::MAX_BATCH;
use pages::Reading;
pub use socket::SocketExecutor;
use tokio::sync::Semaphore;

use crate::{
    failure::{Failure, Result},
    forms::Forms,
    gateway::Gateway,
};

/// More at once would only take memory and connections from the XML routes.
const MAX_RUNNING: usize = 4;
const MAX_DIRECTIVES: usize = 8;

/// What can be read. Visible pages are public; the rest needs the admin token.
#[derive(MergedObject, Default)]
struct Query(pages::PageQuery, profiles::ProfileQuery, forms::FormsQuery);

/// What can be changed. All of it needs the admin token.
#[derive(MergedObject, Default)]
struct Mutation(profiles::ProfileMutation, pages::PageMutation, forms::FormsMutation);

type Schema = async_graphql::Schema<Query, Mutation, subscription::Subscription>;

pub struct Api {
    schema: Schema,
    types: shape::Types,
    gateway: Arc<Gateway>,
    forms: Arc<Forms>,
    max_pages: usize,
    running: Semaphore,
}

/// A request that is within the limits.
pub struct Checked {
    request: Request,
    document: ExecutableDocument,
    /// `None` if the request does not say which operation to run.
    pub kind: Option<OperationType>,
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
        .limit_recursive_depth(limits::MAX_NESTING)
        .limit_directives(MAX_DIRECTIVES)
        .finish()
}

pub fn sdl() -> String {
    schema().sdl_with_options(
        SDLExportOptions::new().prefer_single_line_descriptions().use_space_ident().indent_width(2),
    )
}

impl Api {
    pub fn new(gateway: Arc<Gateway>, forms: Arc<Forms>, max_pages: usize, pool_size: usize) -> Self {
        let (schema, running) = (schema(), Semaphore::new((pool_size / 2).clamp(1, MAX_RUNNING)));
        Self { types: shape::Types::of(&schema.sdl()), schema, gateway, forms, max_pages, running }
    }

    /// Nothing of a request runs, not even validation, before it has passed here.
    pub fn check(request: Request) -> std::result::Result<Checked, Box<Response>> {
        limits::check_text(&request.query).map_err(failed)?;
        let document = async_graphql::parser::parse_query(&request.query)
            .map_err(|mistake| errors::finished(Response::from_errors(vec![mistake.into()])))?;
        limits::check_document(&document, &request.variables).map_err(failed)?;
        let kind =
            shape::operation(&document, request.operation_name.as_deref()).map(|operation| operation.ty);
        Ok(Checked { request, document, kind })
    }

    pub async fn execute(&self, checked: &Checked, caller: &Caller) -> Response {
        let run = async {
            let _place = self.gateway.admit()?;
            let wait = async { self.running.acquire().await.map_err(Failure::internal) };
            let _turn = self.gateway.within_deadline(wait).await?;
            match self.attempt(checked, caller).await {
                (_, true) if checked.kind == Some(OperationType::Query) => {
                    self.attempt(checked, caller).await.0
                }
                (response, _) => response,
            }
        };
        // A mutation is not cut short, so that its answer says what has happened.
        let is_mutation = checked.kind == Some(OperationType::Mutation);
        let outcome = if is_mutation { run.await } else { self.gateway.within_deadline(run).await };
        outcome.unwrap_or_else(|failure| *failed(failure))
    }

    /// The flag says that the table changed under the read, so that a second try can succeed.
    async fn attempt(&self, checked: &Checked, caller: &Caller) -> (Result<Response>, bool) {
        let (request, budget, reading) = self.prepare(checked, caller);
        // Tokio would otherwise interrupt the thousands of resolvers of one level again and again.
        let mut response = tokio::task::unconstrained(self.schema.execute(request)).await;
        let outcome = budget.verdict().map(|()| {
            self.types.put_in_order(&mut response, &checked.document, &checked.request);
            errors::finished(response)
        });
        (outcome, reading.is_worth_repeating())
    }

    fn prepare(&self, checked: &Checked, caller: &Caller) -> (Request, Arc<Budget>, Arc<Reading>) {
        let budget = Arc::new(Budget::new(self.max_pages, caller.batch_size));
        let reading = Reading::new(&self.gateway, &self.gateway.reader.database, caller, &budget);
        let call = Call {
            gateway: self.gateway.clone(),
            forms: self.forms.clone(),
            caller: caller.clone(),
            budget: budget.clone(),
            reading: reading.clone(),
        };
        let mut request = Request::new("").variables(checked.request.variables.clone()).data(call);
        request.operation_name.clone_from(&checked.request.operation_name);
        request.set_parsed_query(checked.document.clone());
        (request, budget, reading)
    }
}
