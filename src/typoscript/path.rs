//! Dotted paths.

use std::sync::Arc;

/// Shared, because every statement in a block repeats the block's names.
pub type Name = Arc<str>;

/// Splits a line where its path ends. A `{$constant}` counts as part of the path.
pub fn take(line: &str) -> (&str, &str) {
    let mut at = 0;
    while let Some(next) = line[at..].chars().next() {
        let rest = &line[at..];
        if let Some(end) = rest.strip_prefix("{$").and_then(|name| name.find('}')) {
            at += end + 3;
        } else if next.is_whitespace() || "=<>{(".contains(next) || rest.starts_with(":=") {
            break;
        } else {
            at += next.len_utf8();
        }
    }
    line.split_at(at)
}

/// The names of a path, or `None` if one is empty. `\.` is a dot within a name.
pub fn split(path: &str) -> Option<Vec<Name>> {
    let mut names = Vec::new();
    let mut name = String::new();
    let mut in_constant = false;
    let mut chars = path.chars().peekable();
    while let Some(next) = chars.next() {
        match next {
            '\\' if chars.next_if_eq(&'.').is_some() => name.push('.'),
            '.' if !in_constant => names.push(Name::from(std::mem::take(&mut name))),
            _ => {
                in_constant = next == '{' || (in_constant && next != '}');
                name.push(next);
            }
        }
    }
    // TYPO3 treats `a. {` as `a {`.
    if !name.is_empty() || names.is_empty() {
        names.push(name.into());
    }
    names.iter().all(|name| !name.is_empty()).then_some(names)
}

/// Whether text after `<` names an object, and is not the start of markup such as `<ul>`.
pub fn is_reference(text: &str) -> bool {
    !text.is_empty() && text.chars().all(|c| c.is_alphanumeric() || "_-.\\{$}".contains(c))
}
