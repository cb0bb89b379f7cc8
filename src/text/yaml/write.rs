//! Writes YAML as people do: short values on one line, and quotes only where they are needed.

use serde_json::Value as Json;

const WIDTH: usize = 110;

pub fn to_yaml(value: &Json) -> String {
    block(value, 0) + "\n"
}

/// It starts at this column, and its later lines are indented to it.
pub(super) fn block(value: &Json, column: usize) -> String {
    let line_break = format!("\n{:column$}", "");
    let entry = |(key, inner): (&String, &Json)| match on_one_line(inner, column + key.len() + 2) {
        Some(line) => format!("{}: {line}", scalar(key)),
        None => format!("{}:{line_break}  {}", scalar(key), block(inner, column + 2)),
    };
    match value {
        Json::Array(items) if !items.is_empty() => {
            items.iter().map(|inner| item(inner, column)).collect::<Vec<_>>().join(&line_break)
        }
        Json::Object(entries) if !entries.is_empty() => {
            entries.iter().map(entry).collect::<Vec<_>>().join(&line_break)
        }
        _ => flow(value),
    }
}

/// With its dash, which is at this column.
pub(super) fn item(value: &Json, column: usize) -> String {
    format!("- {}", on_one_line(value, column + 2).unwrap_or_else(|| block(value, column + 2)))
}

pub(super) fn flow(value: &Json) -> String {
    match value {
        Json::String(text) => scalar(text),
        Json::Array(items) => format!("[{}]", items.iter().map(flow).collect::<Vec<_>>().join(", ")),
        Json::Object(entries) if !entries.is_empty() => {
            let entries: Vec<_> =
                entries.iter().map(|(key, inner)| format!("{}: {}", scalar(key), flow(inner))).collect();
            format!("{{ {} }}", entries.join(", "))
        }
        other => other.to_string(),
    }
}

fn on_one_line(value: &Json, column: usize) -> Option<String> {
    Some(flow(value)).filter(|line| column + line.len() <= WIDTH || !line.starts_with(['[', '{']))
}

fn scalar(text: &str) -> String {
    let is_number = text.parse::<u32>().is_ok_and(|number| number.to_string() == text);
    let is_words = text.starts_with(char::is_alphabetic)
        && !text.ends_with(' ')
        && text.chars().all(|c| c.is_alphanumeric() || " _-.@/()!'=".contains(c))
        && !["true", "false", "null", "yes", "no", "on", "off", "y", "n"].contains(&&*text.to_lowercase());
    // The tree keeps these as text, but a key that takes a boolean needs them without quotes.
    if is_number || is_words || ["True", "TRUE", "False", "FALSE"].contains(&text) {
        return text.into();
    }
    let escaped = |c: char| match c {
        '"' | '\\' => format!("\\{c}"),
        '\n' => "\\n".into(),
        _ if c.is_control()
            || matches!(c, '\u{2028}' | '\u{2029}' | '\u{FEFF}' | '\u{FFFE}' | '\u{FFFF}') =>
        {
            format!("\\u{:04x}", c as u32)
        }
        _ => c.into(),
    };
    format!("\"{}\"", text.chars().map(escaped).collect::<String>())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::text::yaml::parse_tree;

    fn value() -> impl Strategy<Value = Json> {
        let text = "[ -~é\n\t\u{85}\u{2028}]{0,30}|true|True|FALSE|Null|007|1\\.50|12|inf|e5";
        prop_oneof![text.prop_map(Json::from), any::<bool>().prop_map(Json::from)].prop_recursive(
            4,
            40,
            5,
            move |inner| {
                prop_oneof![
                    prop::collection::vec(inner.clone(), 0..5).prop_map(Json::from),
                    prop::collection::vec((text, inner), 0..5).prop_map(Json::from_iter),
                ]
            },
        )
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(500))]

        #[test]
        fn what_is_written_is_read_back(value in value()) {
            let text = to_yaml(&value);
            prop_assert_eq!(parse_tree(&text).map(|root| root.to_json()).ok(), Some(value), "{}", text);
        }
    }
}
