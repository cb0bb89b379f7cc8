//! Finds the values that code expects of a variable.

use minijinja::machinery::Token;

use super::rewrite::{is_arithmetic, tokens};

/// A variable that is held against a value which is written out.
pub struct Comparison {
    pub variable: String,
    pub value: minijinja::Value,
    /// Whether it is `value in variable`.
    pub is_search: bool,
}

pub fn comparisons(source: &str, is_expression: bool) -> Vec<Comparison> {
    let all = tokens(source, is_expression);
    let all: Vec<_> =
        all.iter().map(|(token, _)| token).filter(|it| !matches!(it, Token::Ident("not"))).collect();
    let literal = |token: &Token<'_>| match token {
        Token::Str(text) => Some(minijinja::Value::from(*text)),
        Token::String(text) => Some(minijinja::Value::from(&**text)),
        Token::Int(number) => Some((*number).into()),
        _ => None,
    };
    let binds = |at: usize| {
        all.get(at).is_some_and(|it| {
            is_arithmetic(it) || matches!(it, Token::Pipe | Token::Dot | Token::Tilde | Token::BracketOpen)
        })
    };
    let mut found = Vec::new();
    for (at, three) in all.windows(3).enumerate() {
        let is_after_operator = binds(at.wrapping_sub(1)) && !matches!(all[at - 1], Token::BracketOpen);
        let (name, values, is_search) = match three {
            _ if is_after_operator => continue,
            [Token::Ident(name), Token::Ident("in"), Token::BracketOpen] => {
                let items = all[at + 3..].iter().filter(|it| !matches!(it, Token::Comma));
                (name, items.map_while(|it| literal(it)).collect(), false)
            }
            _ if binds(at + 3) => continue,
            [Token::Ident(name), Token::Eq | Token::Ne, value]
            | [value, Token::Eq | Token::Ne, Token::Ident(name)] => {
                (name, Vec::from_iter(literal(value)), false)
            }
            [value, Token::Ident("in"), Token::Ident(name)] => (name, Vec::from_iter(literal(value)), true),
            _ => continue,
        };
        found.extend(values.into_iter().map(|value| Comparison {
            variable: (*name).into(),
            value,
            is_search,
        }));
    }
    found
}
