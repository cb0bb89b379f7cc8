//! What `field` and `condition` can read of a page.

use std::{borrow::Cow, fmt};

use crate::{
    db::Value,
    text::{Diagnostic, Position, excerpt},
    typo3::{MenuItem, Projection, Site},
};

const COMPUTED: [(&str, Field); 10] = [
    ("@active", Field::Active),
    ("@current", Field::Current),
    ("@level", Field::Level),
    ("@hasChildren", Field::HasChildren),
    ("@image", Field::Image),
    ("@relation", Field::Relation),
    ("@languageId", Field::LanguageId),
    ("@languageTitle", Field::LanguageTitle),
    ("@hreflang", Field::Hreflang),
    ("@available", Field::Available),
];

#[derive(Clone, Debug, PartialEq)]
pub enum Field {
    /// In lower case.
    Column(String),
    /// 1 for the requested page and its ancestors, else 0.
    Active,
    /// 1 for the requested page, else 0.
    Current,
    /// 1 for the menu's first level, and so on.
    Level,
    /// 1 if the menu's rules would list a page below it, whatever the profile's levels.
    HasChildren,
    /// The URL of the first image in `media`.
    Image,
    /// In a browse menu, such as `next`.
    Relation,
    LanguageId,
    LanguageTitle,
    Hreflang,
    /// 0 in a language menu where the page is not translated.
    Available,
}

/// A value that is written. JSON tells numbers from texts.
pub enum Scalar<'a> {
    Number(i64),
    Text(Cow<'a, str>),
}

impl Scalar<'_> {
    /// Passes the value as text to `with`, so that a number needs no allocation.
    pub fn with_text<T>(&self, with: impl FnOnce(&str) -> T) -> T {
        match self {
            Self::Number(number) => with(itoa::Buffer::new().format(*number)),
            Self::Text(text) => with(text),
        }
    }
}

impl<'a> From<&'a str> for Scalar<'a> {
    fn from(text: &'a str) -> Self {
        Self::Text(text.into())
    }
}

/// A page at its position in a menu.
pub struct FieldContext<'a> {
    pub item: &'a MenuItem,
    pub projection: &'a Projection,
    /// The requested page's.
    pub site: Option<&'a Site>,
}

impl Field {
    pub fn parse(name: &str, position: Position) -> Result<Self, Diagnostic> {
        match COMPUTED.iter().find(|(state, _)| *state == name) {
            Some((_, state)) => Ok(state.clone()),
            None if !name.is_empty() && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_') => {
                Ok(Self::Column(name.to_ascii_lowercase()))
            }
            None => {
                Err(Diagnostic::error(position, format!("`{}` is not the name of a column", excerpt(name)))
                    .hint(format!(
                        "write a column of `pages`, or one of {}",
                        COMPUTED.map(|(name, _)| name).join(", ")
                    ))
                    .suggest(name, COMPUTED.iter().map(|(state, _)| *state)))
            }
        }
    }

    pub fn value<'a>(&self, context: &FieldContext<'a>) -> Scalar<'a> {
        let item = context.item;
        let details = item.details.as_deref();
        let flag = |is_set: bool| Scalar::Number(is_set.into());
        let language = || context.site.and_then(|site| site.language(item.language.id));
        match self {
            Self::Column(name) => {
                let replaced =
                    details.and_then(|details| details.overrides.iter().find(|(column, _)| column == name));
                match (replaced, item.page.value(context.projection, name)) {
                    (Some((_, text)), _) => text.as_str().into(),
                    (None, Value::Int(number)) => Scalar::Number(*number),
                    (None, other) => Scalar::Text(other.text()),
                }
            }
            Self::Active => flag(item.state.unwrap_or_default().is_active),
            Self::Current => flag(item.state.unwrap_or_default().is_current),
            Self::Level => Scalar::Number(item.depth as i64 + 1),
            Self::HasChildren => flag(item.has_children),
            Self::Image => details.map_or("", |details| &details.image).into(),
            Self::Relation => details.map_or("", |details| details.relation).into(),
            Self::LanguageId => Scalar::Number(item.language.id),
            Self::LanguageTitle => language().map_or("", |language| &language.title).into(),
            Self::Hreflang => language().map_or("", |language| &language.hreflang).into(),
            Self::Available => flag(item.is_available),
        }
    }
}

impl fmt::Display for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Column(name) => f.write_str(name),
            state => {
                f.write_str(COMPUTED.iter().find(|(_, field)| field == state).map_or("", |(name, _)| name))
            }
        }
    }
}
