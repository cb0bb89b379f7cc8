//! The SQL of a [`Lookup`].

use super::statement::translation_table;
use crate::{
    db::{Dialect, Sql, Table},
    typo3::data::{Lookup, Schema, stored_text},
};

impl Lookup {
    /// Selects uids in ascending order. `None` if the table cannot contain a match.
    pub(super) fn sql(&self, schema: &Schema, dialect: Dialect, utf8_in_latin1: bool) -> Option<Sql> {
        let stored = |text: &str| stored_text(text, utf8_in_latin1);
        let with_deleted = matches!(self, Self::List { is_for_admin: true, .. });
        let mut sql = live_pages(schema, "pages p", with_deleted);
        // With a limit, invisible pages of the same name could push out the visible one.
        let mut limit = i64::MAX;
        match self {
            Self::Alias(alias) => {
                schema.pages.column("alias")?;
                // Aliases are ASCII, which every character set can be compared with.
                sql.push(" AND p.alias = ").value(alias.is_ascii().then_some(alias.as_str()));
            }
            Self::Slugs(slugs) => {
                schema.has_slugs().then_some(())?;
                let slugs: Vec<_> =
                    slugs.iter().flat_map(|slug| [stored(slug), stored(slug) + "/"]).collect();
                // Only a column that is compared without conversion can use its index.
                let is_comparable = schema.pages.column("slug")?.can_encode(&slugs.concat()) == Some(true);
                let column = |alias| {
                    if is_comparable { format!("{alias}.slug") } else { text(dialect, alias, "slug") }
                };
                sql.push(" AND ").push(&column("p")).push(" IN ").values(slugs.clone());
                if schema.translates_in_pages() {
                    let translated =
                        live_pages(schema, "pages t JOIN pages p ON p.uid = t.l10n_parent", false);
                    sql.push(" UNION ").append(translated).push(" AND t.sys_language_uid > 0 AND ");
                    sql.push(&column("t")).push(" IN ").values(slugs);
                }
            }
            Self::List { words, after, count, is_for_admin } => {
                limit = *count;
                sql.push(" AND p.uid > ").value(*after);
                if let Some(words) = words {
                    in_any_language(&mut sql, schema, |sql, alias, table| {
                        sql.push("(0 = 1");
                        let columns =
                            Self::SEARCHED_COLUMNS.into_iter().chain(is_for_admin.then_some("slug"));
                        for name in columns.filter(|name| table.has(name)) {
                            push_contains(
                                sql.push(" OR ").push(&text(dialect, alias, name)),
                                dialect,
                                &stored(words),
                            );
                        }
                        sql.push(")");
                    });
                }
            }
        }
        sql.push(" ORDER BY 1 LIMIT ").value(limit);
        Some(sql)
    }
}

/// Selects the uids of `p` in the default language, ready for more conditions.
fn live_pages(schema: &Schema, tables: &str, with_deleted: bool) -> Sql {
    let mut sql = Sql::new(format!("SELECT p.uid FROM {tables} WHERE 1 = 1"));
    for name in ["sys_language_uid", "t3ver_wsid", "deleted"] {
        if schema.pages.has(name) && !(with_deleted && name == "deleted") {
            sql.push(" AND p.").name(name).push(" = 0");
        }
    }
    sql
}

/// A column in a form that any text can be compared with, whatever the table's character set.
fn text(dialect: Dialect, alias: &str, name: &str) -> String {
    match dialect {
        Dialect::MySql => format!("CONVERT({alias}.{name} USING utf8mb4)"),
        Dialect::Sqlite => format!("{alias}.{name}"),
    }
}

/// Continues a column with a test that it contains `words`, in any case.
fn push_contains(sql: &mut Sql, dialect: Dialect, words: &str) {
    match dialect {
        Dialect::MySql => {
            let escaped = words.replace('!', "!!").replace('%', "!%").replace('_', "!_");
            sql.push(" LIKE ").value(format!("%{escaped}%")).push(" ESCAPE '!'");
        }
        // SQLite's `LIKE` ignores only the case of ASCII letters.
        Dialect::Sqlite => {
            let either_case = |c: char| match c {
                _ if c.is_alphabetic() => format!("[{c}{}{}]", c.to_lowercase(), c.to_uppercase()),
                '*' | '?' | '[' => format!("[{c}]"),
                _ => c.to_string(),
            };
            sql.push(" GLOB ").value(format!("*{}*", words.chars().map(either_case).collect::<String>()));
        }
    }
}

fn in_any_language(sql: &mut Sql, schema: &Schema, test: impl Fn(&mut Sql, &str, &Table)) {
    test(sql.push(" AND ("), "p", &schema.pages);
    if let Some((table, original)) = translation_table(schema) {
        sql.push(" OR p.uid IN (SELECT t.").name(original).push(" FROM ").name(&table.name);
        sql.push(" t WHERE t.sys_language_uid > 0 AND ");
        test(sql.push(if table.has("deleted") { "t.deleted = 0 AND " } else { "" }), "t", table);
        sql.push(")");
    }
    sql.push(")");
}
