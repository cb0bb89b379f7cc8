//! The `base` of a site or a language, and its variants.

use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};

use super::origin::Origin;
use crate::{
    clock,
    typoscript::condition::{Condition, Environment, Value},
};

const NOT_IN_URLS: &AsciiSet = &CONTROLS.add(b' ');

#[derive(Clone, Debug, PartialEq)]
pub struct Base {
    /// Empty for a bare host, which takes the request's.
    scheme: String,
    /// Empty for a path.
    pub host: String,
    /// Starts and ends with a slash.
    pub path: String,
}

#[derive(Debug)]
pub struct BaseVariants {
    pub default: Base,
    pub variants: Vec<(Condition, Base)>,
    pub application_context: String,
}

impl Base {
    /// A full URL, a bare host or a path.
    pub fn parse(text: &str) -> Self {
        let text = text.trim();
        let (scheme, rest) =
            match text.split_once("//").filter(|(scheme, _)| scheme.is_empty() || scheme.ends_with(':')) {
                Some((scheme, rest)) => (scheme.trim_end_matches(':'), Some(rest)),
                None => ("", Some(text).filter(|text| !text.starts_with('/') && text.contains('.'))),
            };
        let (host, path) = rest.map_or(("", text), |rest| rest.split_once('/').unwrap_or((rest, "")));
        let path = utf8_percent_encode(path.trim_matches('/'), NOT_IN_URLS).to_string();
        let path = if path.is_empty() { "/".into() } else { format!("/{path}/") };
        Self { scheme: scheme.to_ascii_lowercase(), host: host.to_lowercase(), path }
    }

    /// A language's base without a host goes below its site's.
    pub fn below(&self, site: &Base) -> Base {
        if self.host.is_empty() {
            Base { path: format!("{}{}", site.path, &self.path[1..]), ..site.clone() }
        } else {
            self.clone()
        }
    }

    pub fn is_on(&self, origin: &Origin) -> bool {
        !self.host.is_empty() && (self.host == *origin.host || self.host == origin.host_without_port())
    }

    pub fn print(&self, origin: &Origin) -> String {
        let scheme = if self.scheme.is_empty() { origin.scheme() } else { &self.scheme };
        if self.host.is_empty() {
            self.path.clone()
        } else {
            format!("{scheme}://{}{}", self.host, self.path)
        }
    }
}

impl BaseVariants {
    pub fn at(&self, origin: &Origin) -> &Base {
        let environment = BaseContext { application_context: &self.application_context, origin };
        self.variants
            .iter()
            .find(|(condition, _)| condition.is_true(&environment))
            .map_or(&self.default, |(_, base)| base)
    }
}

struct BaseContext<'a> {
    application_context: &'a str,
    origin: &'a Origin,
}

impl Environment for BaseContext<'_> {
    fn variable(&self, name: &str) -> Value {
        match name {
            "applicationContext" => self.application_context.into(),
            "getenv" => Value::map([("HTTP_HOST", (*self.origin.host).into())]),
            _ => Value::Null,
        }
    }

    fn now(&self) -> i64 {
        clock::now()
    }
}
