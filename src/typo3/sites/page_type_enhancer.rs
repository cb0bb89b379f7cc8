//! The route enhancer `PageType`: suffixes such as `.html`.

use crate::typo3::data::Uid;

#[derive(Debug)]
pub struct PageTypeEnhancer {
    pub default: String,
    /// The root page's name in a URL, since a suffix needs a name before it.
    pub index: String,
    pub by_type: Vec<(String, i64)>,
    /// Empty for all.
    pub pages: Vec<Uid>,
}

impl PageTypeEnhancer {
    /// `None` if the type has no suffix, and so stays a query parameter.
    pub fn decorate(&self, slug: &str, page: Uid, type_num: Option<i64>) -> Option<String> {
        if !self.pages.is_empty() && !self.pages.contains(&page) {
            return None;
        }
        let mapped = self
            .by_type
            .iter()
            .find(|(_, number)| *number == type_num.unwrap_or(0))
            .map(|(suffix, _)| suffix);
        let suffix = mapped.or(type_num.is_none().then_some(&self.default))?;
        Some(match (slug.trim_end_matches('/'), suffix.starts_with(['.', '-', '_', '/'])) {
            ("", true) => format!("{}{suffix}", self.index),
            (slug, false) if !suffix.is_empty() => format!("{slug}/{suffix}"),
            (slug, _) => format!("{slug}{suffix}"),
        })
    }

    /// The slug of a path that ends in the ordinary suffix.
    pub fn strip<'a>(&self, path: &'a str) -> Option<&'a str> {
        let mapped = self.by_type.iter().find(|(_, number)| *number == 0).map(|(suffix, _)| suffix);
        let slug = path.strip_suffix(mapped.unwrap_or(&self.default).trim_end_matches('/'))?;
        Some(if slug == self.index { "" } else { slug })
    }
}
