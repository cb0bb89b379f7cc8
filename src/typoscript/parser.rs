//! Lines to statements.

use super::{
    limits::MAX_DEPTH,
    path,
    statement::{Operation, Section, Statement},
};
use crate::text::{Diagnostic, Diagnostics, Position, excerpt};

#[derive(Default)]
pub struct Parsed {
    pub statements: Vec<Statement>,
    /// Still text, because constants are substituted before a condition is parsed.
    pub conditions: Vec<(String, Position)>,
    /// What each line is, for cutting a text without reprinting it.
    pub lines: Vec<Line>,
    /// The numbers of the lines that start a statement outside any block.
    pub top_level_lines: Vec<usize>,
    /// The top-level name and the number of the blocks that the text leaves open.
    pub left_open: Option<(path::Name, usize)>,
    pub has_comments: bool,
    pub diagnostics: Diagnostics,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Line {
    /// Part of a statement or block under this top-level name.
    Under(path::Name),
    /// A condition, or `[ELSE]`.
    Opens(Section),
    /// `[END]` or `[GLOBAL]`, with the number of blocks that it closes.
    Ends(usize),
    Include,
    Broken,
    Other,
}

struct Parser<'a> {
    lines: Vec<&'a str>,
    next: usize,
    prefix: Vec<path::Name>,
    /// For each open block, where it starts and the length of the prefix outside it.
    blocks: Vec<(Position, usize)>,
    section: Option<Section>,
    parsed: Parsed,
}

pub fn lines(text: &str) -> Vec<&str> {
    let text = text.strip_prefix('\u{feff}').unwrap_or(text);
    if text.contains('\n') { text.lines().collect() } else { text.split('\r').collect() }
}

pub fn parse(text: &str) -> Parsed {
    let mut parser = Parser {
        lines: lines(text),
        next: 0,
        prefix: Vec::new(),
        blocks: Vec::new(),
        section: None,
        parsed: Parsed::default(),
    };
    while let Some((line, position)) = parser.next_line() {
        let content = line.trim_start();
        let position = position.after(&line[..line.len() - content.len()]);
        let kind = parser.line(content.trim_end(), position).unwrap_or_else(|error| {
            parser.parsed.diagnostics.push(error);
            Line::Broken
        });
        parser.parsed.lines.resize(parser.next, kind);
    }
    if let Some((position, _)) = parser.blocks.last() {
        let unclosed = Diagnostic::error(*position, "this block is never closed");
        parser.parsed.diagnostics.push(unclosed.hint("add `}` on a line of its own"));
        parser.parsed.left_open = parser.prefix.first().map(|name| (name.clone(), parser.blocks.len()));
    }
    parser.parsed
}

impl<'a> Parser<'a> {
    fn next_line(&mut self) -> Option<(&'a str, Position)> {
        let line = self.lines.get(self.next)?;
        self.next += 1;
        Some((line, Position::new(self.next, 1)))
    }

    fn warn(&mut self, warning: Diagnostic) {
        self.parsed.diagnostics.push(warning);
    }

    fn enclosing(&self) -> Line {
        self.prefix.first().cloned().map_or(Line::Other, Line::Under)
    }

    fn line(&mut self, line: &'a str, position: Position) -> Result<Line, Diagnostic> {
        if line.starts_with("/*") {
            self.block_comment(line, position);
            Ok(self.enclosing())
        } else if line.is_empty() || line.starts_with(['#', '/']) {
            self.parsed.has_comments |= !line.is_empty();
            Ok(self.enclosing())
        } else if line.starts_with('[') {
            self.condition(line, position)
        } else if let Some(rest) = line.strip_prefix('}') {
            let closed = self.enclosing();
            let surplus = || Diagnostic::error(position, "this `}` closes no block").hint("remove it");
            let (_, outside) = self.blocks.pop().ok_or_else(surplus)?;
            self.prefix.truncate(outside);
            self.ignore_rest(rest, position.after("}"));
            Ok(closed)
        } else if line.starts_with("@import") || line.starts_with("<INCLUDE_TYPOSCRIPT") {
            let warning =
                Diagnostic::ignored(position, "this include is ignored: a profile never reads a file");
            self.warn(warning.hint("paste the file's text in its place"));
            Ok(Line::Include)
        } else {
            self.statement(line, position)
        }
    }

    fn block_comment(&mut self, first: &'a str, position: Position) {
        self.parsed.has_comments = true;
        let mut line = &first[2..];
        while !line.contains("*/") {
            let Some((next, _)) = self.next_line() else {
                let warning = Diagnostic::warning(position, "this comment runs to the end of the text");
                return self.warn(warning.hint("close it with `*/`"));
            };
            line = next;
        }
    }

    /// TYPO3 silently drops the rest of such a line, which hides errors like `a { b = 1 }`.
    fn ignore_rest(&mut self, rest: &'a str, position: Position) {
        let rest = rest.trim();
        if rest.starts_with("/*") {
            self.block_comment(rest, position);
        } else if rest.starts_with('#') || rest.starts_with("//") {
            self.parsed.has_comments = true;
        } else if !rest.is_empty() {
            let warning = Diagnostic::ignored(position, format!("`{}` is ignored", excerpt(rest)));
            self.warn(warning.hint("write one statement per line"));
        }
    }

    fn condition(&mut self, line: &str, position: Position) -> Result<Line, Diagnostic> {
        let keyword = line[1..].split_once(']').map(|(word, _)| word.trim().to_ascii_lowercase());
        let keyword = keyword.as_deref();
        if !self.blocks.is_empty() {
            if keyword != Some("global") {
                let error = Diagnostic::error(position, "a condition cannot be inside a block");
                return Err(error.hint("close the block with `}` first"));
            }
            self.warn(Diagnostic::warning(position, "`[GLOBAL]` closes blocks that were left open"));
        }
        let section = match (keyword, self.section) {
            (Some("end" | "global"), _) => {
                self.section = None;
                self.prefix.clear();
                return Ok(Line::Ends(std::mem::take(&mut self.blocks).len()));
            }
            (Some("else"), Some(section)) => Section { result: !section.result, ..section },
            (Some("else"), None) => {
                let error = Diagnostic::error(position, "this `[ELSE]` follows no condition");
                return Err(error.hint("remove it, or the `[END]` before it"));
            }
            _ => {
                self.parsed.conditions.push((line.to_owned(), position));
                Section { condition: self.parsed.conditions.len() - 1, result: true }
            }
        };
        self.section = Some(section);
        Ok(Line::Opens(section))
    }

    fn statement(&mut self, line: &'a str, position: Position) -> Result<Line, Diagnostic> {
        // Every `rest` below is a suffix of `line`.
        let at = |rest: &str| position.after(&line[..line.len() - rest.len()]);
        let (written, rest) = path::take(line);
        let names = path::split(written).ok_or_else(|| {
            Diagnostic::error(position, "a name is missing here")
                .hint("write `name = value` or `name.name = value`")
        })?;
        if self.prefix.len() + names.len() > MAX_DEPTH {
            // The lines that follow would only repeat this.
            self.next = self.lines.len();
            self.blocks.clear();
            return Err(Diagnostic::error(
                position,
                format!("this is nested deeper than the limit of {MAX_DEPTH}"),
            ));
        }
        let path = [self.prefix.as_slice(), &names].concat();
        let kind = path.first().cloned().map_or(Line::Other, Line::Under);
        if self.blocks.is_empty() {
            self.parsed.top_level_lines.push(self.next);
        }
        let rest = rest.trim_start();
        let mut operator = rest.chars();
        let first = operator.next();
        let after = operator.as_str().trim_start();
        let operation = match first {
            Some('{') => {
                if let Some(rest) = after.strip_prefix('}') {
                    self.ignore_rest(rest, at(rest));
                } else {
                    self.blocks.push((position, self.prefix.len()));
                    self.prefix = path;
                    self.ignore_rest(after, at(after));
                }
                return Ok(kind);
            }
            Some('=') => match rest.strip_prefix("=<").map(|source| path::take(source.trim_start())) {
                Some((source, tail)) if path::is_reference(source) && is_blank_or_comment(tail) => {
                    self.ignore_rest(tail, at(tail));
                    Operation::Reference { source: source.to_owned(), position: at(rest) }
                }
                _ => Operation::Assign { value: after.to_owned(), position: at(after) },
            },
            Some('(') => self.multi_line(after, at(rest))?,
            Some('>') => {
                self.ignore_rest(after, at(after));
                Operation::Unset
            }
            Some('<') => {
                let (source, tail) = path::take(after);
                let relative = source.strip_prefix('.');
                if path::split(relative.unwrap_or(source)).is_none() {
                    let error = Diagnostic::error(at(after), "`<` needs the path of what to copy");
                    return Err(error.hint("write `20 < 10`, or `20 < .10` inside a block"));
                }
                self.ignore_rest(tail, at(tail));
                let base = relative.map_or(0, |_| self.prefix.len());
                Operation::Copy { source: relative.unwrap_or(source).to_owned(), base }
            }
            Some(':') if rest.starts_with(":=") => {
                let call = rest[2..].trim_start();
                let (function, argument, tail) = split_call(call).ok_or_else(|| {
                    Diagnostic::error(at(call), "`:=` needs a function call")
                        .hint("write `:= appendString(text)`")
                })?;
                self.ignore_rest(tail, at(tail));
                Operation::Modify { function: function.into(), argument: argument.into(), position: at(call) }
            }
            _ => {
                let error = Diagnostic::error(
                    at(rest),
                    format!("an operator is missing after `{}`", excerpt(written)),
                );
                return Err(error.hint("write one of `=`, `{`, `(`, `<`, `=<`, `>` and `:=`"));
            }
        };
        self.parsed.statements.push(Statement { path, position, operation, section: self.section });
        Ok(kind)
    }

    fn multi_line(&mut self, first: &'a str, position: Position) -> Result<Operation, Diagnostic> {
        if let Some(value) = first.strip_suffix(')') {
            return Ok(Operation::Assign { value: value.to_owned(), position: position.after("(") });
        }
        let start = if first.is_empty() { Position::new(self.next + 1, 1) } else { position.after("(") };
        let mut lines = if first.is_empty() { Vec::new() } else { vec![first] };
        while let Some((line, _)) = self.next_line() {
            if line.trim_start().starts_with(')') {
                return Ok(Operation::Assign { value: lines.join("\n"), position: start });
            }
            lines.push(line);
        }
        Err(Diagnostic::error(position, "this multi-line value is never closed")
            .hint("add `)` on a line of its own"))
    }
}

fn is_blank_or_comment(rest: &str) -> bool {
    let rest = rest.trim_start();
    rest.is_empty() || ["#", "//", "/*"].iter().any(|sign| rest.starts_with(sign))
}

/// `name(argument) tail`. The argument ends at the matching `)` if at most a comment follows
/// (TYPO3 12 on), and else at the last one (before 12).
fn split_call(call: &str) -> Option<(&str, &str, &str)> {
    let (name, rest) = call.split_once('(')?;
    let mut depth = 1;
    let matching = rest.find(|c| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        depth == 0
    });
    let end = matching.filter(|end| is_blank_or_comment(&rest[end + 1..])).or_else(|| rest.rfind(')'))?;
    Some((name.trim(), &rest[..end], &rest[end + 1..])).filter(|(name, ..)| !name.is_empty())
}
