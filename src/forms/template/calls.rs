//! Finds function calls in code, and replaces parameters by arguments.

use std::ops::Range;

use minijinja::machinery::Token;

use super::rewrite::{outermost, span, tokens};

pub struct Call<'a> {
    pub name: &'a str,
    /// From the name to the closing bracket.
    pub span: Range<usize>,
    pub arguments: Vec<&'a str>,
}

/// The name at this index, unless it is that of an attribute, a filter, a test or a keyword argument.
fn variable_at<'a>(all: &[(Token<'a>, Range<usize>)], at: usize) -> Option<&'a str> {
    let token = |at: usize| all.get(at).map(|(token, _)| token);
    match (token(at.wrapping_sub(2)), token(at.wrapping_sub(1)), token(at)?, token(at + 1)) {
        (_, Some(Token::Dot | Token::Pipe | Token::Ident("is")), ..)
        | (Some(Token::Ident("is")), Some(Token::Ident("not")), ..)
        | (.., Some(Token::Assign)) => None,
        (_, _, Token::Ident(name), _) => Some(name),
        _ => None,
    }
}

/// The calls of the wanted functions, from left to right. A template's own macro hides a function.
pub fn find_calls<'a>(
    source: &'a str,
    is_expression: bool,
    is_wanted: impl Fn(&str) -> bool,
) -> Vec<Call<'a>> {
    let all = tokens(source, is_expression);
    let macros = all.windows(2).filter(|two| matches!(two[0].0, Token::Ident("macro")));
    let macros: Vec<_> = macros.map(|two| &source[two[1].1.clone()]).collect();
    let call = |at: usize| {
        let name = variable_at(&all, at).filter(|name| is_wanted(name) && !macros.contains(name))?;
        let rest = &all[at + 1..];
        matches!(rest.first()?.0, Token::ParenOpen).then_some(())?;
        let close = outermost(rest).nth(1)?;
        let inner = &rest[1..close];
        let commas = outermost(inner).filter(|at| matches!(inner[*at].0, Token::Comma));
        let mut start = 0;
        let arguments = commas
            .chain([inner.len()])
            .filter_map(|end| source.get(span(&inner[std::mem::replace(&mut start, end + 1)..end])?));
        Some(Call { name, span: all[at].1.start..rest[close].1.end, arguments: arguments.collect() })
    };
    (0..all.len()).filter_map(call).collect()
}

/// The expression on one line, with the arguments in place of its parameters. `None` above `max_bytes`.
pub fn substitute(
    expression: &str,
    parameters: &[String],
    arguments: &[&str],
    max_bytes: usize,
) -> Option<String> {
    let all = tokens(expression, true);
    let mut result = String::from("(");
    for (at, (_, span)) in all.iter().enumerate() {
        let index = variable_at(&all, at).and_then(|name| parameters.iter().position(|it| it == name));
        match index.and_then(|index| arguments.get(index)) {
            Some(argument) => result.extend(["(", argument, ") "]),
            None => result.extend([&expression[span.clone()], " "]),
        }
        if result.len() > max_bytes {
            return None;
        }
    }
    Some(result + ")")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_variables_are_replaced() {
        let replaced = substitute("a.a | a(a=a) is a ~ 'a'", &["a".into()], &["x + 1"], 99);
        assert_eq!(replaced.unwrap(), "((x + 1) . a | a ( a = (x + 1) ) is a ~ 'a' )");
    }

    #[test]
    fn arguments_are_split_at_their_own_commas() {
        let source = "f {{ f([1, 2], f(), 'a,b') ~ x.f(1) }}";
        let calls = find_calls(source, false, |name| name == "f");
        assert_eq!(
            calls.iter().map(|call| call.arguments.join(";")).collect::<Vec<_>>(),
            ["[1, 2];f();'a,b'", ""]
        );
        assert!(find_calls("{% macro f() %}{% endmacro %}{{ f() }}", false, |_| true).is_empty());
    }
}
