//! The `condition` of a level or a tag: `title==Jazz AND nav_title!= OR uid==2`.

use std::fmt;

use super::{
    field::{Field, FieldContext},
    reader::PropertyReader,
};
use crate::text::{Diagnostic, Position, excerpt};

const CONNECTIVES: [&str; 2] = ["AND", "OR"];

/// True if all comparisons of any one group are.
#[derive(Clone, Debug, PartialEq)]
pub struct Filter(pub Vec<Vec<Comparison>>);

#[derive(Clone, Debug, PartialEq)]
pub struct Comparison {
    pub field: Field,
    pub is_equal: bool,
    pub value: String,
}

impl Filter {
    pub fn matches(&self, context: &FieldContext<'_>) -> bool {
        let matches = |test: &Comparison| {
            test.field.value(context).with_text(|text| text == test.value) == test.is_equal
        };
        self.0.iter().any(|group| group.iter().all(matches))
    }

    pub(super) fn parse(
        text: &str,
        start: Position,
        reader: &mut PropertyReader<'_>,
    ) -> Result<Self, Diagnostic> {
        let mut groups = Vec::new();
        let mut group = Vec::new();
        let mut rest = text.trim_start();
        let mut at = start;
        loop {
            let (name, tail) = rest.split_at(rest.find(['=', '!', '<', '>']).unwrap_or(rest.len()));
            let Some((operator, tail)) =
                ["==", "!="].into_iter().find_map(|sign| Some((sign, tail.strip_prefix(sign)?)))
            else {
                return Err(no_operator(name, tail, at));
            };
            let field = reader.field(name.trim(), at)?;
            let (value, tail) = quoted(tail.trim_start()).unwrap_or_else(|| {
                let (value, tail) = tail.split_at(next_connective(tail));
                if value.contains("==") || value.contains("!=") {
                    let warning = Diagnostic::warning(
                        at,
                        format!("`{}` is compared as one value", excerpt(value.trim())),
                    );
                    reader.diagnostics.push(
                        warning.hint("join comparisons with `AND` or `OR` in capitals, or quote the value"),
                    );
                }
                (value.trim().to_owned(), tail)
            });
            group.push(Comparison { field, is_equal: operator == "==", value });
            let tail = tail.trim_start();
            let next = tail.strip_prefix("AND").unwrap_or_else(|| {
                groups.push(std::mem::take(&mut group));
                tail.strip_prefix("OR").unwrap_or(tail)
            });
            if tail.is_empty() {
                return Ok(Self(groups));
            }
            at = at.after(&rest[..rest.len() - next.trim_start().len()]);
            rest = next.trim_start();
        }
    }
}

fn no_operator(name: &str, tail: &str, at: Position) -> Diagnostic {
    if tail.starts_with('=') {
        return Diagnostic::error(at.after(name), "a single `=` does not compare").hint("write `==` or `!=`");
    }
    Diagnostic::error(
        at,
        format!("this condition does not parse: `{}` is not followed by `==` or `!=`", excerpt(name.trim())),
    )
    .hint("write `column==value`, and quote a value that contains AND or OR")
}

fn starts_with_connective(text: &str) -> bool {
    let word = text.trim_start();
    word.len() < text.len()
        && word.split(char::is_whitespace).next().is_some_and(|word| CONNECTIVES.contains(&word))
}

/// Where the white space before the next `AND` or `OR` starts, or else the end.
fn next_connective(text: &str) -> usize {
    let last_blanks = text
        .char_indices()
        .zip(text.chars().skip(1))
        .filter(|((_, c), next)| c.is_whitespace() && !next.is_whitespace());
    last_blanks.map(|((at, _), _)| at).find(|at| starts_with_connective(&text[*at..])).unwrap_or(text.len())
}

/// A quoted value, in which a doubled quote means one quote. Anything else is plain text.
fn quoted(text: &str) -> Option<(String, &str)> {
    let quote = text.chars().next().filter(|c| ['"', '\''].contains(c))?;
    let mut value = String::new();
    let mut rest = &text[1..];
    loop {
        let (part, tail) = rest.split_once(quote)?;
        value += part;
        match tail.strip_prefix(quote) {
            Some(tail) => rest = tail,
            None => return (tail.trim().is_empty() || starts_with_connective(tail)).then_some((value, tail)),
        }
        value.push(quote);
    }
}

impl fmt::Display for Filter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let comparison = |Comparison { field, is_equal, value }: &Comparison| {
            let is_plain = value.chars().all(|c| c.is_alphanumeric() || "_-./".contains(c));
            let value = if is_plain { value.clone() } else { format!("\"{}\"", value.replace('"', "\"\"")) };
            format!("{field}{}{value}", if *is_equal { "==" } else { "!=" })
        };
        let groups =
            self.0.iter().map(|group| group.iter().map(comparison).collect::<Vec<_>>().join(" AND "));
        f.write_str(&groups.collect::<Vec<_>>().join(" OR "))
    }
}
