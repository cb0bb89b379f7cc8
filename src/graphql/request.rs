//! A request as a client sends it, over HTTP or a socket.

use apollo_compiler::response::JsonMap;
use serde::Deserialize;
use serde_json::{Map, Value};

use crate::{
    error::{Error, ErrorCode, Limit, Result},
    text::count_json_values,
};

/// A JSON value of two bytes takes about seventy in memory.
const MAX_JSON_VALUES: usize = 100_000;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Parameters {
    query: Option<String>,
    operation_name: Option<String>,
    variables: Option<JsonMap>,
    extensions: Option<Map<String, Value>>,
}

pub struct Request {
    pub query: String,
    pub operation_name: Option<String>,
    pub variables: JsonMap,
}

impl Request {
    pub fn from_json(mut json: Value) -> Result<Self> {
        make_integers(&mut json);
        let malformed = || {
            Error::bad_request(
                "send {\"query\": text, \"variables\": object, \"operationName\": text}, the last two if needed",
            )
        };
        let parameters =
            Some(json).filter(Value::is_object).and_then(|json| Parameters::deserialize(json).ok());
        let Parameters { query, operation_name, variables, extensions } = parameters.ok_or_else(malformed)?;
        let has_hash = extensions.is_some_and(|all| all.contains_key("persistedQuery"));
        if has_hash && query.as_ref().is_none_or(String::is_empty) {
            // Clients match this exact message, and then send the query text.
            return Err(Error::new(ErrorCode::PersistedQueryNotSupported, "PersistedQueryNotSupported"));
        }
        Ok(Self {
            query: query.ok_or_else(malformed)?,
            operation_name: operation_name.filter(|name| !name.is_empty()),
            variables: variables.unwrap_or_default(),
        })
    }
}

/// JSON has one kind of number, so `1.0` is an `Int`.
fn make_integers(json: &mut Value) {
    match json {
        Value::Array(items) => items.iter_mut().for_each(make_integers),
        Value::Object(entries) => entries.values_mut().for_each(make_integers),
        _ => {
            if let Some(number) = json.as_f64().filter(|number| f64::from(*number as i32) == *number) {
                *json = (number as i32).into();
            }
        }
    }
}

pub fn parse_json(bytes: &[u8]) -> Result<Value> {
    if count_json_values(bytes) > MAX_JSON_VALUES {
        return Err(Error::limit(Limit::JsonValues, "the request has more JSON values", MAX_JSON_VALUES));
    }
    serde_json::from_slice(bytes).map_err(|cause| Error::bad_request(format!("this is not JSON: {cause}")))
}
