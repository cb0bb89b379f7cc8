//! What a request may ask for, checked before anything runs.
//!
//! async-graphql expands every fragment spread afresh and compares its own limits only after a
//! full walk, so the counting happens here, once per fragment.

use std::collections::HashMap;

use async_graphql::{
    Name, Value, Variables,
    parser::types::{ExecutableDocument, Field, OperationType, Selection, SelectionSet},
};

use crate::failure::{Failure, Result};

pub const MAX_BATCH: usize = 10;
/// Brackets in the text, and fields and fragments within each other.
pub const MAX_NESTING: usize = 64;
const MAX_DEPTH: usize = 32;
const MAX_ALIASES: usize = 200;
const MAX_SELECTIONS: usize = 2_000;
const MAX_TOKENS: usize = 15_000;
const MAX_NAME_BYTES: usize = 128;
/// A root field's arguments are read once. Those of the fields below it are read for every page.
const MAX_ROOT_ARGUMENT_BYTES: usize = 4 << 20;
const MAX_INNER_ARGUMENT_BYTES: usize = 1024;
const MAX_INTROSPECTED_VALUES: usize = 300_000;
/// The lists of introspection, each with a generous guess at its length.
const INTROSPECTED_LISTS: [(&str, usize); 6] =
    [("types", 100), ("fields", 12), ("inputFields", 6), ("enumValues", 6), ("directives", 6), ("args", 2)];

/// Bounds the parser's work, which recurses on every bracket.
pub fn check_text(query: &str) -> Result<()> {
    let (mut rest, mut tokens, mut depth) = (query.as_bytes(), 0, 0_usize);
    let is_word = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_';
    while let [first, ..] = rest {
        let length = match first {
            b'#' => rest.iter().position(|byte| matches!(byte, b'\n' | b'\r')).unwrap_or(rest.len()),
            b'"' => string_length(rest),
            _ if is_word(first) => rest.iter().take_while(|byte| is_word(byte)).count(),
            _ => 1,
        };
        match first {
            b'{' | b'[' | b'(' => depth += 1,
            b'}' | b']' | b')' => depth = depth.saturating_sub(1),
            _ => {}
        }
        tokens += usize::from(!first.is_ascii_whitespace() && !b",#".contains(first));
        if depth > MAX_NESTING {
            return Err(Failure::limit("nesting", "the query nests more brackets", MAX_NESTING));
        } else if tokens > MAX_TOKENS {
            return Err(Failure::limit("tokens", "the query has more tokens", MAX_TOKENS));
        } else if is_word(first) && length > MAX_NAME_BYTES {
            return Err(Failure::limit("name-length", "a name has more characters", MAX_NAME_BYTES));
        }
        rest = &rest[length..];
    }
    Ok(())
}

/// Where a string never ends, only its first quote counts as one: the parser may read on too.
fn string_length(text: &[u8]) -> usize {
    let (quote, escape): (&[u8], &[u8]) =
        if text.starts_with(b"\"\"\"") { (b"\"\"\"", b"\\\"\"\"") } else { (b"\"", b"\\") };
    let mut at = quote.len();
    while let Some(rest) = text.get(at..).filter(|rest| !rest.is_empty()) {
        if rest.starts_with(quote) {
            return at + quote.len();
        }
        at += if rest.starts_with(escape) { escape.len().max(2) } else { 1 };
    }
    if quote.len() == 3 { 2 } else { 1 }
}

/// What a selection set amounts to with its fragments expanded.
#[derive(Clone, Copy, Default)]
struct Cost {
    depth: usize,
    fields: usize,
    selections: usize,
    aliases: usize,
    introspected_values: usize,
    /// Of the set's own fields: the sum, and the largest.
    argument_bytes: usize,
    largest_arguments: usize,
}

struct Counter<'a> {
    document: &'a ExecutableDocument,
    variable_bytes: HashMap<&'a Name, usize>,
    /// `None` while a fragment is being counted.
    fragments: HashMap<&'a Name, Option<Cost>>,
}

pub fn check_document(document: &ExecutableDocument, variables: &Variables) -> Result<()> {
    let mut counter = Counter { document, variable_bytes: HashMap::new(), fragments: HashMap::new() };
    let definitions =
        document.operations.iter().flat_map(|(_, operation)| &operation.node.variable_definitions);
    let defaults = definitions
        .filter_map(|variable| Some((&variable.node.name.node, &variable.node.default_value.as_ref()?.node)));
    for (name, value) in variables.iter().chain(defaults) {
        *counter.variable_bytes.entry(name).or_default() += size_of_value(value);
    }
    let mut total = Cost::default();
    for (_, operation) in document.operations.iter() {
        let cost = counter.count(&operation.node.selection_set.node, 0)?;
        if operation.node.ty == OperationType::Subscription && cost.fields != 1 {
            return Err(Failure::bad_request("a subscription must select exactly one field"));
        }
        total.add(cost)?;
    }
    // Validation walks the unused ones as well.
    for name in document.fragments.keys() {
        if !counter.fragments.contains_key(name) {
            total.add(counter.fragment(name, 0)?)?;
        }
    }
    Ok(())
}

fn size_of_value(value: &Value) -> usize {
    8 + match value {
        Value::String(text) => text.len(),
        Value::List(items) => items.iter().map(size_of_value).sum(),
        Value::Object(entries) => entries.iter().map(|(name, value)| name.len() + size_of_value(value)).sum(),
        _ => 0,
    }
}

impl Cost {
    /// No sum can overflow, since each part has passed the same test.
    fn add(&mut self, other: Self) -> Result<()> {
        *self = Self {
            depth: self.depth.max(other.depth),
            fields: self.fields + other.fields,
            selections: self.selections + other.selections,
            aliases: self.aliases + other.aliases,
            introspected_values: self.introspected_values + other.introspected_values,
            argument_bytes: self.argument_bytes + other.argument_bytes,
            largest_arguments: self.largest_arguments.max(other.largest_arguments),
        };
        let limits = [
            ("depth", "the query has more levels", self.depth, MAX_DEPTH),
            ("aliases", "the query has more aliases", self.aliases, MAX_ALIASES),
            (
                "selections",
                "with its fragments expanded, the query selects more",
                self.selections,
                MAX_SELECTIONS,
            ),
            (
                "introspection",
                "introspection would give more values",
                self.introspected_values,
                MAX_INTROSPECTED_VALUES,
            ),
            ("arguments", "the arguments have more bytes", self.argument_bytes, MAX_ROOT_ARGUMENT_BYTES),
        ];
        let passed = limits.into_iter().find(|(.., count, most)| count > most);
        passed.map_or(Ok(()), |(name, what, _, most)| Err(Failure::limit(name, what, most)))
    }
}

impl<'a> Counter<'a> {
    fn count(&mut self, set: &'a SelectionSet, nesting: usize) -> Result<Cost> {
        if nesting > MAX_NESTING {
            return Err(Failure::limit("nesting", "the query nests more fields and fragments", MAX_NESTING));
        }
        let mut total = Cost::default();
        for selection in &set.items {
            let cost = match &selection.node {
                Selection::Field(field) => self.field(&field.node, nesting)?,
                Selection::InlineFragment(inline) => {
                    self.count(&inline.node.selection_set.node, nesting + 1)?
                }
                Selection::FragmentSpread(spread) => {
                    self.fragment(&spread.node.fragment_name.node, nesting)?
                }
            };
            total.add(Cost { selections: cost.selections + 1, ..cost })?;
        }
        Ok(total)
    }

    fn field(&mut self, field: &'a Field, nesting: usize) -> Result<Cost> {
        let below = self.count(&field.selection_set.node, nesting + 1)?;
        if below.largest_arguments > MAX_INNER_ARGUMENT_BYTES {
            return Err(Failure::limit(
                "arguments",
                "a nested field's arguments have more bytes",
                MAX_INNER_ARGUMENT_BYTES,
            ));
        }
        let directives = field.directives.iter().flat_map(|directive| &directive.node.arguments);
        let mut argument_bytes = 0;
        for (_, argument) in field.arguments.iter().chain(directives) {
            let literal = argument.node.clone().into_const_with(|name| {
                argument_bytes += self.variable_bytes.get(&name).unwrap_or(&0);
                Ok::<_, Failure>(Value::Null)
            });
            argument_bytes += size_of_value(&literal?);
        }
        let length = INTROSPECTED_LISTS
            .iter()
            .find(|(name, _)| field.name.node == *name)
            .map_or(1, |(_, length)| *length);
        Ok(Cost {
            depth: below.depth + 1,
            fields: 1,
            selections: below.selections,
            aliases: below.aliases + usize::from(field.alias.is_some()),
            introspected_values: 1 + length * below.introspected_values,
            argument_bytes,
            largest_arguments: argument_bytes,
        })
    }

    fn fragment(&mut self, name: &'a Name, nesting: usize) -> Result<Cost> {
        // Validation reports an unknown fragment.
        let Some(fragment) = self.document.fragments.get(name) else { return Ok(Cost::default()) };
        match self.fragments.get(name) {
            Some(Some(known)) => return Ok(*known),
            Some(None) => return Err(Failure::bad_request(format!("the fragment `{name}` spreads itself"))),
            None => self.fragments.insert(name, None),
        };
        let cost = self.count(&fragment.node.selection_set.node, nesting + 1)?;
        self.fragments.insert(name, Some(cost));
        Ok(cost)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    #[test]
    fn brackets_in_strings_and_comments_do_not_count() {
        let brackets = "[".repeat(100);
        for quoted in [
            format!("\"\\\"{brackets}\""),
            format!("\"\"\" \" \\\"\"\" {brackets}\"\"\""),
            format!("# {brackets}\n1"),
        ] {
            assert!(check_text(&format!("{{ a(b: {quoted}) }}")).is_ok(), "{quoted}");
            assert_eq!(
                check_text(&format!("{{ a(b: {quoted} c: {brackets}")).unwrap_err().limit,
                Some("nesting")
            );
        }
        assert_eq!(check_text(&format!("{{ a(b: [\"\"\" \" {brackets}")).unwrap_err().limit, Some("nesting"));
    }

    proptest! {
        #![proptest_config(seeded(2000))]

        #[test]
        fn no_prefix_hides_brackets_that_the_parser_reads(prefix in r#"["\\#\n a]{0,12}"#) {
            let query = format!("{{ a(b: [{prefix} {}{}]) }}", "[".repeat(70), "]".repeat(70));
            if check_text(&query).is_ok() && let Ok(document) = async_graphql::parser::parse_query(&query) {
                let lists = format!("{document:?}").matches("List(").count();
                prop_assert!(lists < 70);
            }
        }
    }
}
