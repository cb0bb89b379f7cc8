//! The fields of the schema that affect what is read, or what a response costs.

use crate::typo3::{EDITED_COLUMNS, Lookup};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PageField {
    Parent,
    Children,
    Subpages,
    Rootline,
    Translations,
    ShortcutTarget,
    MountedPage,
    Title,
    NavTitle,
    Subtitle,
    Slug,
    Url,
    Version,
    Field,
    Languages,
    PageInfo,
    PageBySlug,
    PageByUrl,
    Pages,
    Sites,
    Records,
    Redirect,
}

const NAMES: [(&str, PageField); 22] = [
    ("parent", PageField::Parent),
    ("children", PageField::Children),
    ("subpages", PageField::Subpages),
    ("rootline", PageField::Rootline),
    ("translations", PageField::Translations),
    ("shortcutTarget", PageField::ShortcutTarget),
    ("mountedPage", PageField::MountedPage),
    ("title", PageField::Title),
    ("navTitle", PageField::NavTitle),
    ("subtitle", PageField::Subtitle),
    ("slug", PageField::Slug),
    ("url", PageField::Url),
    ("version", PageField::Version),
    ("field", PageField::Field),
    ("languages", PageField::Languages),
    ("pageInfo", PageField::PageInfo),
    ("pageBySlug", PageField::PageBySlug),
    ("pageByUrl", PageField::PageByUrl),
    ("pages", PageField::Pages),
    ("sites", PageField::Sites),
    ("records", PageField::Records),
    ("redirect", PageField::Redirect),
];

impl PageField {
    pub fn parse(name: &str) -> Option<Self> {
        NAMES.iter().find(|(known, _)| *known == name).map(|(_, field)| *field)
    }

    /// Whether it leads to other pages, which are then counted themselves.
    pub fn is_relation(self) -> bool {
        use PageField::*;
        matches!(self, Parent | Children | Subpages | Rootline | Translations | ShortcutTarget | MountedPage)
    }

    /// What it reads of `pages`, besides the columns that the visibility rules need.
    pub fn columns(self) -> Vec<&'static str> {
        match self {
            Self::Title => vec!["title"],
            Self::NavTitle => vec!["nav_title"],
            Self::Subtitle => vec!["subtitle"],
            Self::Slug | Self::PageBySlug | Self::PageByUrl => vec!["slug"],
            Self::Pages => [&Lookup::SEARCHED_COLUMNS[..], &["no_search"]].concat(),
            Self::Version | Self::Records => EDITED_COLUMNS.into(),
            _ => Vec::new(),
        }
    }

    pub fn needs_all_languages(self) -> bool {
        matches!(self, Self::Translations | Self::PageByUrl | Self::Sites | Self::Records | Self::Redirect)
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_name_is_a_field_of_the_schema() {
        let sdl = include_str!("../../schema/schema.graphql");
        for (name, _) in super::NAMES {
            assert!(sdl.contains(&format!("\n  {name}:")) || sdl.contains(&format!("\n  {name}(")), "{name}");
        }
    }
}
