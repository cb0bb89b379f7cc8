//! The values of a translation that is created or edited.

use std::sync::Arc;

use serde_json::{Map, Value as Json};

use super::{
    slug,
    values::{self, COPIED, Cells, PageValues, SYNCHRONIZED},
};
use crate::{
    error::{UserError, UserErrorCode},
    typo3::{
        data::{Row, Uid},
        rules::PageTree,
        sites::Language,
    },
};

/// What a new translation takes from its page, besides the copied and synchronised columns.
pub const INHERITED: [&str; 20] = [
    "pid",
    "sorting",
    "fe_group",
    "l18n_cfg",
    "is_siteroot",
    "target",
    "no_index",
    "no_follow",
    "no_search",
    "layout",
    "backend_layout",
    "backend_layout_next_level",
    "content_from_pid",
    "cache_timeout",
    "module",
    "perms_userid",
    "perms_groupid",
    "perms_user",
    "perms_group",
    "perms_everybody",
];

/// The translation that is not deleted, visible or not.
pub fn find<'a>(tree: &PageTree<'a>, page: Uid, language: i64) -> Option<&'a Arc<Row>> {
    tree.translations(page).iter().find(|row| row.language == language && !row.deleted && !row.is_draft)
}

pub fn existing<'a>(tree: &PageTree<'a>, page: Uid, language: i64) -> Result<&'a Arc<Row>, UserError> {
    check_language(tree, language)?;
    let missing =
        || UserError::not_found("language", format!("page {page} has no translation in language {language}"));
    find(tree, page, language).ok_or_else(missing)
}

fn check_language(tree: &PageTree<'_>, language: i64) -> Result<(), UserError> {
    let problem = if !tree.schema.translates_in_pages() {
        "translations can be edited only in TYPO3 9 and later"
    } else if language == 0 {
        "language 0 is the page itself, not a translation"
    } else {
        return Ok(());
    };
    Err(UserError::invalid("language", problem))
}

pub fn created(
    tree: &PageTree<'_>,
    page: &Row,
    language: i64,
    values: &PageValues,
    now: i64,
) -> Result<Cells, UserError> {
    check_language(tree, language)?;
    // A language that is disabled can be translated, to prepare its launch.
    let chain = match tree.site_of(page.uid) {
        None => Language { id: language, fallbacks: [].into() },
        Some(site) => {
            let known = site.languages.iter().find(|known| known.language.id == language);
            let message = format!("the site `{}` has no language {language}", site.identifier);
            known.ok_or_else(|| UserError::invalid("language", message))?.language.clone()
        }
    };
    if find(tree, page.uid, language).is_some() {
        let message = format!("page {} already has a translation in language {language}", page.uid);
        return Err(UserError::new(UserErrorCode::Taken, "language", message));
    }
    let own = [
        ("sys_language_uid", language),
        ("l10n_parent", page.uid),
        ("l10n_source", page.uid),
        ("crdate", now),
        ("hidden", 1),
    ];
    let inherited = INHERITED
        .into_iter()
        .chain(COPIED)
        .chain(SYNCHRONIZED)
        .filter(|column| tree.schema.pages.has(column));
    let mut cells: Cells =
        inherited.map(|column| (column, tree.projection().value(page, column).clone())).collect();
    cells.extend(own.map(|(column, number)| (column, number.into())));
    let mut given = changes(tree, page, values)?;
    if tree.schema.has_slugs() {
        let text = |name| given.iter().find(|(column, _)| *column == name).map(|(_, value)| value.text());
        let wanted = match text("slug") {
            Some(slug) => slug.into_owned(),
            None if tree.projection().value(page, "slug").text() == "/" => "/".into(),
            None => slug::of_title(tree, page.pid, &text("title").unwrap_or_default(), Some(&chain)),
        };
        given.push((
            "slug",
            slug::unique(tree, &wanted, page.uid, language, slug::site_root(tree, page.uid)).into(),
        ));
    }
    cells.extend(given);
    Ok(cells)
}

pub fn edited(
    tree: &PageTree<'_>,
    page: Uid,
    translation: &Row,
    values: &PageValues,
) -> Result<Cells, UserError> {
    let mut cells = changes(tree, translation, values)?;
    for (_, wanted) in cells.iter_mut().filter(|(column, _)| *column == "slug") {
        *wanted = slug::unique(tree, &wanted.text(), page, translation.language, slug::site_root(tree, page))
            .into();
    }
    Ok(cells)
}

/// The checked values. Where a synchronised one differs from `before`, `l10n_state` marks it as the
/// translation's own.
fn changes(tree: &PageTree<'_>, before: &Row, values: &PageValues) -> Result<Cells, UserError> {
    let old = |column| tree.projection().value(before, column).text();
    if let Some(copied) =
        values.iter().find(|it| COPIED.contains(&it.column) && it.value.text() != old(it.column))
    {
        return Err(UserError::invalid(
            copied.field,
            format!("a translation always takes `{}` from its page", copied.field),
        ));
    }
    let mut cells = values::checked(tree, values)?;
    let custom =
        cells.iter().filter(|(column, new)| SYNCHRONIZED.contains(column) && new.text() != old(column));
    let custom: Vec<_> = custom.map(|(column, _)| ((*column).to_owned(), Json::from("custom"))).collect();
    if !custom.is_empty() && tree.schema.pages.has("l10n_state") {
        let mut states: Map<_, _> = serde_json::from_str(&old("l10n_state")).unwrap_or_default();
        states.extend(custom);
        cells.push(("l10n_state", Json::from(states).to_string().into()));
    }
    Ok(cells)
}
