//! The route enhancer `PageType`: suffixes such as `.html`.

use std::borrow::Cow;

use crate::typo3::data::Uid;

/// The page type of EXT:seo's sitemap.
const SITEMAP_TYPE: i64 = 1_533_906_435;

/// All enhancers of a site, in their order.
#[derive(Debug)]
pub struct PageTypes(pub Vec<PageTypeEnhancer>);

#[derive(Debug)]
pub struct PageTypeEnhancer {
    pub default: String,
    /// The root page's name in a URL, since a suffix needs a name before it.
    pub index: String,
    pub by_type: Vec<(String, i64)>,
    /// Empty for all.
    pub pages: Vec<Uid>,
}

pub struct DecoratedSlug<'a> {
    pub path: Cow<'a, str>,
    /// If not, a type stays a query parameter.
    pub names_type: bool,
}

impl PageTypes {
    /// Each enhancer adds its suffix to the result of the one before.
    pub fn decorate<'a>(&self, slug: &'a str, page: Uid, type_num: Option<i64>) -> DecoratedSlug<'a> {
        let mut decorated = DecoratedSlug { path: slug.into(), names_type: false };
        for enhancer in self.0.iter().filter(|enhancer| enhancer.applies_to(page)) {
            let suffix = match type_num {
                // An entry for 0 in the map only resolves incoming URLs.
                None => Some(enhancer.default.as_str()),
                Some(number) => enhancer.suffixes_of(number).next(),
            };
            if let Some(suffix) = suffix {
                decorated =
                    DecoratedSlug { path: enhancer.append(&decorated.path, suffix).into(), names_type: true };
            }
        }
        decorated
    }

    /// The slugs that a path to an ordinary page can stand for, the path itself first.
    pub fn slugs<'a>(&self, path: &'a str) -> Vec<&'a str> {
        let mut slugs = vec![path];
        for enhancer in self.0.iter().rev() {
            for suffix in enhancer.suffixes_of(0).chain([enhancer.default.as_str()]) {
                for path in slugs.clone() {
                    let Some(slug) = path.strip_suffix(suffix.trim_end_matches('/')) else { continue };
                    let slug = if slug == enhancer.index { "" } else { slug.trim_end_matches('/') };
                    if !slugs.contains(&slug) {
                        slugs.push(slug);
                    }
                }
            }
        }
        slugs
    }

    /// The type that a path without a slug asks for, such as `sitemap.xml`.
    pub fn type_at_root(&self, path: &str, root_page: Uid) -> Option<i64> {
        let mut enhancers = self.0.iter().filter(|enhancer| enhancer.applies_to(root_page));
        let mapped = enhancers.find_map(|enhancer| {
            let is_path = |suffix: &str| {
                [suffix, &enhancer.append("", suffix)].iter().any(|own| own.trim_matches('/') == path)
            };
            enhancer.by_type.iter().find(|(suffix, number)| *number != 0 && is_path(suffix))
        });
        mapped.map(|(_, number)| *number).or((path == "sitemap.xml").then_some(SITEMAP_TYPE))
    }
}

impl PageTypeEnhancer {
    fn applies_to(&self, page: Uid) -> bool {
        self.pages.is_empty() || self.pages.contains(&page)
    }

    fn suffixes_of(&self, type_num: i64) -> impl Iterator<Item = &str> {
        self.by_type.iter().filter(move |(_, number)| *number == type_num).map(|(suffix, _)| suffix.as_str())
    }

    fn append(&self, slug: &str, suffix: &str) -> String {
        match (slug.trim_end_matches('/'), suffix.starts_with(['.', '-', '_', '/'])) {
            ("", true) => format!("{}{suffix}", self.index),
            (slug, false) if !suffix.is_empty() => format!("{slug}/{suffix}"),
            (slug, _) => format!("{slug}{suffix}"),
        }
    }
}
