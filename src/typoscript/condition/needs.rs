//! What a condition depends on, found without evaluating it.

use std::collections::BTreeSet;

use super::{evaluate, operator::Operator, parser::Expression, value::Value};
use crate::text::excerpt;

/// The paths that have a value here. `*` matches anything below.
const KNOWN: [&str; 34] = [
    "page.*",
    "tree.level",
    "tree.rootLine.*",
    "tree.rootLineIds.*",
    "tree.rootLineParentIds.*",
    "request.getQueryParams.*",
    "request.getPageArguments.getPageType",
    "request.getPageArguments.getPageId",
    "request.getPageArguments.get.*",
    "request.getNormalizedParams.getHttpHost",
    "request.getNormalizedParams.getRequestHostOnly",
    "request.getNormalizedParams.getRequestHost",
    "request.getNormalizedParams.isHttps",
    "getenv.HTTP_HOST",
    "getTSFE.id",
    "getTSFE.type",
    "getTSFE.page.*",
    "site.identifier",
    "site.rootPageId",
    "site.base",
    "siteLanguage.languageId",
    "siteLanguage.title",
    "siteLanguage.locale",
    "siteLanguage.hreflang",
    "siteLanguage.twoLetterIsoCode",
    "siteLanguage.base",
    "applicationContext",
    "frontend.user.*",
    "backend.user.*",
    "workspace.*",
    "loginUser.*",
    "usergroup.*",
    "like.*",
    "traverse.*",
];

/// Stands for a name that is only known when the condition is evaluated.
const COMPUTED: &str = "…";

#[derive(Clone, Debug, Default)]
pub struct Needs {
    /// Whether the result can depend on query parameters.
    pub query: bool,
    /// Whether the result can change from one minute to the next.
    pub clock: bool,
    /// Names that may be columns of `pages`, in lower case.
    pub columns: BTreeSet<String>,
    /// The environment variables that it reads. `None` where it may read none, as in a profile.
    pub variables: Option<BTreeSet<String>>,
}

impl Needs {
    /// Records what `expression` needs, or returns the name of something that cannot be known.
    pub(super) fn add(&mut self, expression: &Expression) -> Result<(), String> {
        match expression {
            Expression::Literal(_) => Ok(()),
            Expression::Array(entries) => entries.iter().try_for_each(|(_, item)| self.add(item)),
            Expression::Not(inner) => self.add(inner),
            Expression::Choice(parts) => parts.iter().try_for_each(|part| self.add(part)),
            Expression::Chain(first, rest) => {
                rest.iter().try_fold(self.add(first)?, |(), (operator, right)| match right {
                    Expression::Literal(Value::Text(pattern))
                        if *operator == Operator::Matches && evaluate::regex(pattern).is_none() =>
                    {
                        Err(excerpt(pattern))
                    }
                    _ => self.add(right),
                })
            }
            _ => {
                let path = self.path(expression)?;
                self.record(&path)
            }
        }
    }

    /// The names in a member access: `page['uid']` returns `page` and `uid`. It is empty where the
    /// access starts at a computed value.
    fn path(&mut self, expression: &Expression) -> Result<Vec<String>, String> {
        let (mut path, keys) = match expression {
            Expression::Variable(name) => (vec![name.clone()], &[][..]),
            Expression::Member(object, key) => (self.path(object)?, std::slice::from_ref(&**key)),
            Expression::Function(name, arguments) => match arguments.split_first() {
                Some((object, keys)) if name == "traverse" => (self.path(object)?, keys),
                _ => (vec![name.clone()], arguments.as_slice()),
            },
            other => return self.add(other).map(|()| Vec::new()),
        };
        for key in keys {
            self.add(key)?;
            match key {
                _ if path.is_empty() => {}
                Expression::Literal(key) => path.extend(key.text().split('/').map(str::to_owned)),
                _ => path.push(COMPUTED.into()),
            }
        }
        Ok(path)
    }

    fn record(&mut self, path: &[String]) -> Result<(), String> {
        let names: Vec<&str> = path.iter().map(String::as_str).collect();
        match names.as_slice() {
            [] => return Ok(()),
            ["date", format @ ..] if evaluate::date(&format.concat(), 0).is_some() => {
                self.clock = true;
                return Ok(());
            }
            ["getenv", name] if *name != COMPUTED && !name.is_empty() && !name.contains(['=', '\0']) => {
                if let Some(variables) = &mut self.variables {
                    variables.insert((*name).to_owned());
                    return Ok(());
                }
            }
            ["request", "getQueryParams" | "getPageArguments", ..] => self.query = true,
            ["page", column, ..] | ["getTSFE", "page", column, ..] | ["tree", "rootLine", _, column, ..] => {
                self.columns.insert(column.to_ascii_lowercase());
            }
            _ => {}
        }
        // A path may stop early, as in `request && …`.
        let fits = |known: &&str| {
            let mut known = known.split('.');
            names.iter().find_map(|name| match known.next() {
                Some("*") => Some(true),
                next => (next != Some(name)).then_some(false),
            }) != Some(false)
        };
        if KNOWN.iter().any(fits) { Ok(()) } else { Err(excerpt(&names.join("."))) }
    }
}
