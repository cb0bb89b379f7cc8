//! Converts the validators of a field, and their messages.

use serde_json::json;

use super::{
    converter::{Converter, Keys, set},
    source::Source,
};
use crate::text::excerpt;

/// TYPO3's error codes, with our messages for the same errors.
const MESSAGES: [(&[&str], &[&str]); 8] = [
    (&["1221560910", "1221560718", "1347992400", "1347992453"], &["required"]),
    (&["1221559976"], &["email"]),
    (&["1221565130", "1221551320"], &["invalid"]),
    (&["1221563685", "1221560494", "1221560288"], &["number"]),
    (&["1221561046"], &["min", "max"]),
    (&["1428504122"], &["minLength", "maxLength"]),
    (&["1238108068"], &["minLength"]),
    (&["1238108069"], &["maxLength"]),
];

/// PHP's `/…/i` finds a match anywhere, while our pattern must match the whole answer.
fn pattern_of(php: &str) -> Option<String> {
    let delimiter = php.chars().next().filter(char::is_ascii_punctuation)?;
    let (body, flags) = php[1..].rsplit_once(delimiter)?;
    let flags = flags.replace(['u', 'D'], "");
    let pattern = match body.strip_prefix('^').and_then(|rest| rest.strip_suffix('$')) {
        Some(whole) if flags.is_empty() && !whole.contains('|') && !whole.ends_with('\\') => whole.to_owned(),
        _ => format!("(?s:.*)(?{flags}:{body})(?s:.*)"),
    };
    regex::Regex::new(&pattern).ok().map(|_| pattern)
}

/// From a size such as `10M`.
fn kib_of(size: &str) -> Option<u64> {
    let digits = size.trim_end_matches(char::is_alphabetic);
    let shift =
        ["B", "K", "M", "G"].iter().position(|unit| unit.eq_ignore_ascii_case(&size[digits.len()..]))?;
    Some(digits.parse::<u64>().ok()?.checked_mul(1 << (10 * shift))?.div_ceil(1024))
}

impl Converter {
    pub(super) fn validators(&mut self, source: &Source<'_>, name: &str, kind: &str, keys: &mut Keys) {
        let mut checks = Vec::new();
        for validator in source.at("validators").items() {
            let identifier = validator.text("identifier").unwrap_or_default();
            let bounds = || ["options/minimum", "options/maximum"].map(|path| validator.text(path));
            let is_text = ["text", "textarea", "email", "tel", "url"].contains(&kind);
            match identifier {
                "NotEmpty" => set(keys, "required", Some(true)),
                "EmailAddress" if kind == "email" => {}
                "Number" | "Float" if kind == "number" => {}
                "Integer" if kind == "number" => set(keys, "step", Some(1)),
                // Answers are never taken as HTML here.
                "Text" => {}
                "StringLength" if is_text => {
                    let [min, max] = bounds().map(|bound| bound.filter(|it| *it != "0"));
                    set(keys, "minLength", min);
                    set(keys, "maxLength", max);
                }
                "NumberRange" | "DateRange"
                    if kind == if identifier == "DateRange" { "date" } else { "number" } =>
                {
                    let [min, max] = bounds();
                    set(keys, "min", min);
                    set(keys, "max", max);
                }
                "Count" => {
                    let limits = [">=", "<="].into_iter().zip(bounds());
                    let limits = limits.filter_map(|(sign, bound)| {
                        Some(format!("{name} | length {sign} {}", bound?.parse::<u32>().ok()?))
                    });
                    checks.extend(limits);
                }
                "FileSize" if kind == "file" => {
                    set(keys, "maxKib", validator.text("options/maximum").and_then(kib_of));
                    let minimum = validator.at("options/minimum");
                    if minimum.own_text().and_then(kib_of) > Some(0) {
                        self.leave_out(&minimum, "the least size", "a file can only have a greatest size");
                    }
                }
                "Alphanumeric" if !keys.contains_key("pattern") => set(keys, "pattern", Some(r"[\p{L}\d]*")),
                "RegularExpression" if !keys.contains_key("pattern") => {
                    match validator.text("options/regularExpression").and_then(pattern_of) {
                        Some(pattern) => set(keys, "pattern", Some(pattern)),
                        None => self.leave_out(
                            &validator,
                            "this regular expression",
                            "it needs features of PHP's",
                        ),
                    }
                }
                _ => self.leave_out(
                    &validator,
                    &format!("the validator `{}`", excerpt(identifier)),
                    "it has no equivalent on this field",
                ),
            }
        }
        set(keys, "check", (!checks.is_empty()).then(|| checks.join(" and ")));
        let messages = self.error_messages(source);
        set(keys, "messages", (!messages.is_empty()).then_some(messages));
    }

    fn error_messages(&mut self, source: &Source<'_>) -> Keys {
        let mut messages = Keys::new();
        for entry in source.at("properties/validationErrorMessages").items() {
            let code = entry.text("code").unwrap_or_default();
            match (MESSAGES.iter().find(|(codes, _)| codes.contains(&code)), entry.text("message")) {
                (Some((_, keys)), Some(text)) => {
                    messages.extend(keys.iter().map(|key| ((*key).into(), json!(text))))
                }
                (None, Some(_)) => self.leave_out(&entry, "this message", "its error code has no equivalent"),
                (_, None) => {}
            }
        }
        messages
    }
}
