//! Validates an answer by its field's own rules.

use super::field::{Field, FieldKind, MAX_ANSWER_CHARS, ValidationRules};
use crate::forms::{
    locale::{DateStyle, Message, Messages, Unreadable},
    values::{Answer, Upload, address, content_fits},
};

impl Field {
    /// Returns the validation error. Skips the checks that need other answers.
    pub fn validate(&self, answer: &Answer, messages: &Messages) -> Option<String> {
        let rules = &self.rules;
        let messages = &messages.with(&rules.messages);
        let text = answer.text();
        let get = |message| Some(messages.get(message).to_owned());
        let is_offered = |value: &String| self.options.iter().any(|(option, _)| option == value);
        let length = text.chars().count();
        let max_length = rules.max_length.unwrap_or(MAX_ANSWER_CHARS);
        match self.kind {
            _ if answer.is_empty() => return get(Message::Required).filter(|_| rules.is_required),
            _ if self.has_options() => {
                return get(Message::Choice).filter(|_| !answer.parts().iter().all(is_offered));
            }
            FieldKind::File => {
                let files = answer.files();
                let error =
                    files.iter().find_map(|it| self.validate_file(&it.name, it.bytes, usize::MAX, messages));
                return error.or_else(|| self.validate_file_count(files.len(), messages));
            }
            _ if length > max_length => return Some(messages.format(Message::MaxLength, max_length)),
            _ if length < rules.min_length => {
                return Some(messages.format(Message::MinLength, rules.min_length));
            }
            FieldKind::Email if !address::is_deliverable(&text) => return get(Message::Email),
            FieldKind::Tel if !is_telephone_number(&text) => return get(Message::Tel),
            FieldKind::Url if !is_web_address(&text) => return get(Message::Url),
            FieldKind::Text if text.contains('\n') => return get(Message::Invalid),
            _ => {}
        }
        let unmatched = || rules.patterns.iter().find(|pattern| !pattern.regex.is_match(&text));
        self.validate_range(answer, messages).or_else(|| Some(unmatched()?.message.clone()))
    }

    /// For a new file with this cleaned name, which makes `count` in all.
    pub fn validate_upload(
        &self,
        name: &str,
        upload: &Upload,
        count: usize,
        messages: &Messages,
    ) -> Option<String> {
        let messages = &messages.with(&self.rules.messages);
        let extensions = &self.rules.extensions;
        // A PNG that is named .jpg is fine where both are accepted. A name must not promise more than that.
        let is_picture = |ending: &str| [".jpg", ".jpeg", ".png", ".gif", ".webp", ".heic"].contains(&ending);
        let has_other_content = |named: &&String| {
            let mut alike = extensions.iter().filter(|it| it == named || is_picture(it) && is_picture(named));
            !alike.any(|ending| content_fits(ending, &upload.file.content))
        };
        let named = extensions.iter().find(|ending| name.to_lowercase().ends_with(*ending));
        self.validate_file(name, upload.bytes, upload.bytes_left, messages)
            .or_else(|| Some(messages.format(Message::FileContent, named.filter(has_other_content)?)))
            .or_else(|| self.validate_file_count(count, messages))
    }

    fn validate_file_count(&self, count: usize, messages: &Messages) -> Option<String> {
        (count > self.rules.max_files).then(|| messages.format(Message::FileCount, self.rules.max_files))
    }

    /// `max` is the gateway's own limit.
    fn validate_file(&self, name: &str, bytes: usize, max: usize, messages: &Messages) -> Option<String> {
        let extensions = &self.rules.extensions;
        let max = self.max_file_bytes(max);
        if !extensions.is_empty() && !extensions.iter().any(|ending| name.to_lowercase().ends_with(ending)) {
            return Some(messages.format(Message::FileType, extensions.join(", ")));
        }
        (bytes > max).then(|| messages.format(Message::FileSize, format_size(max)))
    }

    fn validate_range(&self, answer: &Answer, messages: &Messages) -> Option<String> {
        let [malformed, below, above] = match self.kind {
            FieldKind::Number => [Message::Number, Message::Min, Message::Max],
            FieldKind::Date => [Message::Date, Message::Earliest, Message::Latest],
            FieldKind::Time => [Message::Time, Message::EarliestTime, Message::LatestTime],
            _ => return None,
        };
        let text = answer.text();
        let language = messages.language;
        let Some(sort_key) =
            self.kind.sort_key(&text).filter(|_| !matches!(answer, Answer::Unreadable { .. }))
        else {
            return Some(match self.kind.parse(&text, language) {
                Err(Unreadable::Ambiguous([a, b])) => {
                    messages.format(Message::Ambiguous, format!("{a} {} {b}", messages.get(Message::Or)))
                }
                _ => messages.format(malformed, language.date("2030-12-31", DateStyle::Short)),
            });
        };
        let get = |message, stored: &str| {
            messages.format(message, self.kind.show(stored, language, DateStyle::Short))
        };
        let ValidationRules { min, max, step, .. } = &self.rules;
        let is_off_step = |step: &f64| {
            let steps = (sort_key - min.as_ref().map_or(0.0, |min| min.sort_key)) / step;
            (steps - steps.round()).abs() > 1e-6
        };
        (min.as_ref().filter(|min| sort_key < min.sort_key).map(|min| get(below, &min.text)))
            .or_else(|| max.as_ref().filter(|max| sort_key > max.sort_key).map(|max| get(above, &max.text)))
            .or_else(|| step.filter(is_off_step).map(|step| get(Message::Step, &step.to_string())))
    }
}

pub fn format_size(bytes: usize) -> String {
    if bytes >= 1 << 20 && bytes.is_multiple_of(1 << 20) {
        format!("{} MB", bytes >> 20)
    } else {
        format!("{} KB", bytes.div_ceil(1 << 10))
    }
}

fn is_telephone_number(text: &str) -> bool {
    let lower = text.to_lowercase().replacen("ext", "", 1).replacen('x', "", 1);
    (3..=24).contains(&text.chars().filter(char::is_ascii_digit).count())
        && lower.chars().all(|c| c.is_ascii_digit() || " \u{A0}\u{202F}+()/.-–‑#,".contains(c))
}

fn is_web_address(text: &str) -> bool {
    let has_scheme =
        ["http://", "https://"].iter().any(|scheme| text.to_ascii_lowercase().starts_with(scheme));
    has_scheme && !text.contains(char::is_whitespace) && url::Url::parse(text).is_ok()
}
