//! Turns the library's errors into messages with hints.

use crate::text::diagnostic::{Diagnostic, Position, excerpt};

/// More names than this are no help.
const MAX_LISTED: usize = 12;
const QUOTES: &str = "put the text in quotes";
const INDENT: &str =
    "indent it like its neighbours, with spaces; if it continues a text, put the text in quotes";
const CLOSE: &str = "close each `[` and `{`; if a text has one of , : [ ] { } #, put the text in quotes";
const SINGLE: &str = "put the whole text in single quotes, and write a ' inside it twice";

/// A part of the library's message, our message, and a hint. The first match is used.
const KNOWN: [(&str, &str, &str); 23] = [
    (
        "expected string scalar",
        "a plain text belongs here, not a map or a list",
        "put quotes around a text that starts with `{` or `[`",
    ),
    (
        "expected mapping start",
        "keys with their values belong here",
        "write `key: value`, with a space after the colon",
    ),
    ("expected sequence start", "a list belongs here", "write [one, two], or start each line with `- `"),
    (
        "null into string",
        "a text is missing here",
        "write \"\" for none; if a text has a comma or starts with #, put the text in quotes",
    ),
    ("invalid boolean", "a boolean belongs here", "write true or false"),
    (
        "mapping values are not",
        "a colon here starts a new key",
        "put the text in quotes; if it is a key, indent it like its neighbours",
    ),
    ("placement of ':'", "a colon here starts a new key", QUOTES),
    ("mapping keys are not", "a text cannot start with `?`", QUOTES),
    (
        "sequence entries are not",
        "a list cannot start here",
        "start it on a new line, or put the text in quotes",
    ),
    ("unknown escape", "in double quotes, a backslash starts a code", SINGLE),
    ("hexadecimal number", "in double quotes, a backslash starts a code", SINGLE),
    ("trailing content after", "the text goes on after its closing quote", SINGLE),
    ("quoted scalar", "a quote is not closed", SINGLE),
    ("unclosed quote", "a quote is not closed", SINGLE),
    ("anchor", "a text cannot start with `*` or `&`", QUOTES),
    ("unexpected character", "a text cannot start with this character", QUOTES),
    ("scanning a block scalar", "a text cannot start with `>` or `|`", QUOTES),
    ("tab", "there is a tab here", "indent with spaces"),
    ("bracket", "the brackets do not match", CLOSE),
    ("a flow ", "the brackets or commas here do not fit", CLOSE),
    ("simple key", "this line has no key", "write `key: value`, with a space after the colon, or indent it"),
    ("indent", "this line does not fit those above it", INDENT),
    ("parsing a block", "this line does not fit those above it", INDENT),
];

pub fn describe_error(text: &str, position: Position, message: &str) -> Diagnostic {
    if let Some((what, known)) = message.split_once(", expected ").filter(|_| message.starts_with("unknown "))
    {
        return unknown(text, position, what, known);
    }
    if let Some(rest) = message.strip_prefix("duplicate mapping key: ") {
        let key = rest.rsplit_once(", set ").map_or(rest, |(key, _)| key);
        return Diagnostic::error(position, format!("the key `{}` stands twice", excerpt(key)))
            .hint("remove one, or start a new item of the list with `- `");
    }
    // Text in backticks comes from the user.
    let own: String = message.split('`').step_by(2).collect();
    match KNOWN.iter().find(|(part, ..)| own.contains(part)) {
        Some(("tab", error, hint)) => Diagnostic::error(next_tab(text, position), *error).hint(*hint),
        Some((_, error, hint)) => Diagnostic::error(position, *error).hint(*hint),
        None => Diagnostic::error(position, message.replace("missing field", "this needs the key")),
    }
}

/// The library names the start of the value before the tab.
fn next_tab(text: &str, from: Position) -> Position {
    let mut lines = (1..).zip(text.lines()).skip((from.line as usize).saturating_sub(1));
    let position = |(line, written): (u32, &str)| {
        Some(Position { line, column: written.chars().position(|c| c == '\t')? as u32 + 1 })
    };
    lines.find_map(position).unwrap_or(from)
}

fn unknown(text: &str, position: Position, what: &str, known: &str) -> Diagnostic {
    let known = known.trim_start_matches("one of ").replace(" or ", ", ");
    let known: Vec<_> =
        known.split(", ").map(|name| name.trim_matches('`')).filter(|it| !it.is_empty()).collect();
    let written = what.split('`').nth(1).unwrap_or_default();
    let is_key = what.starts_with("unknown field");
    if is_key && written.split_once(':').is_some_and(|(key, _)| known.contains(&key)) {
        return Diagnostic::error(position, format!("unknown key `{}`", excerpt(written)))
            .hint("put a space after the colon");
    }
    let line = text.lines().nth((position.line as usize).saturating_sub(1)).unwrap_or_default();
    let rest: String = line.chars().skip((position.column as usize).saturating_sub(1)).collect();
    if is_key && rest.strip_prefix(written).is_some_and(|rest| !rest.trim_start().starts_with(':')) {
        return Diagnostic::error(
            position,
            format!("a comma has ended the text before `{}`", excerpt(written)),
        )
        .hint(QUOTES);
    }
    let hint = if is_key && known.len() > MAX_LISTED {
        "check its spelling and its indentation".into()
    } else {
        format!("write one of {}", known.join(", "))
    };
    Diagnostic::error(
        position,
        format!("unknown {} `{}`", if is_key { "key" } else { "value" }, excerpt(written)),
    )
    .hint(hint)
    .suggest(written, known)
}
