//! minijinja's operators cannot be changed, so filters are inserted around them before code runs:
//!
//! - Compared values are rounded to their printed value, so `0.3 + 0.6 == 0.9`.
//! - A missing value is 0 in arithmetic, and empty when `~` joins it.
//! - Values inside a tag, a URL or a captured block are written in stored format.
//!
//! No line is added, so an error keeps its line number. Only checked code gets here, so the
//! parser has bounded its depth.

use std::ops::Range;

use minijinja::machinery::{Token, tokenize};

use super::{environment::OutputMode, html_context::HtmlContext};

const OR_ZERO: &str = "|_or_zero";

type Tokens<'a> = Vec<(Token<'a>, Range<usize>)>;

/// Empty for code with a syntax error, which fails when it runs.
pub fn tokens(source: &str, is_expression: bool) -> Tokens<'_> {
    let all = tokenize(source, is_expression, Default::default());
    let all =
        all.map(|it| it.map(|(token, span)| (token, span.start_offset as usize..span.end_offset as usize)));
    all.collect::<Result<_, _>>().unwrap_or_default()
}

pub fn rewrite_expression(source: &str) -> String {
    let mut additions = Additions::default();
    additions.list(&tokens(source, true), false);
    additions.apply(source)
}

pub fn rewrite_template(source: &str, mode: OutputMode) -> String {
    let all = tokens(source, false);
    let mut additions = Additions::default();
    let mut html_context = HtmlContext::default();
    // The output of a macro or a block may be used in arithmetic, or end up in a tag.
    let mut open_captures = 0_usize;
    for segment in all.split_inclusive(|(it, _)| {
        matches!(it, Token::TemplateData(_) | Token::VariableEnd | Token::BlockEnd)
    }) {
        match segment {
            [(Token::BlockStart, _), (Token::Ident("macro" | "filter" | "call"), _), ..] => {
                open_captures += 1
            }
            [(Token::BlockStart, _), (Token::Ident("set"), _), rest @ ..] => {
                open_captures += usize::from(outermost(rest).all(|at| !matches!(rest[at].0, Token::Assign)));
            }
            [
                (Token::BlockStart, _),
                (Token::Ident("endmacro" | "endfilter" | "endcall" | "endset"), _),
                ..,
            ] => {
                open_captures = open_captures.saturating_sub(1);
            }
            _ => {}
        }
        match segment {
            [(Token::TemplateData(text), _)] => html_context.scan(text, mode),
            [(Token::VariableStart, _), inner @ .., _] => {
                let around = span(inner)
                    .filter(|_| html_context.is_for_programs() || open_captures > 0 || is_formatted(inner));
                additions.0.extend(around.as_ref().map(|span| (span.start, "(")));
                additions.list(inner, false);
                additions.0.extend(around.map(|span| (span.end, ")|_verbatim")));
            }
            [_, (Token::Ident("for"), _), inner @ .., _] => {
                let list = inner.iter().position(|(token, _)| matches!(token, Token::Ident("in")));
                additions.list(&inner[list.map_or(0, |at| at + 1)..], false);
            }
            [_, _, inner @ .., _] => additions.list(inner, false),
            _ => {}
        }
    }
    additions.apply(source)
}

/// Whether a filter has already formatted a date, which must not be formatted again.
fn is_formatted(tokens: &[(Token<'_>, Range<usize>)]) -> bool {
    tokens.windows(2).any(|two| matches!(two, [(Token::Pipe, _), (Token::Ident("plain" | "date"), _)]))
}

pub fn span(tokens: &[(Token<'_>, Range<usize>)]) -> Option<Range<usize>> {
    Some(tokens.first()?.1.start..tokens.last()?.1.end)
}

/// The indices of the tokens outside all brackets, and of the outermost brackets themselves.
pub fn outermost<'a>(tokens: &'a [(Token<'_>, Range<usize>)]) -> impl Iterator<Item = usize> + 'a {
    let mut depth = 0;
    (0..tokens.len()).filter(move |at| {
        depth -=
            i32::from(matches!(tokens[*at].0, Token::ParenClose | Token::BracketClose | Token::BraceClose));
        let is_outermost = depth == 0;
        depth += i32::from(is_opening(&tokens[*at].0));
        is_outermost
    })
}

fn is_opening(token: &Token<'_>) -> bool {
    matches!(token, Token::ParenOpen | Token::BracketOpen | Token::BraceOpen)
}

fn is_comparison(token: &Token<'_>) -> bool {
    matches!(
        token,
        Token::Eq | Token::Ne | Token::Lt | Token::Lte | Token::Gt | Token::Gte | Token::Ident("in")
    )
}

pub fn is_arithmetic(token: &Token<'_>) -> bool {
    use Token::*;
    matches!(token, Plus | Minus | Mul | Div | FloorDiv | Mod | Pow)
}

/// Offsets in the source, each with the text to insert there. They are added from left to right.
#[derive(Default)]
struct Additions(Vec<(usize, &'static str)>);

impl Additions {
    fn apply(mut self, source: &str) -> String {
        self.0.sort_by_key(|(offset, _)| *offset);
        let mut result = String::new();
        let mut from = 0;
        for (offset, text) in self.0 {
            result.extend([source.get(from..offset).unwrap_or_default(), text]);
            from = offset;
        }
        result + source.get(from..).unwrap_or_default()
    }

    /// Splits at each operator with lower precedence than `+`. With `are_numbers`, each part is a number.
    fn list(&mut self, tokens: &[(Token<'_>, Range<usize>)], are_numbers: bool) {
        let token = |at: usize| tokens.get(at).map(|(token, _)| token);
        let divides = |at: &usize| match (&tokens[*at].0, token(at.wrapping_sub(1))) {
            (_, Some(Token::Ident("is") | Token::Dot | Token::Pipe)) => false,
            (_, Some(Token::Ident("not")))
                if matches!(token(at.wrapping_sub(2)), Some(Token::Ident("is"))) =>
            {
                false
            }
            (Token::Ident("and" | "or" | "not" | "if" | "else"), _) => true,
            (other, _) => {
                matches!(other, Token::Comma | Token::Colon | Token::Assign) || is_comparison(other)
            }
        };
        let mut start: usize = 0;
        for end in outermost(tokens).filter(divides).chain([tokens.len()]) {
            let before = token(start.wrapping_sub(1));
            let part = &tokens[start..end];
            let is_compared = before.into_iter().chain(token(end)).any(is_comparison)
                || matches!(token(end), Some(Token::Ident("not")));
            let is_number = are_numbers && matches!(token(end), None | Some(Token::Comma));
            let filter = match part {
                []
                | [(Token::Str(_) | Token::String(_) | Token::Int(_), _)]
                | [(Token::Mul | Token::Pow, _), ..] => None,
                _ if is_compared => Some(")|_rounded"),
                _ => is_number.then_some(")|_or_zero"),
            };
            let around = span(part).zip(filter);
            self.0.extend(around.as_ref().map(|(span, _)| (span.start, "(")));
            self.sum(part);
            self.0.extend(around.map(|(span, filter)| (span.end, filter)));
            start = end + 1;
        }
    }

    /// Operands with arithmetic between them.
    fn sum(&mut self, tokens: &[(Token<'_>, Range<usize>)]) {
        let token = |at: usize| tokens.get(at).map(|(token, _)| token);
        let all: Vec<_> = outermost(tokens).collect();
        // A test may have an argument without brackets, and the filter would then apply to that.
        let has_test = all.iter().any(|at| matches!(tokens[*at].0, Token::Ident("is")));
        let ends_operand = |it: &Token<'_>| is_arithmetic(it) || matches!(it, Token::Tilde);
        let mut operator = None;
        for (index, &at) in all.iter().enumerate() {
            let (this, range) = &tokens[at];
            let before = token(at.wrapping_sub(1));
            let after = token(at + 1);
            let is_sign =
                matches!(this, Token::Minus | Token::Mul | Token::Pow) && before.is_none_or(ends_operand);
            match (this, after) {
                (Token::Minus, Some(Token::Ident(_)))
                    if is_sign && !has_test && token(at + 2).is_none_or(ends_operand) =>
                {
                    self.0.extend([(range.end, "("), (tokens[at + 1].1.end, "|_or_zero)")]);
                }
                _ if is_sign => {}
                _ if ends_operand(this) => operator = Some(this),
                (Token::Pipe, Some(Token::Ident("round" | "int" | "abs"))) => {
                    self.0.push((range.start, "|_or_zero|_rounded"));
                }
                (Token::Pipe, Some(Token::Ident("sum"))) => self.0.push((range.start, "|map('_or_zero')")),
                _ if is_opening(this) => {
                    let end = all.get(index + 1).copied().unwrap_or(tokens.len());
                    self.list(&tokens[at + 1..end], matches!(before, Some(Token::Ident("range" | "format"))));
                }
                _ if has_test || matches!(this, Token::Int(_) | Token::Float(_)) => {}
                _ if after.is_some_and(is_arithmetic)
                    || operator.is_some_and(is_arithmetic) && after.is_none_or(ends_operand) =>
                {
                    self.0.push((range.end, OR_ZERO));
                }
                _ if after.map_or(operator.is_some(), ends_operand) => self.0.push((range.end, "|_or_empty")),
                _ => {}
            }
        }
    }
}
