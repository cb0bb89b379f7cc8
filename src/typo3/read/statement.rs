//! The single statement that fetches the rows of a fetch set with their translations.

use std::ops::Range;

use crate::{
    db::{Dialect, IdSet, MAX_BOUND_IDS, Sql, Table},
    typo3::data::{FetchSet, Languages, Projection, RULE_COLUMNS, Schema},
};

/// What `pages_language_overlay` supplies. Its other columns describe the overlay record itself.
const OVERLAY_VALUES: [&str; 13] = [
    "title",
    "subtitle",
    "nav_title",
    "media",
    "keywords",
    "description",
    "abstract",
    "author",
    "author_email",
    "url",
    "urltype",
    "shortcut",
    "shortcut_mode",
];
const OVERLAY_STATE: [&str; 9] = [
    "uid",
    "deleted",
    "hidden",
    "starttime",
    "endtime",
    "sys_language_uid",
    "t3ver_wsid",
    "t3ver_oid",
    "t3ver_state",
];
/// A translation keeps its page's position in the tree.
const NEVER_TRANSLATED: [&str; 3] = ["uid", "pid", "sorting"];

/// For a list of this many parents both servers only estimate the rows, from the average parent. But most pages
/// have no subpages, so they would choose a table scan far too early. For more, a scan may be right.
const FORCE_INDEX_RANGE: Range<usize> = 129..10_000;

/// The table of translations, and its column that names the page.
pub fn translation_table(schema: &Schema) -> Option<(&Table, &'static str)> {
    match &schema.overlay {
        Some(overlay) => Some((overlay, "pid")),
        None => schema.translates_in_pages().then_some((&schema.pages, "l10n_parent")),
    }
}

/// The rows of one `SELECT`: those below `parents`, and `pages`. One of the two may be empty.
#[derive(Clone, Copy)]
struct Selection<'a> {
    parents: &'a IdSet,
    pages: &'a IdSet,
}

/// Each row starts with the uid of the page that it translates, or 0. A row may come twice.
pub fn rows(
    schema: &Schema,
    dialect: Dialect,
    projection: &Projection,
    fetch_set: &FetchSet,
    limit: usize,
) -> Sql {
    let mut sql = Sql::default();
    let is_translated = !matches!(&projection.languages, Languages::Only(ids) if ids.is_empty());
    let translations = translation_table(schema).filter(|_| is_translated);
    let [parents, pages] = &[&fetch_set.parents, &fetch_set.pages].map(|ids| IdSet::new(ids.iter().copied()));
    let none = &IdSet::default();
    // A `UNION` costs the server half as much again for each row, but an `OR` can make it scan the table.
    let is_short = parents.terms().max(pages.terms()) <= MAX_BOUND_IDS;
    let selections = if schema.merges_indexes && is_short && translations.is_none() {
        &[Selection { parents, pages }][..]
    } else {
        &[Selection { parents, pages: none }, Selection { parents: none, pages }]
    };
    let selections =
        selections.iter().filter(|selection| selection.parents.terms() + selection.pages.terms() > 0);
    for (index, &selection) in selections.enumerate() {
        sql.push(if index == 0 { "SELECT 0" } else { " UNION ALL SELECT 0" });
        for name in RULE_COLUMNS.into_iter().chain(projection.columns.iter().map(String::as_str)) {
            column(&mut sql, "p", &schema.pages, name);
        }
        sql.push(" FROM pages p");
        if schema.has_parent_index && FORCE_INDEX_RANGE.contains(&selection.parents.terms()) {
            sql.push(if selection.pages.is_empty() {
                " FORCE INDEX (parent)"
            } else {
                " FORCE INDEX (parent, PRIMARY)"
            });
        }
        push_where(&mut sql, schema, projection, selection);

        let Some((table, original)) = translations else { continue };
        sql.push(" UNION ALL SELECT p.uid");
        translated_columns(&mut sql, schema, dialect, table, projection);
        sql.push(" FROM pages p JOIN ").name(&table.name).push(" t ON t.").name(original).push(" = p.uid");
        push_where(&mut sql, schema, projection, selection);
        match &projection.languages {
            Languages::Only(ids) => sql.push(" AND t.sys_language_uid IN ").ids(ids.iter().copied()),
            Languages::All => sql.push(" AND t.sys_language_uid > 0"),
        };
        // Without it, MySQL assumes that the many zeros are typical and scans the whole table.
        sql.push(" AND t.").name(original).push(" > 0");
        sql.push(if table.has("deleted") && !projection.with_deleted { " AND t.deleted = 0" } else { "" });
    }
    sql.push(" LIMIT ").value(limit as i64);
    sql
}

fn column(sql: &mut Sql, alias: &str, table: &Table, name: &str) {
    if table.has(name) {
        sql.push(", ").push(alias).push(".").name(name);
    } else {
        sql.push(", 0");
    }
}

fn translated_columns(
    sql: &mut Sql,
    schema: &Schema,
    dialect: Dialect,
    table: &Table,
    projection: &Projection,
) {
    let is_overlay = schema.overlay.is_some();
    let supplies = |name: &str| !is_overlay || (OVERLAY_VALUES.contains(&name) && table.has(name));
    for name in RULE_COLUMNS {
        if supplies(name) || OVERLAY_STATE.contains(&name) {
            column(sql, "t", table, name);
        } else {
            column(sql, "p", &schema.pages, name);
        }
    }
    for name in &projection.columns {
        let is_text = table.column(name).is_some_and(|column| column.character_set.is_some());
        if !supplies(name) || NEVER_TRANSLATED.contains(&name.as_str()) {
            column(sql, "p", &schema.pages, name);
        } else if is_overlay && is_text && dialect == Dialect::MySql {
            // The two tables may differ in collation, which a UNION rejects unless one is explicit.
            sql.push(", CONVERT(t.").name(name).push(" USING utf8mb4) COLLATE utf8mb4_bin");
        } else {
            column(sql, "t", table, name);
        }
    }
}

fn push_where(
    sql: &mut Sql,
    schema: &Schema,
    projection: &Projection,
    Selection { parents, pages }: Selection,
) {
    sql.push(" WHERE (");
    if !parents.is_empty() {
        parents.push_test(sql, "p.pid");
        // Only to fetch less: the rules would reject these rows anyway.
        for (name, skips) in [("deleted", !projection.with_deleted), ("sys_language_uid", true)] {
            if skips && schema.pages.has(name) {
                sql.push(" AND p.").name(name).push(" = 0");
            }
        }
    }
    if !pages.is_empty() {
        pages.push_test(sql.push(if parents.is_empty() { "" } else { " OR " }), "p.uid");
    }
    sql.push(")");
}
