//! One HTML or XML element. Attributes and text are always escaped.

use std::fmt::Display;

use quick_xml::escape::escape;

use super::markup::Markup;
use crate::forms::locale::FormLanguage;

pub struct HtmlTag {
    name: &'static str,
    start: String,
}

pub fn tag(name: &'static str) -> HtmlTag {
    HtmlTag { name, start: format!("<{name}") }
}

impl HtmlTag {
    pub fn attr(mut self, name: &str, value: impl Display) -> Self {
        self.start += &format!(" {name}=\"{}\"", escape(value.to_string()));
        self
    }

    pub fn optional_attr(self, name: &str, value: Option<impl Display>) -> Self {
        match value {
            Some(value) => self.attr(name, value),
            None => self,
        }
    }

    pub fn flag(self, name: &str, is_set: bool) -> Self {
        self.optional_attr(name, is_set.then_some(""))
    }

    pub fn class(self, class: &str) -> Self {
        self.attr("class", class)
    }

    pub fn void(self) -> Markup {
        Markup::raw(self.start + ">")
    }

    pub fn text(self, text: &str) -> Markup {
        self.html(Markup::text(text))
    }

    /// Keeps the line breaks visible.
    pub fn lines(self, text: &str) -> Markup {
        self.html(Markup::lines(text.trim_end()))
    }

    pub fn html(self, content: Markup) -> Markup {
        Markup::raw(format!("{}>{}</{}>", self.start, content.as_str(), self.name))
    }

    pub fn children(self, parts: impl IntoIterator<Item = Markup>) -> Markup {
        self.html(parts.into_iter().collect())
    }
}

/// A whole HTML document.
pub fn html_root(language: FormLanguage, head: Markup, body: Markup) -> Markup {
    Markup::raw("<!doctype html>\n")
        + tag("html").attr("lang", language.tag()).children([head, body])
        + Markup::raw("\n")
}
