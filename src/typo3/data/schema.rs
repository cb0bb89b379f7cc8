//! The schema of a TYPO3 database, detected from its columns. An upgraded database keeps its old
//! columns, so only the newest one present counts.

use crate::db::{self, Connection, Dialect, ErrorKind, Sql, Table};

const OVERLAY_TABLE: &str = "pages_language_overlay";

/// Every version has these. If a grant hid one of them, invisible pages would appear.
const ACCESS_COLUMNS: [&str; 8] =
    ["deleted", "hidden", "starttime", "endtime", "fe_group", "extendToSubpages", "doktype", "t3ver_wsid"];

/// The columns that a site shows its visitors anyway.
const PUBLIC_COLUMNS: [&str; 31] = [
    "uid",
    "pid",
    "sorting",
    "doktype",
    "title",
    "subtitle",
    "nav_title",
    "nav_hide",
    "slug",
    "alias",
    "target",
    "abstract",
    "description",
    "keywords",
    "author",
    "layout",
    "lastupdated",
    "newuntil",
    "sys_lastchanged",
    "is_siteroot",
    "no_search",
    "no_index",
    "no_follow",
    "seo_title",
    "og_title",
    "og_description",
    "twitter_title",
    "twitter_description",
    "twitter_card",
    "sitemap_changefreq",
    "sitemap_priority",
];

pub fn is_public_column(name: &str) -> bool {
    PUBLIC_COLUMNS.iter().any(|public| public.eq_ignore_ascii_case(name))
}

#[derive(Debug, PartialEq)]
pub struct Schema {
    pub pages: Table,
    /// Up to TYPO3 8, the table of translations.
    pub overlay: Option<Table>,
    /// The major version whose rules apply: 4, 8, 13 or 14 unless overridden.
    pub version: u8,
    /// Whether MySQL can use TYPO3's index `parent` on `pages`.
    pub has_parent_index: bool,
    /// Whether the server uses that index and the primary key together for an `OR`. Only MariaDB does reliably.
    pub merges_indexes: bool,
}

impl Schema {
    pub async fn detect(connection: &mut Connection, version: Option<u8>) -> db::Result<Self> {
        let pages = match Table::describe(connection, "pages").await {
            Ok(Some(pages)) if ["uid", "pid", "title"].iter().all(|name| pages.has(name)) => Ok(pages),
            Ok(Some(_)) => Err("its table `pages` lacks `uid`, `pid` or `title`, so it is not TYPO3's"),
            Ok(None) => Err("it has no table `pages`, so it is not a TYPO3 database"),
            Err(error) if error.kind == ErrorKind::Denied => {
                Err("this user lacks SELECT on the table `pages`")
            }
            Err(error) => return Err(error),
        };
        let pages = pages.map_err(|cause| connection.error(ErrorKind::Misconfigured, cause))?;
        if let Some(column) = ACCESS_COLUMNS.into_iter().find(|name| !pages.has(name)) {
            Table::check_fully_readable(connection, "pages").await.map_err(|error| match error.kind {
                ErrorKind::Denied => connection.error(
                    ErrorKind::Misconfigured,
                    format!("this user lacks SELECT on the column `pages.{column}`"),
                ),
                _ => error,
            })?;
        }
        let version = version.unwrap_or_else(|| match pages.has("l10n_parent") {
            true if pages.has("link") => 14,
            true => 13,
            false if pages.has("t3ver_swapmode") && !pages.has("cache_tags") => 4,
            false => 8,
        });
        let overlay = if version < 9 { Table::describe(connection, OVERLAY_TABLE).await? } else { None };
        let probe = Sql::new("SELECT COUNT(*) /*M! + 1 */ FROM pages FORCE INDEX (parent) WHERE 0");
        // `None` without the index. Only MariaDB reads the comment.
        let is_mariadb = match connection.dialect() {
            Dialect::MySql => match connection.number(&probe).await {
                Err(error) if error.kind == ErrorKind::UnknownColumn => None,
                probed => Some(probed? == 1),
            },
            Dialect::Sqlite => None,
        };
        Ok(Self {
            pages,
            overlay,
            version,
            has_parent_index: is_mariadb.is_some(),
            merges_indexes: is_mariadb == Some(true),
        })
    }

    pub fn translates_in_pages(&self) -> bool {
        self.version >= 9 && self.pages.has("l10n_parent") && self.pages.has("sys_language_uid")
    }

    pub fn has_slugs(&self) -> bool {
        self.version >= 9 && self.pages.has("slug")
    }

    /// The column that says where a page of the type "link" leads.
    pub fn link_column(&self) -> &'static str {
        if self.version >= 14 { "link" } else { "url" }
    }

    /// The columns that a page's URL is made from.
    pub fn url_columns(&self) -> &'static [&'static str] {
        match self.version {
            ..=8 => &["url", "urltype", "alias"],
            9..=13 => &["url", "slug"],
            14.. => &["link", "slug"],
        }
    }
}
