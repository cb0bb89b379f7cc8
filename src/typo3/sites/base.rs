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
    pub default: Bases,
    pub variants: Vec<(Condition, Bases)>,
    pub application_context: String,
    /// The environment variables that the conditions name, if they are set.
    pub variables: Vec<(String, String)>,
}

#[derive(Debug)]
pub struct Bases {
    /// Where TYPO3 answers.
    pub typo3: Base,
    /// `frontendBase` of the extension headless: where visitors find the pages.
    pub frontend: Option<Base>,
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

    /// This base of TYPO3, moved from below `site` to below `frontend`.
    pub fn moved(&self, site: &Base, frontend: &Base) -> Base {
        let own_path = self.path.strip_prefix(&site.path).unwrap_or(&self.path[1..]);
        // A language's `frontendBase` may contain the language's path already.
        let own_path = if frontend.path.ends_with(&format!("/{own_path}")) { "" } else { own_path };
        let scheme = if frontend.scheme.is_empty() { &self.scheme } else { &frontend.scheme };
        Base {
            scheme: scheme.clone(),
            host: frontend.host.clone(),
            path: format!("{}{own_path}", frontend.path),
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
    pub fn at(&self, origin: &Origin) -> &Bases {
        let environment = BaseContext { variants: self, origin };
        self.variants
            .iter()
            .find(|(condition, _)| condition.is_true(&environment))
            .map_or(&self.default, |(_, base)| base)
    }
}

struct BaseContext<'a> {
    variants: &'a BaseVariants,
    origin: &'a Origin,
}

impl Environment for BaseContext<'_> {
    fn variable(&self, name: &str) -> Value {
        match name {
            "applicationContext" => self.variants.application_context.as_str().into(),
            "getenv" => {
                let variables = self
                    .variants
                    .variables
                    .iter()
                    .map(|(name, value)| (name.as_str(), value.as_str().into()));
                Value::map(variables.chain([("HTTP_HOST", (*self.origin.host).into())]))
            }
            _ => Value::Null,
        }
    }

    fn now(&self) -> i64 {
        clock::now()
    }
}
