//! The read-only queries that the operator lets forms run by name.

use std::collections::BTreeMap;

use serde::Deserialize;

use crate::{
    db::{Access, Database, DatabaseUrl, PoolSettings, Sql, Value},
    error::{Error, Result},
    text::{
        Diagnostic, excerpt,
        yaml::{self, Located},
    },
};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct LookupDefinition {
    sql: Located<String>,
    url: Option<Located<String>>,
}

#[derive(Default)]
pub struct Lookups(BTreeMap<String, (Database, String)>);

impl Lookups {
    /// A lookup without a `url` reads `typo3`.
    pub fn parse(
        text: &str,
        typo3: &DatabaseUrl,
        pool: PoolSettings,
    ) -> std::result::Result<Self, Diagnostic> {
        let mut all = Self::default();
        let mut databases = BTreeMap::new();
        let definitions: BTreeMap<String, LookupDefinition> = yaml::parse(text).map_err(|error| {
            // The message may quote a URL with its password.
            Diagnostic::error(error.position, "write `NAME: { sql: …, url: … }` for each lookup, as YAML")
        })?;
        for (name, LookupDefinition { sql, url }) in definitions {
            let start = sql.trim_start_matches(|c: char| c.is_whitespace() || c == '(').to_ascii_lowercase();
            if !start.starts_with("select") && !start.starts_with("with") {
                return Err(Diagnostic::error(sql.position, "a lookup is one SELECT statement"));
            }
            let parse = |url: &Located<String>| {
                DatabaseUrl::parse(url).map_err(|it| Diagnostic::error(url.position, it.to_string()))
            };
            let target = url.as_ref().map(parse).transpose()?.unwrap_or_else(|| typo3.clone());
            let database = databases
                .entry(url.map(|url| url.value))
                .or_insert_with(|| Database::new(target, Access::Read, pool));
            all.0.insert(name, (database.clone(), sql.value));
        }
        Ok(all)
    }

    pub fn names(&self) -> Vec<String> {
        self.0.keys().cloned().collect()
    }

    /// The first `max` rows.
    pub(super) async fn rows(
        &self,
        name: &str,
        arguments: Vec<Value>,
        max: usize,
    ) -> Result<Vec<Vec<Value>>> {
        // The cause may quote the statement or an answer, so only the operator gets it.
        let failed =
            |cause: String| Error::unavailable(format!("the lookup `{}` failed: {cause}", excerpt(name)));
        let (database, text) =
            self.0.get(name).ok_or_else(|| failed("it is not in --form-lookups".into()))?;
        let sql = arguments.into_iter().fold(Sql::new(text), Sql::bind);
        let mut rows = Vec::new();
        let read = async {
            let mut connection = database.connect().await?;
            connection.begin_read_only().await?;
            connection.each_row(&sql, |row| rows.extend((rows.len() < max).then(|| row.to_vec()))).await?;
            connection.commit().await
        };
        read.await.map_err(|error| failed(error.to_string()))?;
        Ok(rows)
    }
}
