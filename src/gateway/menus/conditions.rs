//! What a profile's conditions can know about a request.

use indexmap::IndexMap;

use super::request::MenuRequest;
use crate::{
    gateway::profiles::ProfileSelector,
    typo3::{Page, PageTree, ResolvedPage},
    typoscript::condition::{Environment, Value},
};

/// PHP's `max_input_nesting_level`.
const MAX_PARAMETER_DEPTH: usize = 64;

pub struct ConditionContext<'a> {
    pub tree: &'a PageTree<'a>,
    pub request: &'a MenuRequest,
    pub page: &'a ResolvedPage,
    pub type_num: Option<i64>,
}

impl Environment for ConditionContext<'_> {
    fn variable(&self, name: &str) -> Value {
        let origin = &self.request.origin;
        let site = self.page.site.as_deref();
        match name {
            "page" => self.record(&self.page.page),
            "tree" => self.rootline(),
            "request" => self.request(),
            "getenv" => Value::map([("HTTP_HOST", (*origin.host).into())]),
            "getTSFE" => Value::map([
                ("id", self.page.page.uid().into()),
                ("type", self.type_num().into()),
                ("page", self.record(&self.page.page)),
            ]),
            "site" => site.map_or(Value::Null, |site| {
                Value::map([
                    ("identifier", site.identifier.as_str().into()),
                    ("rootPageId", site.root_page.into()),
                    ("base", site.root_base(origin).into()),
                ])
            }),
            "siteLanguage" => self.language(),
            "applicationContext" => self.tree.settings.application_context.as_str().into(),
            _ => Value::Null,
        }
    }

    fn now(&self) -> i64 {
        self.tree.now()
    }

    fn groups(&self) -> &[i64] {
        &self.tree.groups
    }
}

impl ConditionContext<'_> {
    fn type_num(&self) -> i64 {
        match self.request.selector {
            ProfileSelector::Type(number) => number,
            ProfileSelector::Name(_) => self.type_num.unwrap_or(0),
        }
    }

    fn record(&self, page: &Page) -> Value {
        let columns = self.tree.projection().values(page.content_row()).map(|(name, value)| {
            let name = self.tree.schema.pages.column(name).map_or(name, |column| &column.name);
            match value {
                crate::db::Value::Null => (name, Value::Null),
                crate::db::Value::Int(number) => (name, (*number).into()),
                text => (name, text.text().into_owned().into()),
            }
        });
        Value::map(columns.chain([("uid", page.uid().into()), ("pid", page.row.pid.into())]))
    }

    fn rootline(&self) -> Value {
        let rows = &self.page.rootline;
        let records = rows.iter().map(|page| self.record(page));
        let uids = || rows.iter().map(Page::uid);
        Value::map([
            ("level", (rows.len() as i64 - 1).into()),
            ("rootLine", Value::list(records)),
            ("rootLineIds", Value::list(uids())),
            ("rootLineParentIds", Value::list(uids().take(rows.len().saturating_sub(1)))),
        ])
    }

    fn request(&self) -> Value {
        let origin = &self.request.origin;
        let mut parameters = Parameter::default();
        for (key, value) in self.request.parameters() {
            let keys: Vec<_> =
                key.split('[').map(|key| key.trim_end_matches(']')).take(MAX_PARAMETER_DEPTH).collect();
            parameters.insert(&keys, &value);
        }
        let parameters = Value::from(parameters);
        let arguments = Value::map([
            ("getPageType", self.type_num().to_string().into()),
            ("getPageId", self.page.page.uid().into()),
            ("get", parameters.clone()),
        ]);
        let normalized = Value::map([
            ("getHttpHost", (*origin.host).into()),
            ("getRequestHostOnly", origin.host_without_port().into()),
            ("getRequestHost", origin.url().into()),
            ("isHttps", origin.is_https.into()),
        ]);
        Value::map([
            ("getQueryParams", parameters),
            ("getPageArguments", arguments),
            ("getNormalizedParams", normalized),
        ])
    }

    fn language(&self) -> Value {
        let id = self.page.language.id;
        let Some((site, language)) =
            self.page.site.as_ref().and_then(|site| Some((site, site.language(id)?)))
        else {
            return Value::map([("languageId", id.into())]);
        };
        Value::map([
            ("languageId", id.into()),
            ("title", language.title.as_str().into()),
            ("locale", language.locale.as_str().into()),
            ("hreflang", (*language.hreflang).into()),
            ("twoLetterIsoCode", language.locale.split(['_', '-', '.']).next().unwrap_or_default().into()),
            ("base", site.base(id, &self.request.origin).unwrap_or_default().into()),
        ])
    }
}

/// A query parameter's text, or else the parameters below it.
#[derive(Default)]
struct Parameter {
    text: Option<String>,
    below: IndexMap<String, Parameter>,
}

impl Parameter {
    /// Inserts `a[b][]=text` as PHP does.
    fn insert(&mut self, keys: &[&str], text: &str) {
        let Some((key, rest)) = keys.split_first() else {
            return *self = Self { text: Some(text.to_owned()), below: IndexMap::new() };
        };
        let key = if key.is_empty() { self.below.len().to_string() } else { (*key).to_owned() };
        self.text = None;
        self.below.entry(key).or_default().insert(rest, text);
    }
}

impl From<Parameter> for Value {
    fn from(Parameter { text, below }: Parameter) -> Self {
        let entries = below.into_iter().map(|(key, parameter)| (key, parameter.into()));
        text.map_or_else(|| Value::Array(entries.collect()), Value::Text)
    }
}
