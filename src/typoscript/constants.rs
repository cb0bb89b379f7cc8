//! `{$name}` placeholders. A profile is one text, so its constants are in a top-level block.

use std::borrow::Cow;

use super::{limits::MAX_BYTES, path, tree::Node};
use crate::text::{Diagnostic, Diagnostics, Position, excerpt};

pub const CONSTANTS_BLOCK: &str = "constants";

/// A constant may contain another. TYPO3 stops after the same number of passes.
const PASSES: usize = 10;

#[derive(Default)]
pub struct Constants(pub Option<Node>);

impl Constants {
    /// Replaces each known placeholder. An unknown one stays as written, with a warning.
    pub fn substitute<'a>(
        &self,
        text: &'a str,
        position: Position,
        diagnostics: &mut Diagnostics,
    ) -> Cow<'a, str> {
        let mut text = Cow::Borrowed(text);
        for _ in 0..PASSES {
            match self.pass(&text) {
                Some(next) if next.len() > MAX_BYTES => {
                    let message =
                        format!("constants make this longer than the limit of {} KiB", MAX_BYTES >> 10);
                    diagnostics.push(Diagnostic::error(position, message));
                    return Cow::Borrowed("");
                }
                Some(next) => text = Cow::Owned(next),
                None => break,
            }
        }
        if let Some((_, name)) = placeholders(&text).next() {
            let name = excerpt(name);
            let warning = Diagnostic::warning(position, format!("the constant `{name}` is not defined"));
            diagnostics.push(warning.hint(format!("add the line `{CONSTANTS_BLOCK}.{name} = …`")));
        }
        text
    }

    fn pass(&self, text: &str) -> Option<String> {
        let mut replaced = String::new();
        let mut done = 0;
        for (start, names) in placeholders(text) {
            let Some(value) = names.split(" ?? $").find_map(|name| self.value(name)) else { continue };
            replaced += &text[done..start];
            replaced += value;
            done = start + names.len() + 3;
            if replaced.len() > MAX_BYTES {
                break;
            }
        }
        (done > 0).then(|| replaced + &text[done..])
    }

    fn value(&self, name: &str) -> Option<&str> {
        self.0.as_ref()?.get(&path::split(name)?)?.value()
    }
}

/// The offset of each `{$…}` and the text between `{$` and `}`.
pub fn placeholders(text: &str) -> impl Iterator<Item = (usize, &str)> {
    text.match_indices("{$").filter_map(|(start, _)| {
        let rest = &text[start + 2..];
        let end = rest.find(['{', '}']).filter(|end| rest[*end..].starts_with('}'))?;
        Some((start, &rest[..end]))
    })
}
