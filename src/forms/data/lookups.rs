//! The read-only queries that the operator lets forms run by name.

use std::{collections::BTreeMap, sync::LazyLock};

use regex::Regex;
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

    /// By name, the number of its parameters.
    pub fn parameter_counts(&self) -> BTreeMap<String, usize> {
        self.0.iter().map(|(name, (_, sql))| (name.clone(), count_parameters(sql))).collect()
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

fn count_parameters(sql: &str) -> usize {
    #[expect(clippy::unwrap_used, reason = "the pattern is fixed")]
    static QUOTED_OR_COMMENT: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r#"(?s)'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|`[^`]*`|/\*.*?\*/|(?:--\s|#)[^\n]*"#).unwrap()
    });
    QUOTED_OR_COMMENT.replace_all(sql, "").matches('?').count()
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_real_placeholders_count() {
        assert_eq!(
            super::count_parameters("SELECT 'a\\'?', `?` /* ? */ -- it's?\n FROM t WHERE a = ? AND b = ?"),
            2
        );
    }
}
