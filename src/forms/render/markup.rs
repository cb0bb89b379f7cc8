//! HTML or XML that is safe to send. Text becomes markup only by being escaped.

use std::ops::Add;

use quick_xml::escape::escape;

#[derive(Clone, Debug, Default)]
pub struct Markup(String);

impl Markup {
    pub fn text(text: &str) -> Self {
        Self(escape(text).into_owned())
    }

    /// Keeps the line breaks visible in HTML.
    pub fn lines(text: &str) -> Self {
        Self(escape(text).replace('\n', "<br>"))
    }

    /// For trusted markup from the gateway or a form's author, and for plain-text documents. Never for an
    /// answer in HTML or XML.
    pub fn raw(markup: impl Into<String>) -> Self {
        Self(markup.into())
    }

    pub fn join(parts: impl IntoIterator<Item = Self>, separator: &'static str) -> Self {
        Self(parts.into_iter().map(|part| part.0).collect::<Vec<_>>().join(separator))
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }

    pub fn into_string(self) -> String {
        self.0
    }
}

impl Add for Markup {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0 + &other.0)
    }
}

impl FromIterator<Markup> for Markup {
    fn from_iter<I: IntoIterator<Item = Self>>(parts: I) -> Self {
        Self(parts.into_iter().map(|part| part.0).collect())
    }
}
