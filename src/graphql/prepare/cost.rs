//! The cost limits of a document, with its fragments counted as expanded. Each is walked only once.

use std::collections::HashMap;

use apollo_compiler::{
    ast::{Definition, Document, Field, Selection, Value},
    response::{JsonMap, JsonValue},
};

use super::tokens::MAX_NESTING;
use crate::error::{Error, Limit, Result};

const MAX_DEPTH: usize = 32;
const MAX_ALIASES: usize = 200;
const MAX_SELECTIONS: usize = 2_000;
/// A root field's arguments are read once. Those of the fields below it are read for every page.
const MAX_ROOT_ARGUMENT_BYTES: usize = 4 << 20;
const MAX_INNER_ARGUMENT_BYTES: usize = 1024;
const MAX_INTROSPECTED_VALUES: usize = 300_000;
/// The lists of introspection, each with a high estimate of its length.
const INTROSPECTED_LISTS: [(&str, usize); 6] =
    [("types", 100), ("fields", 12), ("inputFields", 6), ("enumValues", 6), ("directives", 6), ("args", 2)];

/// The cost of a selection set with its fragments expanded.
#[derive(Clone, Copy, Default)]
struct Cost {
    depth: usize,
    selections: usize,
    aliases: usize,
    introspected_values: usize,
    /// Of the set's own fields: the sum, and the largest.
    argument_bytes: usize,
    largest_arguments: usize,
}

#[derive(Default)]
struct Counter<'a> {
    fragments: HashMap<&'a str, &'a [Selection]>,
    variable_bytes: HashMap<&'a str, usize>,
    /// `None` while a fragment is being counted.
    counted: HashMap<&'a str, Option<Cost>>,
}

pub fn check(document: &Document, variables: &JsonMap) -> Result<()> {
    let mut counter = Counter::default();
    counter.variable_bytes.extend(variables.iter().map(|(name, value)| (name.as_str(), size_of_json(value))));
    let operations = || document.definitions.iter().filter_map(Definition::as_operation_definition);
    let fragments = || document.definitions.iter().filter_map(Definition::as_fragment_definition);
    for variable in operations().flat_map(|operation| &operation.variables) {
        let bytes = variable.default_value.as_ref().map_or(0, |default| Counter::default().size_of(default));
        let known = counter.variable_bytes.entry(&variable.name).or_default();
        *known = bytes.max(*known);
    }
    for fragment in fragments() {
        counter.fragments.entry(&fragment.name).or_insert(&fragment.selection_set);
    }
    let mut total = Cost::default();
    for operation in operations() {
        total.add(counter.count(&operation.selection_set, 0)?)?;
    }
    // Validation walks the unused ones as well.
    for fragment in fragments() {
        if !counter.counted.contains_key(fragment.name.as_str()) {
            total.add(counter.fragment(&fragment.name, 0)?)?;
        }
    }
    Ok(())
}

fn size_of_json(value: &JsonValue) -> usize {
    8 + match value {
        JsonValue::String(text) => text.as_str().len(),
        JsonValue::Array(items) => items.iter().map(size_of_json).sum(),
        JsonValue::Object(entries) => {
            entries.iter().map(|(name, value)| name.as_str().len() + size_of_json(value)).sum()
        }
        _ => 0,
    }
}

impl Cost {
    /// No sum can overflow, since each part has passed the same test.
    fn add(&mut self, other: Self) -> Result<()> {
        *self = Self {
            depth: self.depth.max(other.depth),
            selections: self.selections + other.selections,
            aliases: self.aliases + other.aliases,
            introspected_values: self.introspected_values + other.introspected_values,
            argument_bytes: self.argument_bytes + other.argument_bytes,
            largest_arguments: self.largest_arguments.max(other.largest_arguments),
        };
        let limits = [
            (Limit::Depth, "the query has more levels", self.depth, MAX_DEPTH),
            (Limit::Aliases, "the query has more aliases", self.aliases, MAX_ALIASES),
            (
                Limit::Selections,
                "with its fragments expanded, the query selects more",
                self.selections,
                MAX_SELECTIONS,
            ),
            (
                Limit::Introspection,
                "introspection would return more values",
                self.introspected_values,
                MAX_INTROSPECTED_VALUES,
            ),
            (Limit::Arguments, "the arguments have more bytes", self.argument_bytes, MAX_ROOT_ARGUMENT_BYTES),
        ];
        let passed = limits.into_iter().find(|(.., count, max)| count > max);
        passed.map_or(Ok(()), |(limit, what, _, max)| Err(Error::limit(limit, what, max)))
    }
}

impl<'a> Counter<'a> {
    fn count(&mut self, set: &'a [Selection], nesting: usize) -> Result<Cost> {
        if nesting > MAX_NESTING {
            return Err(Error::limit(
                Limit::Nesting,
                "the query nests more fields and fragments",
                MAX_NESTING,
            ));
        }
        let mut total = Cost::default();
        for selection in set {
            let cost = match selection {
                Selection::Field(field) => self.field(field, nesting)?,
                Selection::InlineFragment(inline) => self.count(&inline.selection_set, nesting + 1)?,
                Selection::FragmentSpread(spread) => self.fragment(&spread.fragment_name, nesting)?,
            };
            total.add(Cost { selections: cost.selections + 1, ..cost })?;
        }
        Ok(total)
    }

    fn field(&mut self, field: &'a Field, nesting: usize) -> Result<Cost> {
        let below = self.count(&field.selection_set, nesting + 1)?;
        if below.largest_arguments > MAX_INNER_ARGUMENT_BYTES {
            return Err(Error::limit(
                Limit::Arguments,
                "a nested field's arguments have more bytes",
                MAX_INNER_ARGUMENT_BYTES,
            ));
        }
        let directives = field.directives.iter().flat_map(|directive| &directive.arguments);
        let arguments = field.arguments.iter().chain(directives);
        let argument_bytes = arguments.map(|argument| self.size_of(&argument.value)).sum();
        let length =
            INTROSPECTED_LISTS.iter().find(|(name, _)| field.name == *name).map_or(1, |(_, length)| *length);
        Ok(Cost {
            depth: below.depth + 1,
            selections: below.selections,
            aliases: below.aliases + usize::from(field.alias.is_some()),
            introspected_values: 1 + length * below.introspected_values,
            argument_bytes,
            largest_arguments: argument_bytes,
        })
    }

    fn fragment(&mut self, name: &'a str, nesting: usize) -> Result<Cost> {
        // Validation reports an unknown fragment.
        let Some(&set) = self.fragments.get(name) else { return Ok(Cost::default()) };
        match self.counted.get(name) {
            Some(Some(known)) => return Ok(*known),
            Some(None) => return Err(Error::bad_request(format!("the fragment `{name}` spreads itself"))),
            None => self.counted.insert(name, None),
        };
        let cost = self.count(set, nesting + 1)?;
        self.counted.insert(name, Some(cost));
        Ok(cost)
    }

    /// With the variables substituted.
    fn size_of(&self, value: &Value) -> usize {
        8 + match value {
            Value::Variable(name) => self.variable_bytes.get(name.as_str()).copied().unwrap_or(0),
            Value::String(text) => text.len(),
            Value::List(items) => items.iter().map(|item| self.size_of(item)).sum(),
            Value::Object(entries) => {
                entries.iter().map(|(name, value)| name.len() + self.size_of(value)).sum()
            }
            _ => 0,
        }
    }
}
