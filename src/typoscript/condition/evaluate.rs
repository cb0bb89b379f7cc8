//! Evaluates an expression. `None` means that PHP would throw.

use std::{
    cmp::Ordering,
    sync::{Arc, LazyLock},
};

use moka::{policy::EvictionPolicy, sync::Cache};
use regex::{Regex, RegexBuilder};

use super::{operator::Operator, parser::Expression, value::Value};

const ANY_LOGIN: i64 = -2;
const MAX_RANGE: f64 = 10_000.0;
const MAX_REGEX_BYTES: usize = 256 << 10;
const MAX_KEPT_REGEXES: u64 = 128;
/// The letters of PHP's `date()` that are supported, in `strftime`'s terms. `z` is computed.
const DATE_LETTERS: [(char, &str); 17] = [
    ('d', "%d"),
    ('j', "%-d"),
    ('D', "%a"),
    ('l', "%A"),
    ('N', "%u"),
    ('w', "%w"),
    ('W', "%V"),
    ('m', "%m"),
    ('n', "%-m"),
    ('M', "%b"),
    ('F', "%B"),
    ('Y', "%Y"),
    ('y', "%y"),
    ('H', "%H"),
    ('G', "%-H"),
    ('i', "%M"),
    ('U', "%s"),
];

/// What a condition may ask about.
pub trait Environment {
    /// One of the variables and objects listed in `needs.rs`, such as `page` or `siteLanguage`.
    fn variable(&self, name: &str) -> Value;

    /// Unix seconds.
    fn now(&self) -> i64;

    /// The visitor's groups as TYPO3 lists them: with 0, and with -1 if anonymous or else -2.
    fn groups(&self) -> &[i64] {
        &[0, -1]
    }
}

pub fn evaluate(expression: &Expression, environment: &dyn Environment) -> Option<Value> {
    let run = |expression| evaluate(expression, environment);
    Some(match expression {
        Expression::Literal(value) => value.clone(),
        Expression::Variable(name) => {
            visitor(name, environment).unwrap_or_else(|| environment.variable(name))
        }
        Expression::Function(name, arguments) => {
            call(name, arguments.iter().map(run).collect::<Option<_>>()?, environment)?
        }
        Expression::Member(object, key) => run(object)?.member(&run(key)?.text()).unwrap_or_default(),
        Expression::Array(entries) => Value::Array(
            entries.iter().map(|(key, value)| Some((key.clone(), run(value)?))).collect::<Option<_>>()?,
        ),
        Expression::Not(inner) => Value::Bool(!run(inner)?.is_true()),
        Expression::Choice(parts) => run(if run(&parts[0])?.is_true() { &parts[1] } else { &parts[2] })?,
        Expression::Chain(first, rest) => {
            rest.iter().try_fold(run(first)?, |left, (operator, right)| match *operator {
                Operator::Or => Some(Value::Bool(left.is_true() || run(right)?.is_true())),
                Operator::And => Some(Value::Bool(left.is_true() && run(right)?.is_true())),
                Operator::Coalesce if left != Value::Null => Some(left),
                Operator::Elvis if left.is_true() => Some(left),
                Operator::Coalesce | Operator::Elvis => run(right),
                _ => binary(*operator, &left, &run(right)?),
            })?
        }
    })
}

/// The variables about the visitor, who is never in the backend or in a workspace.
fn visitor(name: &str, environment: &dyn Environment) -> Option<Value> {
    let user = |groups: &[i64]| {
        let list = groups.iter().map(i64::to_string).collect::<Vec<_>>().join(",");
        let user = Value::map([
            ("isLoggedIn", groups.contains(&ANY_LOGIN).into()),
            ("isAdmin", false.into()),
            ("userId", 0.into()),
            ("userGroupList", list.into()),
            ("userGroupIds", Value::list(groups.iter().copied())),
        ]);
        Value::map([("user", user)])
    };
    match name {
        "frontend" => Some(user(environment.groups())),
        "backend" => Some(user(&[])),
        "workspace" => Some(Value::map([
            ("workspaceId", 0.into()),
            ("isLive", true.into()),
            ("isOffline", false.into()),
        ])),
        _ => None,
    }
}

fn call(name: &str, arguments: Vec<Value>, environment: &dyn Environment) -> Option<Value> {
    let mut arguments = arguments.into_iter();
    let first = arguments.next().unwrap_or_default();
    let second = arguments.next().unwrap_or_default();
    Some(match name {
        "traverse" => second.text().split('/').try_fold(first, Value::member).unwrap_or_else(|| "".into()),
        "like" => like(&first.text(), &second.text())?.into(),
        "date" => date(&first.text(), environment.now())?,
        // A visitor's token names groups, but no user.
        "loginUser" => (first.text() == "*" && environment.groups().contains(&ANY_LOGIN)).into(),
        "usergroup" => {
            let is_in = |group: &str| match group.trim() {
                "*" => environment.groups().contains(&ANY_LOGIN),
                uid => uid.parse().is_ok_and(|uid| uid != 0 && environment.groups().contains(&uid)),
            };
            first.text().split(',').any(is_in).into()
        }
        "getTSFE" => environment.variable(name),
        _ => environment.variable(name).member(&first.text()).unwrap_or_default(),
    })
}

fn binary(operator: Operator, left: &Value, right: &Value) -> Option<Value> {
    let is = |test: fn(Ordering) -> bool| left.compare(right).is_some_and(test);
    Some(Value::Bool(match operator {
        Operator::Equal => left.equals(right),
        Operator::NotEqual => !left.equals(right),
        Operator::Identical => left == right,
        Operator::NotIdentical => left != right,
        Operator::Less => is(Ordering::is_lt),
        Operator::Greater => is(Ordering::is_gt),
        Operator::LessOrEqual => is(Ordering::is_le),
        Operator::GreaterOrEqual => is(Ordering::is_ge),
        Operator::In | Operator::NotIn => {
            let Value::Array(items) = right else { return None };
            items.iter().any(|(_, item)| item.equals(left)) == (operator == Operator::In)
        }
        Operator::Matches => matches(&left.text(), &right.text())?,
        Operator::Contains => left.text().contains(&*right.text()),
        Operator::StartsWith => left.text().starts_with(&*right.text()),
        Operator::EndsWith => left.text().ends_with(&*right.text()),
        Operator::Concat => return Some(format!("{}{}", left.text(), right.text()).into()),
        _ => return arithmetic(operator, left.number()?, right.number()?),
    }))
}

fn arithmetic(operator: Operator, left: f64, right: f64) -> Option<Value> {
    let a = left as i64;
    let b = right as i64;
    Some(match operator {
        Operator::Add => Value::Number(left + right),
        Operator::Subtract => Value::Number(left - right),
        Operator::Multiply => Value::Number(left * right),
        Operator::Power => Value::Number(left.powf(right)),
        Operator::Divide if right != 0.0 => Value::Number(left / right),
        Operator::Modulo => a.checked_rem(b)?.into(),
        Operator::BitOr => (a | b).into(),
        Operator::BitXor => (a ^ b).into(),
        Operator::BitAnd => (a & b).into(),
        Operator::Range if (right - left).abs() <= MAX_RANGE => Value::list(a.min(b)..=a.max(b)),
        _ => return None,
    })
}

/// TYPO3's wildcard test: `*` and `?`, or a `/regex/`.
fn like(text: &str, pattern: &str) -> Option<bool> {
    if pattern.len() > 1 && pattern.starts_with('/') && pattern.ends_with('/') {
        return matches(text, pattern);
    }
    matches(text, &format!("/^{}$/", regex::escape(pattern).replace(r"\*", ".*").replace(r"\?", ".")))
}

/// `pattern` is written as for PHP: between delimiters, with flags after.
pub fn regex(pattern: &str) -> Option<Arc<Regex>> {
    // Compiling takes hundreds of times as long as matching.
    static COMPILED: LazyLock<Cache<String, Option<Arc<Regex>>>> = LazyLock::new(|| {
        Cache::builder().max_capacity(MAX_KEPT_REGEXES).eviction_policy(EvictionPolicy::lru()).build()
    });
    COMPILED.get_with_by_ref(pattern, || compile(pattern).map(Arc::new))
}

fn compile(pattern: &str) -> Option<Regex> {
    let delimiter = pattern.chars().next()?;
    let (body, flags) = pattern[delimiter.len_utf8()..].rsplit_once(delimiter)?;
    let mut builder = RegexBuilder::new(body);
    builder.case_insensitive(flags.contains('i')).multi_line(flags.contains('m'));
    builder.dot_matches_new_line(flags.contains('s'));
    builder.size_limit(MAX_REGEX_BYTES).dfa_size_limit(MAX_REGEX_BYTES).build().ok()
}

fn matches(text: &str, pattern: &str) -> Option<bool> {
    Some(regex(pattern)?.is_match(text))
}

pub fn date(format: &str, now: i64) -> Option<Value> {
    let now = jiff::ZonedDateTime::new(jiff::Timestamp::from_second(now).ok()?, jiff::tz::TimeZone::system());
    let letter = |letter: char| match DATE_LETTERS.iter().find(|(known, _)| *known == letter) {
        Some((_, format)) => jiff::fmt::strtime::format(format, &now).ok(),
        None if letter == 'z' => Some((now.day_of_year() - 1).to_string()),
        None => (!letter.is_ascii_alphabetic()).then(|| letter.to_string()),
    };
    format.chars().map(letter).collect::<Option<String>>().map(Value::Text)
}
