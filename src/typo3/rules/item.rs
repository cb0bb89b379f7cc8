//! A page at its place in a menu.

use std::sync::Arc;

use super::{links::PageLink, page::Page};
use crate::typo3::sites::Language;

/// A menu is a list of these in document order.
#[derive(Debug)]
pub struct MenuItem {
    pub page: Page,
    pub language: Language,
    /// Counted from 0.
    pub depth: usize,
    /// `None` unless the kind of menu has set it, or the profile needs it.
    pub state: Option<ItemState>,
    pub has_children: bool,
    /// False for a language that the page is not translated to.
    pub is_available: bool,
    pub link: Option<Box<PageLink>>,
    /// Boxed, since most items have none.
    pub details: Option<Box<ItemDetails>>,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct ItemState {
    pub is_active: bool,
    pub is_current: bool,
}

#[derive(Debug, Default)]
pub struct ItemDetails {
    /// Such as `prev` or `next`.
    pub relation: &'static str,
    /// Columns in lower case, with the texts that replace the page's own.
    pub overrides: Arc<[(String, String)]>,
    /// The language of the link, if that is not the item's.
    pub link_language: Option<Language>,
    /// The URL of the first image.
    pub image: String,
}

impl MenuItem {
    pub fn new(page: Page, language: &Language) -> Self {
        Self {
            page,
            language: language.clone(),
            depth: 0,
            state: None,
            has_children: false,
            is_available: true,
            link: None,
            details: None,
        }
    }
}
