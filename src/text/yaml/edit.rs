//! Sets a key in a YAML text, and leaves every other byte as it is.

use super::node::Node;

/// Sets `key` to the scalar `value` in each of `maps`. Where the key is new, it goes after the key
/// `anchor`. `None` where that would take more than replacing one scalar on one line.
pub fn with_key(text: &str, maps: &[&Node], anchor: &str, key: &str, value: &str) -> Option<String> {
    let (mark, body) = text.split_at(text.len() - text.trim_start_matches('\u{FEFF}').len());
    let mut chars: Vec<char> = body.chars().collect();
    let line_break = if text.contains("\r\n") { "\r\n" } else { "\n" };
    let is_simple = |node: &&Node| {
        let written = chars.get(node.span.clone()).unwrap_or(&['\n']);
        let is_block = chars[..node.span.start.min(chars.len())].iter().rfind(|c| **c != ' ') == Some(&'\n');
        !node.is_alias && node.text().is_some() && !written.contains(&'\n') && !is_block
    };
    let mut edits = Vec::new();
    for map in maps {
        let after = map.get(anchor).filter(is_simple)?.span.end;
        edits.push(match map.get(key) {
            Some(old) => (Some(old).filter(is_simple)?.span.clone(), value.to_owned()),
            None if chars.get(map.span.start) == Some(&'{') => (after..after, format!(", {key}: {value}")),
            None => {
                let start = chars[..after].iter().rposition(|c| *c == '\n').map_or(0, |at| at + 1);
                let indent = chars[start..].iter().take_while(|c| " -".contains(**c)).count();
                let end = after + chars[after..].iter().take_while(|c| !"\r\n".contains(**c)).count();
                (end..end, format!("{line_break}{:indent$}{key}: {value}", ""))
            }
        });
    }
    edits.sort_by_key(|(span, _)| std::cmp::Reverse(span.start));
    edits.dedup();
    for (span, replacement) in edits {
        chars.splice(span, replacement.chars());
    }
    Some(mark.chars().chain(chars).collect())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use serde_json::{Value, json};

    use super::*;
    use crate::text::yaml::parse;

    const LAYOUTS: [&str; 6] = [
        "- { field: a }\n",
        "- {label: é, field: 'a', size: \"x y\" } # note\n",
        "- field: a # note\n  label: 😀\n",
        "- size: 12\n  field: \"a\"\n",
        "-\n    label: ü\n    field: a\n",
        "- {\n   field: a,\n   label: x\n  }\n",
    ];

    proptest! {
        #![proptest_config(crate::testing::seeded(300))]

        #[test]
        fn only_the_key_changes(
            layouts in prop::collection::vec(prop::sample::select(&LAYOUTS[..]), 1..5),
            value in "[ -~é\n]{0,8}",
            line_break in prop::sample::select(&["\n", "\r\n"][..]),
            mark in prop::sample::select(&["", "\u{FEFF}"][..]),
        ) {
            let text = mark.to_owned() + &layouts.concat().replace('\n', line_break);
            let root: Node = parse(&text).unwrap();
            let maps: Vec<_> = root.items().iter().collect();
            let edited = with_key(&text, &maps, "field", "size", &json!(value).to_string()).unwrap();
            let mut expected: Vec<Value> = parse(&text).unwrap();
            for map in expected.iter_mut() { map["size"] = json!(value); }
            prop_assert_eq!(parse::<Vec<Value>>(&edited).unwrap(), expected);
            prop_assert_eq!(edited.matches("# note").count(), text.matches("# note").count());
        }
    }

    #[test]
    fn more_than_a_scalar_is_refused() {
        for text in ["field: a\nsize: [1]\n", "field: a\nsize: |\n  long\n", "x: &x 1\nfield: a\nsize: *x\n"]
        {
            assert_eq!(with_key(text, &[&parse(text).unwrap()], "field", "size", "2"), None, "{text}");
        }
    }
}
