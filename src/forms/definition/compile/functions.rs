//! Calls in code: of the repository's expressions, and of the functions that read a database.

use super::compiler::{Capabilities, Compiler, Syntax};
use crate::{
    forms::{
        definition::{repository::ItemBody, source::ItemKind},
        template::{Call, Snippet, find_calls, substitute},
    },
    text::{Diagnostic, Position, excerpt, yaml::Located},
    typo3::is_public_column,
};

/// For one piece of code, and for all of a form.
const MAX_CALLS: usize = 100;
const MAX_EXPANDED_BYTES: usize = 1 << 20;

fn position_of(call: &Call<'_>, code: &Snippet) -> Position {
    code.position_of_line(code.source[..call.span.start].matches('\n').count())
}

fn unquoted(argument: &str) -> Option<&str> {
    let text = argument.trim_matches(['(', ')', ' ']);
    let inner = text.strip_prefix(['"', '\''])?.strip_suffix(['"', '\''])?;
    (!inner.contains(['"', '\''])).then_some(inner)
}

impl Compiler<'_> {
    /// Replaces each call by its expression, so that all code shares one limit on its steps.
    pub(super) fn expand_calls(&mut self, code: &mut Snippet, syntax: Syntax) {
        let repository = self.repository;
        let is_item = |name: &str| repository.get(ItemKind::Expression, name).is_some();
        for _ in 0..=MAX_CALLS {
            let Some(call) = find_calls(&code.source, syntax == Syntax::Expression, is_item).pop() else {
                return;
            };
            let span = call.span.clone();
            let expanded =
                self.expand(&call).map_err(|message| self.error(position_of(&call, code), message));
            // The lines after the call keep their numbers.
            let lines = code.source[span.clone()].matches('\n').count();
            let expanded = expanded.unwrap_or_else(|()| "none".into());
            let padding = "\n".repeat(lines.saturating_sub(expanded.matches('\n').count()));
            code.source.replace_range(span, &(expanded + &padding));
        }
        let message =
            format!("this has more calls than the limit of {MAX_CALLS}, or an expression calls itself");
        self.error(code.position, message);
        self.expanded_bytes = MAX_EXPANDED_BYTES;
        code.source = "none".into();
    }

    fn expand(&mut self, call: &Call<'_>) -> Result<String, String> {
        let name = call.name;
        self.uses.insert(name.into());
        let Some(ItemBody::Expression { parameters, code }) = self.repository.get(ItemKind::Expression, name)
        else {
            return Err(format!("there is no expression `{name}`"));
        };
        if call.arguments.len() != parameters.len() {
            return Err(format!("write {name}({})", parameters.join(", ")));
        }
        let left = MAX_EXPANDED_BYTES.saturating_sub(self.expanded_bytes);
        let expanded = substitute(code, parameters, &call.arguments, left);
        self.expanded_bytes += expanded.as_ref().map_or(left, String::len);
        expanded.ok_or_else(|| {
            format!(
                "`{name}` calls itself, or the calls add more code than the limit of {} MiB",
                MAX_EXPANDED_BYTES >> 20
            )
        })
    }

    pub(super) fn check_database_calls(&mut self, code: &Snippet, syntax: Syntax) {
        for call in find_calls(&code.source, syntax == Syntax::Expression, |name| {
            ["_page", "_lookup"].contains(&name)
        }) {
            let position = position_of(&call, code);
            let located = |text: &str| Located { value: text.to_owned(), position };
            match (call.name, &call.arguments[..]) {
                ("_page", [_, column]) => {
                    if let Some(column) = unquoted(column) {
                        self.check_column(&located(column));
                    }
                }
                ("_lookup", [name, values @ ..]) if let Some(name) = unquoted(name) => {
                    self.check_lookup(&located(name), values.len());
                }
                _ => self.error(position, "write _page(UID, 'COLUMN'), or _lookup('NAME', VALUE, …)"),
            }
        }
    }

    pub(super) fn check_column(&mut self, column: &Located<String>) {
        if !is_public_column(column) {
            self.error(column.position, format!("`{}` is not a public column of `pages`", excerpt(column)));
        }
    }

    pub(super) fn check_lookup(&mut self, name: &Located<String>, arguments: usize) {
        let Some(Capabilities { lookups, .. }) = self.capabilities else { return };
        match lookups.get(&name.value) {
            Some(count) if *count == arguments => {}
            Some(count) => {
                self.error(
                    name.position,
                    format!("the lookup `{}` has {count} `?` to fill, and gets {arguments}", name.value),
                );
            }
            None => self.report(
                Diagnostic::error(name.position, format!("there is no lookup `{}`", excerpt(name)))
                    .hint("the operator allows one in the file of --form-lookups")
                    .suggest(name, lookups.keys().map(String::as_str)),
            ),
        }
    }
}
