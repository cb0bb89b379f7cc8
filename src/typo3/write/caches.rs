//! TYPO3's page caches, if they are stored in its database.

use std::collections::BTreeSet;

use crate::{
    db::{self, Connection, Dialect, Sql, TableColumns},
    typo3::data::Uid,
};

/// The cache group `pages`.
const CACHES: [&str; 5] = ["pages", "hash", "rootline", "pagesection", "typoscript"];
/// From TYPO3 10 on, from 4.7 to 9, and where 4.3 to 4.5 use the caching framework.
const PREFIXES: [&str; 3] = ["cache_", "cf_cache_", "cachingframework_cache_"];
const VALUES_PER_STATEMENT: usize = 100;

pub async fn clear(
    connection: &mut Connection,
    tables: &TableColumns,
    pages: &BTreeSet<Uid>,
) -> db::Result<()> {
    let tags = pages.iter().flat_map(|uid| [format!("pageId_{uid}"), format!("pages_{uid}")]);
    let tags: Vec<_> = tags.chain(["pages".to_owned()]).collect();
    for table in PREFIXES.iter().flat_map(|prefix| CACHES.map(|cache| format!("{prefix}{cache}"))) {
        let Some(columns) = tables.get(&table) else { continue };
        if tables.contains_key(&format!("{table}_tags")) {
            for tags in tags.chunks(VALUES_PER_STATEMENT) {
                delete_tagged(connection, &table, tags).await?;
            }
        } else if columns.contains("page_id") {
            let mut sql = Sql::new(format!("DELETE FROM {table} WHERE page_id IN "));
            connection.execute_on_any_engine(sql.ids(pages.iter().copied())).await?;
        }
    }
    if tables.contains_key("cache_treelist") {
        connection.execute_on_any_engine(&Sql::new("DELETE FROM cache_treelist")).await?;
    }
    Ok(())
}

/// In two steps, since for a subquery in a `DELETE` the servers read, and lock, the whole table.
async fn delete_tagged(connection: &mut Connection, table: &str, tags: &[String]) -> db::Result<()> {
    let mut tagged = Sql::new(format!("SELECT DISTINCT identifier FROM {table}_tags WHERE tag IN "));
    tagged.values(tags.iter().map(String::as_str));
    // A locking read also sees the entries that are newer than the transaction.
    tagged.push(if connection.dialect() == Dialect::MySql { " FOR UPDATE" } else { "" });
    for identifiers in connection.tuples::<1>(&tagged).await?.chunks(VALUES_PER_STATEMENT) {
        for target in [table.to_owned(), format!("{table}_tags")] {
            let mut sql = Sql::new(format!("DELETE FROM {target} WHERE identifier IN "));
            connection.execute_on_any_engine(sql.values(identifiers.iter().flatten().cloned())).await?;
        }
    }
    Ok(())
}
