//! Converts the condition of a variant, which is in Symfony's expression language.

use std::sync::LazyLock;

use regex::Regex;

use super::converter::{Converter, KnownField};
use crate::{
    forms::{locale::FormLanguage, template::Snippet},
    text::Position,
};

pub enum Condition {
    Language(FormLanguage),
    /// On the summary page, or in a finisher such as a mail.
    InSummary,
    /// Our expression.
    Answers(String),
}

#[derive(Clone, Copy)]
enum Token<'a> {
    Field(&'a KnownField),
    Other(&'a str),
}

#[expect(clippy::unwrap_used, reason = "the patterns are fixed")]
static PATTERNS: LazyLock<[Regex; 3]> = LazyLock::new(|| {
    let field =
        r#"(?:formValues\s*\[|traverse\(\s*formValues\s*,|getFormValue\()\s*["']([^"']+)["']\s*[\])]"#;
    let summary = r#"(?:stepType\s*===?\s*["']SummaryPage["']|finisherIdentifier\s*(?:===?\s*["']\w+["']|in\s*\[[^\]]*\]))"#;
    [
        r#"^siteLanguage\(["'](?:twoLetterIsoCode|locale|hreflang|typo3Language)["']\)(?:\.\w+\(\))?\s*===?\s*["']([\w.-]+)["']$"#,
        &format!(r"^{summary}(?:\s*(?:\|\||or)\s*{summary})*$"),
        &format!(r#"{field}|"[^"\\]*"|'[^'\\]*'|[\w.]+|[=!]==?|[<>]=?|&&|\|\||\S"#),
    ]
    .map(|pattern| Regex::new(pattern).unwrap())
});

impl Converter {
    /// `None` if it asks for something that a form here cannot know.
    pub(super) fn condition(&self, text: &str) -> Option<Condition> {
        let [language, summary, token] = &*PATTERNS;
        let text = text.trim();
        if let Some(found) = language.captures(text) {
            return FormLanguage::of_locale(&found[1]).map(Condition::Language);
        }
        if summary.is_match(text) {
            return Some(Condition::InSummary);
        }
        let tokens = token.captures_iter(text).map(|found| match found.get(1) {
            Some(identifier) => self.fields.get(identifier.as_str()).map(Token::Field),
            None => Some(Token::Other(found.get_match().as_str())),
        });
        let code = expression(&with_fields_first(tokens.collect::<Option<_>>()?))?;
        Snippet::new(&code, Position::START).check_expression().ok().map(|_| Condition::Answers(code))
    }
}

/// Turns `5 < a` into `a > 5`.
fn with_fields_first(mut tokens: Vec<Token<'_>>) -> Vec<Token<'_>> {
    for at in 2..tokens.len() {
        if let [Token::Other(value), Token::Other(sign), field @ Token::Field(_)] = tokens[at - 2..=at]
            && (is_number(value)
                || value.starts_with(['"', '\''])
                || ["true", "false", "null"].contains(&value))
        {
            let sign = match sign {
                "<" => ">",
                "<=" => ">=",
                ">" => "<",
                ">=" => "<=",
                "==" | "===" | "!=" | "!==" => sign,
                _ => continue,
            };
            tokens[at - 2..=at].copy_from_slice(&[field, Token::Other(sign), Token::Other(value)]);
        }
    }
    tokens
}

/// The test for a field that equals this value, where a plain comparison would never be true.
fn loose_equality(field: &KnownField, value: &str) -> Option<String> {
    let name = &field.name;
    match (value.trim_matches(['"', '\'']), field.is_single_checkbox) {
        ("" | "null", _) if field.kind == "number" => Some(format!("({name} is none)")),
        ("" | "0", true) => Some(format!("(not {name})")),
        _ if ["false", "null", "''", "\"\""].contains(&value) => Some(format!("(not {name})")),
        (_, is_checkbox) => (is_checkbox || value == "true").then(|| format!("({name})")),
    }
}

/// PHP compares `1` with `'1'` and with `true`. Our expressions do not, so each value gets its field's type.
fn expression(tokens: &[Token<'_>]) -> Option<String> {
    let mut words = Vec::new();
    let mut wants_number = false;
    let mut rest = tokens;
    while let [first, others @ ..] = rest {
        rest = others;
        words.push(match (first, others) {
            (Token::Field(field), [Token::Other(sign), Token::Other(value), after @ ..])
                if ["==", "===", "!=", "!=="].contains(sign) && let Some(test) = loose_equality(field, value) =>
            {
                rest = after;
                if sign.starts_with('=') { test } else { format!("(not {test})") }
            }
            (Token::Field(field), _) => {
                let is_ordered = matches!(others, [Token::Other("<" | "<=" | ">" | ">="), Token::Other(value), ..] if is_number(value));
                wants_number = is_ordered || field.kind == "number";
                if is_ordered && field.kind != "number" { format!("({0} or 0) | float", field.name) } else { field.name.clone() }
            }
            (Token::Other(word), _) => match (*word, word.trim_matches(['"', '\''])) {
                ("&&" | "and", _) => { wants_number = false; "and".into() }
                ("||" | "or", _) => { wants_number = false; "or".into() }
                ("!", _) => "not".into(),
                ("===" | "!==", _) => word[..2].into(),
                ("null", _) => if wants_number { "none".into() } else { "''".into() },
                (_, number) if is_number(number) && wants_number => number.into(),
                (_, number) if is_number(number) => format!("'{number}'"),
                ("==" | "!=" | "<" | "<=" | ">" | ">=" | "(" | ")" | "[" | "]" | "," | "in" | "not" | "true" | "false", _) => (*word).into(),
                _ if word.len() > 1 && word.starts_with(['"', '\'']) => (*word).into(),
                _ => return None,
            },
        });
    }
    Some(words.join(" "))
}

fn is_number(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_digit()) && text.parse::<f64>().is_ok()
}
