//! What `field` and `condition` can read of a page.

use std::{borrow::Cow, fmt};

use crate::{
    db::Value,
    text::{Diagnostic, Position, excerpt},
    typo3::{Page, Projection, Uid},
};

const STATES: [(&str, Field); 3] =
    [("@active", Field::Active), ("@current", Field::Current), ("@level", Field::Level)];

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
}

/// A page at its position in a menu.
pub struct FieldContext<'a> {
    pub page: &'a Page,
    pub depth: usize,
    pub projection: &'a Projection,
    /// From the site's root to the requested page.
    pub rootline: &'a [Uid],
}

impl Field {
    pub fn parse(name: &str, position: Position) -> Result<Self, Diagnostic> {
        match STATES.iter().find(|(state, _)| *state == name) {
            Some((_, state)) => Ok(state.clone()),
            None if !name.is_empty() && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_') => {
                Ok(Self::Column(name.to_ascii_lowercase()))
            }
            None => {
                Err(Diagnostic::error(position, format!("`{}` is not the name of a column", excerpt(name)))
                    .hint("write a column of `pages`, or `@active`, `@current` or `@level`")
                    .suggest(name, STATES.iter().map(|(state, _)| *state)))
            }
        }
    }

    /// Passes the field's text to `with`, so that a number needs no allocation.
    pub fn with_text<T>(&self, context: &FieldContext<'_>, with: impl FnOnce(&str) -> T) -> T {
        let is = |uid: &Uid| *uid == context.page.uid() || *uid == context.page.menu_uid();
        let value = match self {
            Self::Column(name) => Cow::Borrowed(context.page.value(context.projection, name)),
            Self::Active => Cow::Owned(context.rootline.iter().any(is).into()),
            Self::Current => Cow::Owned(context.rootline.last().is_some_and(is).into()),
            Self::Level => Cow::Owned(Value::Int(context.depth as i64 + 1)),
        };
        match &*value {
            Value::Int(number) => with(itoa::Buffer::new().format(*number)),
            other => with(&other.text()),
        }
    }
}

impl fmt::Display for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Column(name) => f.write_str(name),
            state => {
                f.write_str(STATES.iter().find(|(_, field)| field == state).map_or("", |(name, _)| name))
            }
        }
    }
}
