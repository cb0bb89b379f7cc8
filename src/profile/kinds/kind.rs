//! What a kind of menu provides.

use std::{fmt::Debug, sync::Arc};

use super::options::KindOptions;
use crate::typo3::{Absence, MenuBuilder, MenuItem, Page, Uid};

#[derive(Debug)]
pub struct Kind {
    /// The value of `special`.
    pub name: &'static str,
    pub description: &'static str,
    /// The options below `special`, each with a line of help.
    pub options: &'static [(&'static str, &'static str)],
    pub(super) read: fn(&mut KindOptions<'_, '_>) -> Listing,
}

#[derive(Clone, Debug)]
pub enum Listing {
    Menu(Arc<dyn Selector>),
    Sitemap { has_x_default: bool },
}

pub trait Selector: Debug + Send + Sync {
    /// The first level. An error answers the request like a missing page.
    fn select(&self, context: &KindContext<'_>) -> Result<Vec<MenuItem>, Absence>;

    /// The columns of `pages` that `select` reads, in lower case.
    fn columns(&self) -> Vec<&str> {
        Vec::new()
    }

    /// Whether the menu describes the requested page itself, and so has only one level.
    fn is_flat(&self) -> bool {
        false
    }

    fn needs_all_languages(&self) -> bool {
        false
    }
}

pub struct KindContext<'a> {
    pub menu: &'a MenuBuilder<'a>,
    /// `startPID`.
    pub start: Option<Uid>,
    /// `entryLevel`.
    pub entry_level: Option<i64>,
}

impl<'a> KindContext<'a> {
    /// An index into the requested page's rootline. A negative level counts from its end.
    pub fn rootline_index(&self, level: i64) -> usize {
        let length = self.menu.requested.rootline.len() as i64;
        usize::try_from(if level < 0 { length + level } else { level }).unwrap_or(0)
    }

    pub fn page_at_level(&self, level: i64) -> Option<&'a Page> {
        self.menu.requested.rootline.get(self.rootline_index(level))
    }
}
