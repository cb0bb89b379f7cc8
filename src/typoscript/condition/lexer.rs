//! The tokens of an expression.

use super::value::Value;
use crate::text::{Diagnostic, Position};

/// Longest first, so that `===` is not read as `==`.
const SIGNS: [&str; 35] = [
    "===", "!==", "==", "!=", "<=", ">=", "&&", "||", "**", "..", "??", "?.", "<", ">", "!", "+", "-", "*",
    "/", "%", "~", "|", "^", "&", "?", ":", ".", ",", "(", ")", "[", "]", "{", "}", "=",
];

#[derive(Clone, Debug, PartialEq)]
pub enum Token<'a> {
    Literal(Value),
    /// A name, an operator or punctuation.
    Word(&'a str),
}

pub fn tokens(text: &str, start: Position) -> Result<Vec<(Token<'_>, Position)>, Diagnostic> {
    let mut tokens = Vec::new();
    let mut rest = text.trim_start();
    while let Some(first) = rest.chars().next() {
        let at = start.after(&text[..text.len() - rest.len()]);
        let (token, length) = if first.is_ascii_digit() {
            number(rest)
        } else if first == '"' || first == '\'' {
            string(rest, first).ok_or_else(|| Diagnostic::error(at, "this string is never closed"))?
        } else if is_name(rest) {
            let length = rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len());
            (Token::Word(&rest[..length]), length)
        } else {
            match SIGNS.iter().find(|sign| rest.starts_with(**sign)) {
                Some(&"=") => {
                    return Err(Diagnostic::error(at, "`=` does not compare here").hint("write `==`"));
                }
                Some(sign) => (Token::Word(sign), sign.len()),
                None => {
                    return Err(Diagnostic::error(at, format!("`{first}` has no meaning in a condition")));
                }
            }
        };
        tokens.push((token, at));
        rest = rest[length..].trim_start();
    }
    Ok(tokens)
}

pub fn is_name(word: &str) -> bool {
    word.starts_with(|c: char| c.is_alphabetic() || c == '_')
}

fn number(text: &str) -> (Token<'static>, usize) {
    let digits = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count();
    let whole = digits(text);
    let fraction = text[whole..].strip_prefix('.').map(digits).filter(|count| *count > 0);
    let length = whole + fraction.map_or(0, |count| count + 1);
    (Token::Literal(Value::Number(text[..length].parse().unwrap_or(0.0))), length)
}

fn string(text: &str, quote: char) -> Option<(Token<'static>, usize)> {
    let mut value = String::new();
    let mut chars = text.char_indices().skip(1);
    loop {
        match chars.next()? {
            (at, c) if c == quote => return Some((Token::Literal(value.into()), at + 1)),
            (_, '\\') => value.push(match chars.next()?.1 {
                'n' => '\n',
                't' => '\t',
                other => other,
            }),
            (_, c) => value.push(c),
        }
    }
}
