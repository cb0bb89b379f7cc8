//! The built-in messages for visitors. Their texts are in `messages`, one file for each language.

use std::{borrow::Cow, collections::BTreeMap, fmt::Display, sync::LazyLock};

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::language::FormLanguage;
use crate::text::yaml;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub enum Message {
    Required,
    Invalid,
    Email,
    Tel,
    Url,
    Number,
    Date,
    Time,
    DateFormat,
    Calendar,
    Ambiguous,
    Or,
    Choice,
    Min,
    Max,
    Earliest,
    Latest,
    EarliestTime,
    LatestTime,
    Step,
    MinLength,
    MaxLength,
    FileSize,
    FileType,
    FileContent,
    FileCount,
    NoRoom,
    FileGone,
    Uploaded,
    RemoveFile,
    Optional,
    Choose,
    ChooseSeveral,
    Yes,
    No,
    Progress,
    Language,
    Appeared,
    Disappeared,
    Mistakes,
    PageChanged,
    Outdated,
    AnswersChanged,
    SentOtherwise,
    Expired,
    AlreadySent,
    SentBefore,
    Wait,
    LeaveEmpty,
    Refused,
    TooLarge,
    TryLater,
    NotFound,
    NotYetOpen,
    Closed,
    Full,
    Saved,
    SavedAnswers,
    LinkExpired,
    ConfirmSent,
    ConfirmMail,
    ConfirmQuestion,
    Confirm,
    Confirmed,
    Done,
    Download,
    Change,
    Add,
    Remove,
    First,
    Previous,
    Next,
    Last,
    Send,
    Reload,
    Later,
    Resume,
    Clear,
    Reset,
}

/// In the order of [`FormLanguage::ALL`].
const FILES: [&str; FormLanguage::ALL.len()] = [
    include_str!("messages/en.yaml"),
    include_str!("messages/de.yaml"),
    include_str!("messages/nl.yaml"),
    include_str!("messages/fr.yaml"),
    include_str!("messages/es.yaml"),
    include_str!("messages/it.yaml"),
    include_str!("messages/pl.yaml"),
    include_str!("messages/da.yaml"),
];

#[derive(Clone, Debug, Default)]
pub struct Messages {
    pub language: FormLanguage,
    pub replaced: BTreeMap<Message, String>,
}

impl Message {
    /// Whether it says why an answer is not accepted.
    pub fn is_about_an_answer(self) -> bool {
        self <= Self::FileCount && !matches!(self, Self::DateFormat | Self::Calendar | Self::Or)
    }
}

impl FormLanguage {
    pub fn built_in_messages(self) -> &'static BTreeMap<Message, String> {
        static ALL: LazyLock<[BTreeMap<Message, String>; FILES.len()]> =
            LazyLock::new(|| FILES.map(|text| yaml::parse(text).unwrap_or_default()));
        &ALL[self as usize]
    }
}

impl Messages {
    pub fn get(&self, message: Message) -> &str {
        let built_in = || self.language.built_in_messages().get(&message);
        self.replaced.get(&message).or_else(built_in).map_or("", String::as_str)
    }

    /// `value` replaces `{}`.
    pub fn format(&self, message: Message, value: impl Display) -> String {
        self.get(message).replace("{}", &value.to_string())
    }

    /// With a field's own replacements.
    pub fn with(&self, own: &BTreeMap<Message, String>) -> Cow<'_, Self> {
        if own.is_empty() {
            return Cow::Borrowed(self);
        }
        Cow::Owned(Self { replaced: self.replaced.clone().into_iter().chain(own.clone()).collect(), ..*self })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_language_has_every_message_with_its_placeholders() {
        let placeholders = |language: FormLanguage| {
            let all = language.built_in_messages().iter();
            all.map(|(key, text)| (*key, text.contains("{}"), text.contains("{total}"))).collect::<Vec<_>>()
        };
        let count = schemars::schema_for!(Message).get("enum").unwrap().as_array().unwrap().len();
        for language in FormLanguage::ALL {
            assert_eq!(placeholders(language).len(), count, "{language:?}");
            assert_eq!(placeholders(language), placeholders(FormLanguage::En), "{language:?}");
        }
    }
}
