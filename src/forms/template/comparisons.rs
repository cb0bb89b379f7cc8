//! Finds comparisons, arithmetic and filters in code, for the compiler's warnings.

use std::collections::BTreeSet;

use minijinja::machinery::Token;

use super::rewrite::{is_arithmetic, tokens};

/// A comparison of a variable with a literal.
pub struct Comparison {
    pub variable: String,
    pub value: minijinja::Value,
    pub relation: Relation,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Relation {
    Equality,
    Order,
    /// `value in variable`.
    Search,
}

/// Finds the filter in `a * b | money`, which applies only to `b` and returns a string.
pub fn formatted_operand(source: &str, is_expression: bool) -> Option<&str> {
    let all = tokens(source, is_expression);
    // For each open bracket, whether its last value so far has an operator before it.
    let mut is_operand = vec![false];
    for two in all.windows(2) {
        match (&two[0].0, &two[1].0) {
            (Token::Pipe, Token::Ident(name @ ("number" | "money"))) if is_operand.last() == Some(&true) => {
                return Some(*name);
            }
            (_, Token::ParenOpen) => is_operand.push(false),
            (_, Token::ParenClose) => drop(is_operand.pop()),
            (Token::Ident("if" | "else" | "and" | "or"), _) => *is_operand.last_mut()? = false,
            (Token::Ident(_) | Token::Int(_) | Token::Float(_) | Token::ParenClose, next)
                if !matches!(next, Token::Pipe | Token::Dot) =>
            {
                *is_operand.last_mut()? = is_arithmetic(next);
            }
            (Token::Str(_) | Token::String(_), _) => *is_operand.last_mut()? = false,
            _ => {}
        }
    }
    None
}

/// The variables that arithmetic takes as they are, except where `+` joins one with a string.
pub fn find_operands(source: &str, is_expression: bool) -> BTreeSet<&str> {
    let all = tokens(source, is_expression);
    let token = |at: usize| all.get(at).map(|(token, _)| token);
    let operand = |at: usize| {
        let Some(Token::Ident(name)) = token(at) else { return None };
        let (before, after) = (token(at.wrapping_sub(1)), token(at + 1));
        let is_part = matches!(before, Some(Token::Dot | Token::Pipe))
            || matches!(after, Some(Token::Dot | Token::Pipe | Token::BracketOpen | Token::ParenOpen));
        let sides = [(before, token(at.wrapping_sub(2))), (after, token(at + 2))];
        let joins =
            sides.iter().any(|it| matches!(it, (Some(Token::Plus), Some(Token::Str(_) | Token::String(_)))));
        (!is_part && !joins && before.into_iter().chain(after).any(is_arithmetic)).then_some(*name)
    };
    (0..all.len()).filter_map(operand).collect()
}

pub fn find_comparisons(source: &str, is_expression: bool) -> Vec<Comparison> {
    let all = tokens(source, is_expression);
    let all: Vec<_> =
        all.iter().map(|(token, _)| token).filter(|it| !matches!(it, Token::Ident("not"))).collect();
    let literal = |token: &Token<'_>| match token {
        Token::Str(text) => Some(minijinja::Value::from(*text)),
        Token::String(text) => Some(minijinja::Value::from(&**text)),
        Token::Int(number) => Some((*number).into()),
        Token::Float(number) => Some((*number).into()),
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
        let (name, values, relation) = match three {
            _ if is_after_operator => continue,
            [Token::Ident(name), Token::Ident("in"), Token::BracketOpen | Token::ParenOpen] => {
                let items = all[at + 3..].iter().filter(|it| !matches!(it, Token::Comma));
                (name, items.map_while(|it| literal(it)).collect(), Relation::Equality)
            }
            // As in `"tea" in (drinks or [])`.
            [value, Token::Ident("in"), Token::ParenOpen] => match all.get(at + 3..at + 5) {
                Some([Token::Ident(name), Token::Ident("or")]) => {
                    (name, Vec::from_iter(literal(value)), Relation::Search)
                }
                _ => continue,
            },
            _ if binds(at + 3) => continue,
            [Token::Ident(name), Token::Eq | Token::Ne, value]
            | [value, Token::Eq | Token::Ne, Token::Ident(name)] => {
                (name, Vec::from_iter(literal(value)), Relation::Equality)
            }
            [Token::Ident(name), Token::Lt | Token::Lte | Token::Gt | Token::Gte, value] => {
                (name, Vec::from_iter(literal(value)), Relation::Order)
            }
            [value, Token::Ident("in"), Token::Ident(name)] => {
                (name, Vec::from_iter(literal(value)), Relation::Search)
            }
            _ => continue,
        };
        found.extend(values.into_iter().map(|value| Comparison {
            variable: (*name).into(),
            value,
            relation,
        }));
    }
    found
}
