//! One HTML or XML element. Attributes and text are always escaped.

use std::fmt::Display;

use crate::forms::code::escape;

pub struct HtmlTag {
    name: &'static str,
    start: String,
}

pub fn tag(name: &'static str) -> HtmlTag {
    HtmlTag { name, start: format!("<{name}") }
}

impl HtmlTag {
    pub fn attr(mut self, name: &str, value: impl Display) -> Self {
        self.start += &format!(" {name}=\"{}\"", escape(&value.to_string()));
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

    pub fn void(self) -> String {
        self.start + ">"
    }

    pub fn text(self, text: &str) -> String {
        self.html(escape(text))
    }

    /// Text whose line breaks show.
    pub fn lines(self, text: &str) -> String {
        self.html(escape(text.trim_end()).replace('\n', "<br>"))
    }

    pub fn html(self, markup: impl Display) -> String {
        format!("{}>{markup}</{}>", self.start, self.name)
    }

    pub fn children(self, parts: impl IntoIterator<Item = String>) -> String {
        self.html(parts.into_iter().collect::<String>())
    }
}
