//! The databases and HTTP endpoints that the operator lets forms deliver to.

use std::{collections::BTreeMap, error::Error, time::Duration};

use reqwest::{Client, StatusCode, header::CONTENT_TYPE, redirect::Policy};
use serde_json::Value as Json;
use url::Url;

use super::{Setback, url_with_password};
use crate::{
    db::{Access, Database, DatabaseUrl, ErrorKind, PoolSettings, Sql, Value},
    store::check_name,
};

const TIME_LIMIT: Duration = Duration::from_secs(20);

#[derive(Default)]
pub struct Connections {
    pub databases: BTreeMap<String, Database>,
    pub endpoints: BTreeMap<String, (Client, Url)>,
}

impl Connections {
    /// `setting` is `NAME=URL`. No error repeats any of it, since any part may be a password.
    pub fn add(&mut self, setting: &str, pool: PoolSettings) -> Result<(), String> {
        let parts = setting.split_once('=').filter(|(name, _)| check_name(name, "").is_ok());
        let (name, url) = parts.ok_or("write NAME=URL, with a name of letters, digits, `.`, `_` and `-`")?;
        if self.databases.contains_key(name) || self.endpoints.contains_key(name) {
            return Err(format!("`{name}` is given twice"));
        }
        if url.starts_with("http://") || url.starts_with("https://") {
            // A redirect could lead the answers to a host that the operator did not name.
            let client =
                Client::builder().redirect(Policy::none()).timeout(TIME_LIMIT).user_agent("t3gate").build();
            let client = client.map_err(|cause| format!("{name}: {}", causes(&cause)))?;
            self.endpoints.insert(
                name.into(),
                (client, url_with_password(url).map_err(|cause| format!("{name}: {cause}"))?),
            );
        } else {
            let url =
                DatabaseUrl::parse(url).map_err(|cause| format!("{name}: {cause}, or an http(s):// URL"))?;
            self.databases.insert(name.into(), Database::new(url, Access::Write, pool));
        }
        Ok(())
    }

    pub(super) async fn insert(
        &self,
        name: &str,
        table: &str,
        cells: &[(String, Json)],
    ) -> Result<(), Setback> {
        let database = self.databases.get(name).ok_or_else(|| missing(name))?;
        let sql = Sql::insert(table, cells.iter().map(|(column, value)| (column.as_str(), cell(value))));
        let inserted = async { database.connect().await?.execute(&sql).await };
        inserted.await.map(drop).map_err(|error| {
            let is_duplicate = error.kind == ErrorKind::Duplicate;
            let can_heal =
                error.is_temporary() || matches!(error.kind, ErrorKind::Misconfigured | ErrorKind::Denied);
            Setback { is_final: is_duplicate || !can_heal, cause: error.message }
        })
    }

    pub(super) async fn post(
        &self,
        name: &str,
        media_type: &str,
        body: Vec<u8>,
        token: &str,
    ) -> Result<(), Setback> {
        let (client, url) = self.endpoints.get(name).ok_or_else(|| missing(name))?;
        let request =
            client.post(url.clone()).header(CONTENT_TYPE, media_type).header("idempotency-key", token);
        let status = request
            .body(body)
            .send()
            .await
            .map_err(|error| Setback::for_now(causes(&error.without_url())))?
            .status();
        let can_heal = status.is_server_error()
            || matches!(status, StatusCode::REQUEST_TIMEOUT | StatusCode::TOO_MANY_REQUESTS);
        if status.is_success() {
            Ok(())
        } else {
            Err(Setback { cause: format!("the endpoint answered {status}"), is_final: !can_heal })
        }
    }
}

/// Another instance, or the next start, may have it.
fn missing(name: &str) -> Setback {
    Setback::for_now(format!("there is no --form-connection named `{name}`"))
}

fn causes(error: &dyn Error) -> String {
    std::iter::successors(Some(error), |error| (*error).source())
        .map(ToString::to_string)
        .collect::<Vec<_>>()
        .join(": ")
}

fn cell(value: &Json) -> Value {
    match value {
        Json::Null => Value::Null,
        Json::Bool(flag) => (*flag).into(),
        Json::String(text) => text.as_str().into(),
        Json::Array(items) => {
            items.iter().map(|item| cell(item).text().into_owned()).collect::<Vec<_>>().join(", ").into()
        }
        other => other.as_i64().map_or_else(|| other.to_string().into(), Value::Int),
    }
}
