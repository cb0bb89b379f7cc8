//! Turns a request into an operation, following the specification and within the limits.
//!
//! async-graphql deviates from the specification in validation, variable coercion and field collection.
//! So apollo-compiler does the first two, `collect` does the third, and async-graphql only gets plain
//! fields with constant arguments.

mod collect;
mod cost;
mod inputs;
mod tokens;

use apollo_compiler::{
    Schema,
    diagnostic::ToCliReport,
    parser::Parser,
    request::{RequestError, coerce_variable_values},
    validation::{DiagnosticList, Valid},
};
use async_graphql::ServerError;
use collect::Collector;
use inputs::Inputs;
pub use tokens::MAX_NESTING;

use super::{operation::Operation, request::Request, response::Response};
use crate::error::Error;

const SEVERAL_FIELDS: &str = "SubscriptionUsesMultipleFields";

pub struct Preparer(Valid<Schema>);

impl Preparer {
    pub fn new(sdl: &str) -> Result<Self, Error> {
        // From the September 2025 edition. async-graphql resolves it, but apollo-compiler lacks it.
        let sdl = format!("{sdl}\nextend type __Type {{ isOneOf: Boolean }}");
        Schema::parse_and_validate(sdl, "schema").map(Self).map_err(Error::internal)
    }

    /// No part of a request runs before it has passed these checks.
    pub fn prepare(&self, request: &Request) -> Result<Operation, Response> {
        let schema = &self.0;
        let positions = tokens::scan(&request.query)?;
        let invalid =
            |errors: DiagnosticList| {
                Response::request_error(errors.iter().map(|error| {
                    ServerError::new(error.error.to_string(), positions.of(error.error.location()))
                }))
            };
        let wrong = |error: RequestError| {
            Response::request_error([ServerError::new(
                error.message().to_string(),
                positions.of(error.location()),
            )])
        };
        let syntax = Parser::new().parse_ast(&request.query, "query").map_err(|it| invalid(it.errors))?;
        cost::check(&syntax, &request.variables)?;
        let document = match syntax.to_executable_validate(schema) {
            Ok(document) => document.into_inner(),
            // apollo-compiler counts a subscription's fields before they are merged, so they are
            // counted below.
            Err(it)
                if it.errors.iter().all(|one| one.error.unstable_error_name() == Some(SEVERAL_FIELDS)) =>
            {
                it.partial
            }
            Err(it) => return Err(invalid(it.errors)),
        };
        let operation = document.operations.get(request.operation_name.as_deref()).map_err(wrong)?;
        let variables = coerce_variable_values(schema, operation, &request.variables).map_err(wrong)?;
        let inputs = Inputs { schema, operation, variables: &variables };
        let collector = Collector { document: &document, inputs, positions: &positions };
        let fields =
            collector.fields([&operation.selection_set]).map_err(|error| Response::request_error([error]))?;
        if operation.is_subscription() && fields.len() != 1 {
            return Err(Error::bad_request("a subscription must select exactly one field").into());
        }
        Ok(Operation { kind: operation.operation_type, fields })
    }
}
