//! The kinds of menu that `special` can name. Each selects a menu's first level; `MenuBuilder` does the rest.
//!
//! A new kind is a file in this folder, and an entry in [`KINDS`]. The parser, the printer, GraphQL, the
//! admin page and `explain` take it from there.

mod branch_search;
mod browse;
mod categories;
mod directory;
mod keywords;
mod kind;
mod language;
mod list;
mod options;
mod rootline;
mod sitemap;
mod tree;
mod updated;

use std::sync::Arc;

pub use kind::{Kind, KindContext, Listing};
use options::KindOptions;

use super::reader::PropertyReader;
use crate::typoscript::Node;

pub static KINDS: [&Kind; 10] = [
    &tree::KIND,
    &rootline::KIND,
    &sitemap::KIND,
    &directory::KIND,
    &list::KIND,
    &browse::KIND,
    &updated::KIND,
    &keywords::KIND,
    &categories::KIND,
    &language::KIND,
];

/// The option `special` with the options below it.
#[derive(Clone, Debug)]
pub struct Special {
    pub kind: &'static Kind,
    /// As they are written, without `special.` before the name.
    pub options: Vec<(String, String)>,
    pub listing: Listing,
}

impl Special {
    pub fn is_tree(&self) -> bool {
        self.kind.name == tree::KIND.name
    }

    pub fn is_sitemap(&self) -> bool {
        matches!(self.listing, Listing::Sitemap { .. })
    }
}

impl Default for Special {
    fn default() -> Self {
        Self { kind: &tree::KIND, options: Vec::new(), listing: Listing::Menu(Arc::new(tree::Tree)) }
    }
}

impl PartialEq for Special {
    fn eq(&self, other: &Self) -> bool {
        self.kind.name == other.kind.name && self.options == other.options
    }
}

impl PropertyReader<'_> {
    pub fn special(&mut self, parameters: &Node) -> Special {
        let kind =
            self.choice(parameters, "special", &KINDS.map(|kind| (kind.name, kind))).unwrap_or(&tree::KIND);
        let mut options = KindOptions::new(self, parameters);
        let listing = (kind.read)(&mut options);
        Special { kind, options: options.finish(kind.options.iter().map(|(name, _)| *name)), listing }
    }
}
