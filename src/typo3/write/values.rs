//! What a caller may set on a page, and whether it fits.

use std::sync::Arc;

use xxhash_rust::xxh3::Xxh3;

use super::slug;
use crate::{
    db::{self, Value},
    error::UserError,
    typo3::{
        data::{Projection, Row, Uid, doktype, stored_text},
        rules::{AbsenceReason, PageTree, visibility},
    },
};

/// What a write reads of each row. A page's version covers the same.
pub const EDITED_COLUMNS: [&str; 25] = [
    "pid",
    "deleted",
    "tstamp",
    "sorting",
    "title",
    "nav_title",
    "subtitle",
    "description",
    "slug",
    "doktype",
    "hidden",
    "nav_hide",
    "starttime",
    "endtime",
    "extendtosubpages",
    "shortcut",
    "shortcut_mode",
    "mount_pid",
    "mount_pid_ol",
    "url",
    "urltype",
    "link",
    "l10n_state",
    "perms_userid",
    "perms_groupid",
];

/// Translations always copy these from their page.
pub const COPIED: [&str; 3] = ["extendtosubpages", "mount_pid", "mount_pid_ol"];
/// A translation follows its page in these unless its `l10n_state` says `custom`.
pub const SYNCHRONIZED: [&str; 8] =
    ["doktype", "nav_hide", "starttime", "endtime", "shortcut", "shortcut_mode", "url", "link"];

#[derive(Clone, Debug)]
pub struct PageValue {
    /// The input that it came from, for errors.
    pub field: &'static str,
    pub column: &'static str,
    pub value: Value,
}

pub type PageValues = Vec<PageValue>;
/// Columns with their new values.
pub type Cells = Vec<(&'static str, Value)>;

/// Changes whenever the page does. A shift of `sorting` to make room for another page is no change.
pub fn version_of(row: &Row, projection: &Projection) -> String {
    let mut hasher = Xxh3::new();
    for column in EDITED_COLUMNS.into_iter().filter(|column| *column != "sorting") {
        hasher.update(projection.value(row, column).text().as_bytes());
        hasher.update(&[0xFF]);
    }
    format!("{:016x}", hasher.digest())
}

pub fn is_synchronized(translation: &Row, column: &str, projection: &Projection) -> bool {
    let states: serde_json::Value =
        serde_json::from_str(&projection.value(translation, "l10n_state").text()).unwrap_or_default();
    COPIED.contains(&column) || (SYNCHRONIZED.contains(&column) && states[column] != "custom")
}

/// The values as this database stores them.
pub fn checked(tree: &PageTree<'_>, values: &PageValues) -> Result<Cells, UserError> {
    let mut cells = Vec::new();
    for PageValue { field, column, value } in values {
        let invalid = |message: String| UserError::invalid(field, message);
        let column = if *column == "url" { tree.schema.link_column() } else { *column };
        let Some(described) = tree.schema.pages.column(column) else {
            return Err(invalid(format!(
                "`{field}` cannot be set: the table `pages` has no column `{column}`"
            )));
        };
        let value = match (column, value) {
            ("slug", Value::Text(text)) if text.trim().is_empty() => {
                return Err(invalid("a slug cannot be empty; that of a site's root is `/`".into()));
            }
            ("slug", Value::Text(text)) => slug::of_path(text).into(),
            (_, Value::Text(text)) => text.trim().into(),
            _ => value.clone(),
        };
        let text = value.text();
        let number = value.int();
        let max = described.max_characters().unwrap_or(u16::MAX.into());
        match column {
            "title" if text.is_empty() => return Err(invalid("a page needs a title".into())),
            _ if text.chars().count() > max => {
                return Err(invalid(format!(
                    "`{field}` is longer than the {max} characters that its column allows"
                )));
            }
            // MySQL 8 would reject it too, but without saying for which column.
            _ if described.can_encode(&stored_text(&text, tree.settings.utf8_in_latin1)) == Some(false) => {
                let set = described.character_set.as_deref().unwrap_or_default();
                return Err(invalid(format!(
                    "`{field}` has a character that its column's character set {set} lacks"
                )));
            }
            _ if described.is_integer() && number < 0 => {
                return Err(invalid(format!("`{field}` cannot be negative")));
            }
            "doktype" if number < doktype::STANDARD => return Err(invalid("a doktype starts at 1".into())),
            "shortcut" | "mount_pid" if number != 0 => drop(live_page(tree, number, field)?),
            // Up to TYPO3 8 the scheme has a column of its own; 0 says that `url` is complete.
            "url" if tree.schema.version <= 8 => cells.push(("urltype", 0.into())),
            _ => {}
        }
        cells.push((column, value.clone()));
    }
    Ok(cells)
}

/// A user error for a value that the server rejected, without the server's message.
pub fn rejected_value(error: &db::Error, values: &PageValues) -> UserError {
    let is_named = |column: &str| {
        ['`', '\''].iter().any(|quote| error.message.contains(&format!("{quote}{column}{quote}")))
    };
    // A slug that was not given is made from the title.
    let field = values.iter().find(|it| is_named(it.column)).map_or("title", |it| it.field);
    UserError::invalid(field, format!("`{field}` does not fit its column's size or character set"))
}

pub fn live_page<'a>(tree: &PageTree<'a>, uid: Uid, field: &str) -> Result<&'a Arc<Row>, UserError> {
    let row = tree.row(uid).ok_or(AbsenceReason::Missing);
    row.and_then(|row| visibility::check_live(row).map(|()| row))
        .map_err(|reason| UserError::not_found(field, reason.of(uid).to_string()))
}
