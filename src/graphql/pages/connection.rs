//! Pagination of page lists.

use async_graphql::{Object, SimpleObject};

use super::batch::PageObject;
use crate::{
    error::Result,
    graphql::scalars::{PageInfo, bad_cursor},
    typo3,
};

pub struct PageConnection {
    pub pages: Vec<PageObject>,
    pub has_previous_page: bool,
    pub has_next_page: bool,
    pub total_count: Option<usize>,
}

/// A page with its place in a list.
#[derive(SimpleObject)]
struct PageEdge {
    /// The value for `after` that continues the list behind this page.
    cursor: String,
    /// The page.
    node: PageObject,
}

/// A page's `sorting` and `uid`: a position that stays valid even if the page is removed.
pub type Cursor = (i64, i64);

pub fn cursor_position(page: &typo3::Page) -> Cursor {
    (page.row.sorting, page.uid())
}

pub fn parse_cursor(cursor: Option<&str>) -> Result<Option<Cursor>> {
    let parse = |cursor: &str| {
        cursor.split_once(':').and_then(|(sorting, uid)| sorting.parse().ok().zip(uid.parse().ok()))
    };
    cursor.map(|cursor| parse(cursor).ok_or_else(bad_cursor)).transpose()
}

fn cursor_of(page: &PageObject) -> String {
    let (sorting, uid) = cursor_position(&page.node().page);
    format!("{sorting}:{uid}")
}

/// A part of a long list of pages.
#[Object]
impl PageConnection {
    /// The pages of this part.
    async fn nodes(&self) -> &[PageObject] {
        &self.pages
    }

    /// The same pages, each with its cursor.
    async fn edges(&self) -> Vec<PageEdge> {
        self.pages.iter().map(|page| PageEdge { cursor: cursor_of(page), node: page.clone() }).collect()
    }

    /// Whether and where the list goes on.
    async fn page_info(&self) -> PageInfo {
        PageInfo {
            has_previous_page: self.has_previous_page,
            has_next_page: self.has_next_page,
            start_cursor: self.pages.first().map(cursor_of),
            end_cursor: self.pages.last().map(cursor_of),
        }
    }

    /// The length of the whole list. Null for `Query.pages`, which would have to read every page for it.
    async fn total_count(&self) -> Option<usize> {
        self.total_count
    }
}
