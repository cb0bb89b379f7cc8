//! A profile after its conditions are evaluated.

use super::{
    charset::Charset,
    field::{Field, FieldContext},
    filter::Filter,
    kinds::{Listing, Special},
};
use crate::typo3::{ItemNeeds, MenuRules, Uid};

pub const MAX_LEVELS: usize = 32;
/// The sitemaps.org limit.
pub const MAX_SITEMAP_URLS: usize = 50_000;

#[derive(Clone, Debug, PartialEq)]
pub struct Profile {
    pub type_num: Option<i64>,
    pub headers: Vec<Header>,
    pub status: Option<u16>,
    /// The profile applies to this page and those below it.
    pub scope: Option<Uid>,
    pub start: Option<Uid>,
    /// The level in the requested page's rootline at which the menu starts.
    pub entry_level: Option<i64>,
    pub special: Special,
    pub rules: MenuRules,
    /// `extraHeaders`, written as it is before the document.
    pub prolog: String,
    pub charset: Charset,
    pub root_name: Option<String>,
    pub root_attributes: Vec<(String, String)>,
    pub link_prefix: String,
    pub link_style: LinkStyle,
    pub max_age: u32,
    pub indent: usize,
    pub levels: Vec<Level>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LinkStyle {
    Classic,
    Site,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Level {
    pub element: Element,
    pub tags: Vec<Tag>,
    /// On the last level: it also applies to all deeper ones.
    pub is_recursive: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Tag {
    pub element: Element,
    pub is_before: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Element {
    pub name: String,
    pub filter: Option<Filter>,
    pub attributes: Vec<(String, Content)>,
    pub texts: Vec<Content>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Content {
    pub source: Source,
    pub has_plain_ampersand: bool,
    /// An attribute that is left out when its value is empty.
    pub is_required: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Source {
    Value(String),
    /// The first that is not empty.
    Fields(Vec<Field>),
    Link {
        type_num: Option<i64>,
    },
}

impl Default for Profile {
    fn default() -> Self {
        Self {
            type_num: None,
            headers: Vec::new(),
            status: None,
            scope: None,
            start: None,
            entry_level: None,
            special: Special::default(),
            rules: MenuRules::new(true),
            prolog: String::new(),
            charset: Charset::default(),
            root_name: None,
            root_attributes: Vec::new(),
            link_prefix: String::new(),
            link_style: LinkStyle::Classic,
            max_age: 0,
            indent: 0,
            levels: Vec::new(),
        }
    }
}

impl Profile {
    /// How deep the menu goes.
    pub fn depth(&self) -> usize {
        match self.levels.last() {
            Some(_) if self.is_flat() => 1,
            Some(last) if last.is_recursive => usize::MAX,
            _ => self.levels.len(),
        }
    }

    /// Whether its kind of menu has only one level.
    pub fn is_flat(&self) -> bool {
        matches!(&self.special.listing, Listing::Menu(selector) if selector.is_flat())
    }

    pub fn urls_per_sitemap(&self) -> usize {
        self.rules.max_items.unwrap_or(MAX_SITEMAP_URLS)
    }

    /// The level of the pages at a depth, counted from 0.
    pub fn level(&self, depth: usize) -> Option<&Level> {
        self.levels.get(depth).or(self.levels.last().filter(|last| last.is_recursive))
    }

    pub fn elements(&self) -> impl Iterator<Item = &Element> {
        self.levels.iter().flat_map(|level| {
            std::iter::once(&level.element).chain(level.tags.iter().map(|tag| &tag.element))
        })
    }

    /// What elements show or test, some more than once.
    pub fn fields(&self) -> impl Iterator<Item = &Field> {
        let shown = self.elements().flat_map(Element::contents).flat_map(|content| match &content.source {
            Source::Fields(fields) => fields.as_slice(),
            _ => &[],
        });
        let tested = self
            .elements()
            .filter_map(|element| element.filter.as_ref())
            .flat_map(|filter| filter.0.iter().flatten());
        shown.chain(tested.map(|comparison| &comparison.field))
    }

    pub fn item_needs(&self) -> ItemNeeds {
        let reads = |wanted: &[Field]| self.fields().any(|field| wanted.contains(field));
        ItemNeeds {
            site_link: self.has_site_links(),
            state: reads(&[Field::Active, Field::Current]),
            has_children: reads(&[Field::HasChildren]),
            image: reads(&[Field::Image]),
        }
    }

    /// Whether pages need their real URLs.
    pub fn has_site_links(&self) -> bool {
        let has_link = |element: &Element| {
            element.contents().any(|content| matches!(content.source, Source::Link { .. }))
        };
        self.special.is_sitemap() || (self.link_style == LinkStyle::Site && self.elements().any(has_link))
    }
}

impl Element {
    pub fn contents(&self) -> impl Iterator<Item = &Content> {
        self.attributes.iter().map(|(_, content)| content).chain(&self.texts)
    }

    pub fn is_for(&self, context: &FieldContext<'_>) -> bool {
        self.filter.as_ref().is_none_or(|filter| filter.matches(context))
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Header {
    pub name: String,
    pub value: String,
}
