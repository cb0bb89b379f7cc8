//! Statements to a tree.

use std::borrow::Cow;

use super::{
    constants::{CONSTANTS_BLOCK, Constants},
    functions,
    limits::{MAX_DEPTH, MAX_NODES},
    path,
    script::Script,
    statement::{Operation, Statement},
    tree::{Node, too_many_nodes},
};
use crate::text::{Diagnostic, Diagnostics, Position, excerpt};

/// Bytes of values written and copied. It stops a text that stays within every other limit
/// but rewrites a large value or a large copy thousands of times.
const MAX_WORK: usize = 16 << 20;
/// What one duplicated tree entry counts as.
const ENTRY_BYTES: usize = 64;

pub struct Evaluated {
    pub root: Node,
    /// How much was done, for callers that evaluate a script many times.
    pub work: usize,
}

struct Evaluator<'a> {
    root: Node,
    /// Absent while the constants themselves are read.
    constants: Option<Constants>,
    work: usize,
    diagnostics: &'a mut Diagnostics,
}

impl Script {
    /// Applies the statements to `predefined`. `results` has one entry for each of [`Script::conditions`].
    pub fn evaluate(&self, predefined: &Node, results: &[bool], diagnostics: &mut Diagnostics) -> Evaluated {
        let constants = Some(self.constants(results, diagnostics));
        let mut run = Evaluator { root: predefined.clone(), constants, work: 0, diagnostics };
        run.all(self.active(results).filter(|statement| !statement.is_constant()));
        Evaluated { root: run.root, work: run.work }
    }

    pub(super) fn constants(&self, results: &[bool], diagnostics: &mut Diagnostics) -> Constants {
        let mut run = Evaluator { root: Node::empty(Position::START), constants: None, work: 0, diagnostics };
        run.all(self.active(results).filter(|statement| statement.is_constant()));
        Constants(run.root.child(CONSTANTS_BLOCK).cloned())
    }

    fn active(&self, results: &[bool]) -> impl Iterator<Item = &Statement> {
        self.statements.iter().filter(|statement| {
            statement.section.is_none_or(|section| results.get(section.condition) == Some(&section.result))
        })
    }
}

impl Statement {
    fn is_constant(&self) -> bool {
        self.path.first().is_some_and(|name| &**name == CONSTANTS_BLOCK)
    }
}

impl Evaluator<'_> {
    fn all<'a>(&mut self, statements: impl Iterator<Item = &'a Statement>) {
        for statement in statements {
            if let Err(limit) = self.apply(statement) {
                return self.diagnostics.push(limit);
            }
        }
    }

    /// An error here is a limit, and ends the run.
    fn apply(&mut self, statement: &Statement) -> Result<(), Diagnostic> {
        let at = statement.position;
        let path = self.path(&statement.path, at)?;
        self.work += (1 + self.root.cost_of_change(&path)) * ENTRY_BYTES;
        match &statement.operation {
            Operation::Assign { value, position } => {
                let value = self.substitute(value, *position);
                self.root.set(&path, &value, false, (at, *position));
            }
            Operation::Reference { source, position } => {
                let value = format!("< {}", self.substitute(source, *position));
                self.root.set(&path, &value, true, (at, *position));
            }
            Operation::Copy { source, base } => {
                let source = self.substitute(source, at);
                // In TYPO3, constants are a separate text, so a copy among them starts at their block.
                let base = if self.constants.is_none() { (*base).max(1) } else { *base };
                let base = self.path(&statement.path[..base], at)?;
                self.copy(&path, &base, &source, at)?;
            }
            Operation::Modify { function, argument, position } => {
                let argument = self.substitute(argument, *position);
                let old = self.root.get(&path).and_then(Node::value).unwrap_or("");
                self.work += old.len() * 4;
                match functions::apply(function, &argument, old, *position) {
                    Ok(new) => self.root.set(&path, &new, false, (at, *position)),
                    Err(problem) => self.diagnostics.push(problem),
                }
            }
            Operation::Unset => self.root.unset(&path),
        }
        if self.root.size() > MAX_NODES {
            Err(too_many_nodes(at))
        } else if self.work > MAX_WORK {
            Err(Diagnostic::error(
                at,
                format!("the text copies more than the limit of {} MiB", MAX_WORK >> 20),
            ))
        } else {
            Ok(())
        }
    }

    fn copy(
        &mut self,
        target: &[path::Name],
        base: &[path::Name],
        source: &str,
        at: Position,
    ) -> Result<(), Diagnostic> {
        match path::split(source).and_then(|names| self.root.get(base)?.get(&names)) {
            Some(node) if target.len() + node.height() > MAX_DEPTH => return Err(too_deep(at)),
            Some(node) => self.root.copy(target, node.clone(), at),
            None => {
                let warning = Diagnostic::warning(
                    at,
                    format!("nothing is copied: `{}` is not defined", excerpt(source)),
                );
                self.diagnostics
                    .push(warning.hint("define it above this line; `< .name` looks in the enclosing block"));
            }
        }
        Ok(())
    }

    fn path<'a>(
        &mut self,
        written: &'a [path::Name],
        at: Position,
    ) -> Result<Cow<'a, [path::Name]>, Diagnostic> {
        self.work += written.iter().map(|name| name.len() / 8).sum::<usize>();
        if !written.iter().any(|name| name.contains("{$")) {
            return Ok(Cow::Borrowed(written));
        }
        let mut names = Vec::new();
        for name in written {
            names.extend(path::split(&self.substitute(name, at)).unwrap_or_else(|| vec![name.clone()]));
        }
        if names.len() > MAX_DEPTH { Err(too_deep(at)) } else { Ok(Cow::Owned(names)) }
    }

    fn substitute<'a>(&mut self, text: &'a str, at: Position) -> Cow<'a, str> {
        let text = match &self.constants {
            Some(constants) => constants.substitute(text, at, self.diagnostics),
            None => Cow::Borrowed(text),
        };
        self.work += text.len();
        text
    }
}

fn too_deep(at: Position) -> Diagnostic {
    Diagnostic::error(at, format!("this nests deeper than the limit of {MAX_DEPTH}"))
}
