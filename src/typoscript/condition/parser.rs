//! The syntax of Symfony's expression language, which TYPO3 uses from 9.4 on.

use super::{
    lexer::{self, Token},
    operator::{OPERATORS, Operator},
    value::Value,
};
use crate::{
    text::{Diagnostic, Position},
    typoscript::limits::MAX_DEPTH,
};

const NOT_PRECEDENCE: u8 = 50;
const SIGN_PRECEDENCE: u8 = 250;

#[derive(Clone, Debug)]
pub enum Expression {
    Literal(Value),
    Variable(String),
    Function(String, Vec<Expression>),
    /// `x.key`, `x['key']` and `x.key()` alike: the objects that conditions see only have getters.
    Member(Box<Expression>, Box<Expression>),
    Array(Vec<(String, Expression)>),
    Not(Box<Expression>),
    /// Operators applied from left to right. A list, so that a long chain is not a deep tree.
    Chain(Box<Expression>, Vec<(Operator, Expression)>),
    Choice(Box<[Expression; 3]>),
}

struct Parser<'a> {
    tokens: Vec<(Token<'a>, Position)>,
    next: usize,
    end: Position,
    depth: usize,
}

type Parsed<T = Expression> = Result<T, Diagnostic>;

pub fn parse(text: &str, start: Position) -> Parsed {
    let mut parser =
        Parser { tokens: lexer::tokens(text, start)?, next: 0, end: start.after(text), depth: 0 };
    let expression = parser.expression(0)?;
    if parser.next < parser.tokens.len() { Err(parser.expected("an operator")) } else { Ok(expression) }
}

impl<'a> Parser<'a> {
    fn expected(&self, what: &str) -> Diagnostic {
        let at = self.tokens.get(self.next).map_or(self.end, |(_, at)| *at);
        Diagnostic::error(at, format!("this condition does not parse: expected {what} here"))
            .hint("a condition looks like `[page[\"uid\"] == 5]` or `[PIDinRootline = 5]`")
    }

    fn peek_is(&self, words: &str) -> bool {
        let token = |offset: usize| self.tokens.get(self.next + offset).map(|(token, _)| token);
        words.split(' ').enumerate().all(|(offset, word)| token(offset) == Some(&Token::Word(word)))
    }

    fn eat(&mut self, words: &str) -> bool {
        let found = self.peek_is(words);
        self.next += if found { words.split(' ').count() } else { 0 };
        found
    }

    fn expect(&mut self, word: &str) -> Parsed<()> {
        if self.eat(word) { Ok(()) } else { Err(self.expected(&format!("`{word}`"))) }
    }

    fn descend(&mut self) -> Parsed<()> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            let message = format!("this condition is nested deeper than the limit of {MAX_DEPTH}");
            return Err(Diagnostic::error(self.expected("").position, message));
        }
        Ok(())
    }

    fn expression(&mut self, min: u8) -> Parsed {
        let depth = self.depth;
        self.descend()?;
        let mut expression = self.operand()?;
        let mut chain = Vec::new();
        while let Some((sign, operator, precedence)) =
            OPERATORS.into_iter().find(|(sign, _, precedence)| *precedence >= min && self.peek_is(sign))
        {
            self.eat(sign);
            chain.push((operator, self.expression(precedence + u8::from(operator != Operator::Power))?));
        }
        if !chain.is_empty() {
            expression = Expression::Chain(expression.into(), chain);
        }
        if min == 0 && self.eat("?") {
            expression = if self.eat(":") {
                Expression::Chain(expression.into(), vec![(Operator::Elvis, self.expression(0)?)])
            } else {
                let then = self.expression(0)?;
                let otherwise =
                    if self.eat(":") { self.expression(0)? } else { Expression::Literal(Value::Null) };
                Expression::Choice([expression, then, otherwise].into())
            };
        }
        self.depth = depth;
        Ok(expression)
    }

    fn operand(&mut self) -> Parsed {
        if self.eat("not") || self.eat("!") {
            return Ok(Expression::Not(self.expression(NOT_PRECEDENCE)?.into()));
        }
        let signs = [("-", Operator::Subtract), ("+", Operator::Add)];
        if let Some((_, sign)) = signs.into_iter().find(|(sign, _)| self.eat(sign)) {
            let zero = Expression::Literal(Value::Number(0.0));
            return Ok(Expression::Chain(zero.into(), vec![(sign, self.expression(SIGN_PRECEDENCE)?)]));
        }
        let mut operand = self.primary()?;
        loop {
            let key = if self.eat(".") || self.eat("?.") {
                let name = self.name()?;
                let arguments =
                    if self.eat("(") { self.list(")", |parser| parser.expression(0))? } else { Vec::new() };
                let member = Expression::Literal(name.into());
                // `x.get('key')` reads as `x['get']['key']`.
                std::iter::once(member).chain(arguments).collect()
            } else if self.eat("[") {
                let key = self.expression(0)?;
                self.expect("]")?;
                vec![key]
            } else {
                return Ok(operand);
            };
            for key in key {
                self.descend()?;
                operand = Expression::Member(operand.into(), key.into());
            }
        }
    }

    fn primary(&mut self) -> Parsed {
        if let Some(value) = self.literal() {
            Ok(Expression::Literal(value))
        } else if self.eat("(") {
            let inner = self.expression(0)?;
            self.expect(")").map(|()| inner)
        } else if self.eat("[") {
            let items = self.list("]", |parser| parser.expression(0))?;
            Ok(Expression::Array(
                items.into_iter().enumerate().map(|(index, item)| (index.to_string(), item)).collect(),
            ))
        } else if self.eat("{") {
            self.list("}", Self::entry).map(Expression::Array)
        } else {
            Ok(match self.name()? {
                name if self.eat("(") => {
                    Expression::Function(name.into(), self.list(")", |parser| parser.expression(0))?)
                }
                "true" | "TRUE" => Expression::Literal(Value::Bool(true)),
                "false" | "FALSE" => Expression::Literal(Value::Bool(false)),
                "null" | "NULL" => Expression::Literal(Value::Null),
                name => Expression::Variable(name.into()),
            })
        }
    }

    fn entry(&mut self) -> Parsed<(String, Expression)> {
        let key = match self.literal() {
            Some(value) => value.text().into_owned(),
            None => self.name()?.to_owned(),
        };
        self.expect(":")?;
        Ok((key, self.expression(0)?))
    }

    fn literal(&mut self) -> Option<Value> {
        let (Token::Literal(value), _) = self.tokens.get(self.next)? else { return None };
        self.next += 1;
        Some(value.clone())
    }

    fn name(&mut self) -> Parsed<&'a str> {
        match self.tokens.get(self.next) {
            Some(&(Token::Word(name), _)) if lexer::is_name(name) => {
                self.next += 1;
                Ok(name)
            }
            _ => Err(self.expected("a name or a value")),
        }
    }

    fn list<T>(&mut self, close: &str, item: fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        while !self.eat(close) {
            items.push(item(self)?);
            if !self.peek_is(close) {
                self.expect(",").map_err(|_| self.expected(&format!("`,` or `{close}`")))?;
            }
        }
        Ok(items)
    }
}
