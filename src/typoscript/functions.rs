//! The functions of the `:=` operator.

use std::collections::HashSet;

use super::limits::MAX_BYTES;
use crate::text::{Diagnostic, Position, excerpt};

const NAMES: [&str; 9] = [
    "prependString",
    "appendString",
    "removeString",
    "replaceString",
    "addToList",
    "removeFromList",
    "uniqueList",
    "reverseList",
    "sortList",
];

/// The new value. After an error or a warning the old one stays.
pub fn apply(function: &str, argument: &str, value: &str, position: Position) -> Result<String, Diagnostic> {
    let items = || value.split(',').map(str::trim);
    let too_long = || {
        Diagnostic::error(
            position,
            format!("this makes a value longer than the limit of {} KiB", MAX_BYTES >> 10),
        )
    };
    let result = match function {
        "prependString" => format!("{argument}{value}"),
        "appendString" => format!("{value}{argument}"),
        "removeString" => value.replace(argument, ""),
        "replaceString" => match argument.split_once('|').unwrap_or((argument, "")) {
            ("", _) => value.to_owned(),
            (from, to) if value.matches(from).count().saturating_mul(to.len()) > MAX_BYTES => {
                return Err(too_long());
            }
            (from, to) => value.replace(from, to),
        },
        "addToList" if value.is_empty() => argument.to_owned(),
        "addToList" => format!("{value},{argument}"),
        "removeFromList" => {
            let unwanted: HashSet<_> = argument.split(',').map(str::trim).collect();
            items().filter(|item| !unwanted.contains(item)).collect::<Vec<_>>().join(",")
        }
        "uniqueList" => {
            let mut seen = HashSet::new();
            items().filter(|item| seen.insert(*item)).collect::<Vec<_>>().join(",")
        }
        "reverseList" => items().rev().collect::<Vec<_>>().join(","),
        "sortList" => sort(items().collect(), argument, position)?,
        "getEnv" => {
            let warning =
                Diagnostic::ignored(position, "`getEnv` is ignored: a profile never reads the environment");
            return Err(warning.hint("write the value itself"));
        }
        _ => {
            let message = format!("the unknown function `{}` leaves the value as it was", excerpt(function));
            return Err(Diagnostic::warning(position, message).suggest(function, NAMES));
        }
    };
    if result.len() > MAX_BYTES { Err(too_long()) } else { Ok(result) }
}

fn sort(mut items: Vec<&str>, options: &str, position: Position) -> Result<String, Diagnostic> {
    let has = |option: &str| options.split(',').any(|given| given.trim().eq_ignore_ascii_case(option));
    let number = |item: &str| item.parse::<f64>().ok().filter(|number| number.is_finite());
    if let Some(item) = items.iter().find(|item| has("numeric") && number(item).is_none()) {
        return Err(Diagnostic::error(position, format!("`{}` in this list is not a number", excerpt(item))));
    }
    // PHP compares two numbers as numbers, and anything else as text. That is no total order, so the
    // numbers and the texts are sorted apart, and then merged.
    let (mut numbers, mut texts): (Vec<_>, Vec<_>) = items.drain(..).partition(|item| number(item).is_some());
    numbers.sort_by(|a, b| number(a).unwrap_or(0.0).total_cmp(&number(b).unwrap_or(0.0)));
    texts.sort_unstable();
    let mut texts = texts.into_iter().peekable();
    for number in numbers {
        items.extend(std::iter::from_fn(|| texts.next_if(|text| *text < number)));
        items.push(number);
    }
    items.extend(texts);
    if has("descending") {
        items.reverse();
    }
    Ok(items.join(","))
}
