//! One pass over a query's text, which bounds the parser's work and records each token's position.

use apollo_compiler::parser::SourceSpan;
use apollo_parser::{Lexer, TokenKind};
use async_graphql::{Pos, ServerError};

use crate::{
    error::{Error, Limit},
    graphql::response::Response,
};

/// Brackets in the text, and fields and fragments within each other.
pub const MAX_NESTING: usize = 64;
const MAX_TOKENS: usize = 15_000;
/// Commas, comments and runs of white space, which the parser keeps too.
const MAX_IGNORED_TOKENS: usize = 4 * MAX_TOKENS;
const MAX_NAME_BYTES: usize = 128;

/// Each token's offset, line and column. The parser would recompute them for every lookup.
pub struct Positions(Vec<(usize, Pos)>);

struct Cursor<'a> {
    text: &'a str,
    offset: usize,
    position: Pos,
}

impl Positions {
    pub fn of(&self, span: Option<SourceSpan>) -> Option<Pos> {
        let offset = span?.offset();
        let next = self.0.partition_point(|(start, _)| *start < offset);
        self.0.get(next).or(self.0.last()).map(|(_, position)| *position)
    }
}

impl Cursor<'_> {
    fn move_to(&mut self, offset: usize) -> Pos {
        let Some(passed) = self.text.get(self.offset..offset) else { return self.position };
        for (at, c) in passed.char_indices() {
            match c {
                '\r' if self.text.as_bytes().get(self.offset + at + 1) == Some(&b'\n') => {}
                '\r' | '\n' => self.position = Pos { line: self.position.line + 1, column: 1 },
                _ => self.position.column += 1,
            }
        }
        self.offset = offset;
        self.position
    }
}

pub fn scan(text: &str) -> Result<Positions, Response> {
    let mut cursor = Cursor { text, offset: 0, position: Pos { line: 1, column: 1 } };
    let mut positions = Vec::new();
    let mut ignored = 0;
    let mut depth = 0_usize;
    for token in Lexer::new(text) {
        let token = token.map_err(|error| {
            let position = cursor.move_to(error.index());
            Response::request_error([ServerError::new(
                format!("syntax error: {}", error.message()),
                Some(position),
            )])
        })?;
        match token.kind() {
            TokenKind::LCurly | TokenKind::LBracket | TokenKind::LParen => depth += 1,
            TokenKind::RCurly | TokenKind::RBracket | TokenKind::RParen => depth = depth.saturating_sub(1),
            _ => {}
        }
        match token.kind() {
            TokenKind::Whitespace | TokenKind::Comment | TokenKind::Comma => ignored += 1,
            _ => positions.push((token.index(), cursor.move_to(token.index()))),
        }
        let is_word = matches!(token.kind(), TokenKind::Name | TokenKind::Int | TokenKind::Float);
        let error = if depth > MAX_NESTING {
            Error::limit(Limit::Nesting, "the query nests more brackets", MAX_NESTING)
        } else if positions.len() > MAX_TOKENS + usize::from(token.kind() == TokenKind::Eof) {
            Error::limit(Limit::Tokens, "the query has more tokens", MAX_TOKENS)
        } else if ignored > MAX_IGNORED_TOKENS {
            Error::limit(Limit::Tokens, "the query has more commas, comments and spaces", MAX_IGNORED_TOKENS)
        } else if is_word && token.data().len() > MAX_NAME_BYTES {
            Error::limit(Limit::NameLength, "a name has more characters", MAX_NAME_BYTES)
        } else {
            continue;
        };
        return Err(error.into());
    }
    Ok(Positions(positions))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn scan_error(text: &str) -> String {
        scan(text).err().map(|error| serde_json::json!(error).to_string()).unwrap_or_default()
    }

    #[test]
    fn brackets_in_strings_and_comments_do_not_count() {
        let brackets = "[".repeat(100);
        for quoted in [
            format!("\"\\\"{brackets}\""),
            format!("\"\"\" \" \\\"\"\" {brackets}\"\"\""),
            format!("# {brackets}\n1"),
        ] {
            assert_eq!(scan_error(&format!("{{ a(b: {quoted}) }}")), "");
            assert!(scan_error(&format!("{{ a(b: {quoted} c: {brackets}")).contains("nesting"));
        }
    }

    #[test]
    fn a_string_that_never_ends_is_refused_where_it_starts_after_any_line_end() {
        for end in ["\n", "\r\n", "\r"] {
            let error = scan_error(&format!("{{{end}{end}  a(b: \"{}", "\\\"".repeat(2000)));
            assert!(error.contains(r#""locations":[{"line":3,"column":8}]"#), "{error}");
        }
    }
}
