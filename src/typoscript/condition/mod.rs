//! Conditions in square brackets. The classic style is translated to the expression style,
//! so there is one evaluator.

mod classic;
mod evaluate;
mod lexer;
mod needs;
mod operator;
mod parser;
mod value;

pub use evaluate::Environment;
pub use needs::Needs;
use parser::Expression;
pub use value::Value;

use crate::text::{Diagnostic, Diagnostics, Position};

const MAX_CONDITION_BYTES: usize = 4096;

#[derive(Clone, Debug)]
pub struct Condition {
    /// True if all of any one group are.
    groups: Vec<Vec<Expression>>,
    pub position: Position,
    pub needs: Needs,
}

impl Condition {
    /// Parses a line of one or more brackets. What cannot be evaluated is reported, and is false.
    pub fn parse(line: &str, position: Position, diagnostics: &mut Diagnostics) -> Self {
        Self::parse_with(line, position, Needs::default(), diagnostics)
    }

    /// Parses an expression without brackets, as a site's `baseVariants` have them. The operator writes
    /// these, so they may read the environment.
    pub fn parse_bare(expression: &str, diagnostics: &mut Diagnostics) -> Self {
        let needs = Needs { variables: Some(Default::default()), ..Needs::default() };
        Self::parse_with(&format!("[{expression}]"), Position::START, needs, diagnostics)
    }

    fn parse_with(line: &str, position: Position, needs: Needs, diagnostics: &mut Diagnostics) -> Self {
        let mut condition = Self { groups: Vec::new(), position, needs };
        if let Err(error) = condition.read_brackets(line, diagnostics) {
            condition.groups.clear();
            diagnostics.push(error);
        }
        condition
    }

    /// A runtime error, such as a division by zero, counts as false.
    pub fn is_true(&self, environment: &dyn Environment) -> bool {
        let holds =
            |expression| evaluate::evaluate(expression, environment).is_some_and(|value| value.is_true());
        self.groups.iter().any(|group| group.iter().all(holds))
    }

    fn read_brackets(&mut self, line: &str, diagnostics: &mut Diagnostics) -> Result<(), Diagnostic> {
        let start = self.position;
        let at = |rest: &str| start.after(&line[..line.len() - rest.len()]);
        if line.len() > MAX_CONDITION_BYTES {
            let message = format!("this condition is longer than the limit of {MAX_CONDITION_BYTES} bytes");
            return Err(Diagnostic::error(start, message));
        }
        let mut rest = line;
        let mut joined_by_and = false;
        loop {
            let (content, tail) = take_bracket(rest).ok_or_else(|| {
                Diagnostic::error(at(rest), "this condition lacks a bracket or a quote").hint("write `[…]`")
            })?;
            let expression = self.read_bracket(content, at(&rest[1..]), diagnostics)?;
            match self.groups.last_mut().filter(|_| joined_by_and) {
                Some(group) => group.push(expression),
                None => self.groups.push(vec![expression]),
            }
            let tail = tail.trim_start();
            if tail.is_empty() || tail.starts_with(['#', '/']) {
                return Ok(());
            }
            let (connective, next) = tail.split_at(tail.find('[').unwrap_or(tail.len()));
            joined_by_and = match connective.trim().to_ascii_uppercase().as_str() {
                "&&" | "AND" => true,
                "||" | "OR" | "" => false,
                _ => {
                    let error = Diagnostic::error(at(tail), "this text after a condition has no meaning");
                    return Err(error.hint("join brackets with `&&` or `||`"));
                }
            };
            rest = next;
        }
    }

    fn read_bracket(
        &mut self,
        content: &str,
        at: Position,
        diagnostics: &mut Diagnostics,
    ) -> Result<Expression, Diagnostic> {
        let known = match classic::translate(content) {
            Some(Ok(translated)) => {
                Ok(parser::parse(&translated, at).map_err(|e| Diagnostic { position: at, ..e })?)
            }
            Some(Err(unknown)) => Err(unknown),
            None => Ok(parser::parse(content, at)?),
        };
        Ok(known.and_then(|expression| self.needs.add(&expression).map(|()| expression)).unwrap_or_else(|unknown| {
            let message = format!("the gateway cannot know `{unknown}`, so this condition is always false");
            let hint = "conditions can use the page, its rootline, query parameters, the host, the language and the time";
            diagnostics.push(Diagnostic::warning(at, message).hint(hint));
            Expression::Literal(Value::Bool(false))
        }))
    }
}

/// The content of the bracket that `text` starts with, and what follows it.
fn take_bracket(text: &str) -> Option<(&str, &str)> {
    let inside = text.strip_prefix('[')?;
    let has_strings = classic::split(inside).is_none();
    let mut depth = 1;
    let mut quote = None;
    let mut escaped = false;
    let end = inside.find(|c| {
        match (quote, c) {
            _ if std::mem::take(&mut escaped) => {}
            (Some(_), '\\') => escaped = true,
            (Some(open), _) if open == c => quote = None,
            (None, '"' | '\'') if has_strings => quote = Some(c),
            (None, '[') => depth += 1,
            (None, ']') => depth -= 1,
            _ => {}
        }
        depth == 0
    })?;
    Some((&inside[..end], &inside[end + 1..]))
}
