//! Formats numbers and dates for a language, with ICU's data.

use fixed_decimal::{Decimal, SignedRoundingMode, UnsignedRoundingMode};
use icu_calendar::Gregorian;
use icu_datetime::{
    FixedCalendarDateTimeFormatter as DateFormatter,
    fieldsets::{M, YMD, YMDE},
    options::{Alignment, YearStyle},
};
use icu_decimal::{DecimalFormatter, options::GroupingStrategy};
use icu_locale_core::{Locale, locale};
use jiff::{Timestamp, civil::Date, tz::TimeZone};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Deserialize, Serialize, JsonSchema,
)]
#[serde(rename_all = "lowercase")]
#[schemars(rename = "Language")]
pub enum FormLanguage {
    #[default]
    En,
    De,
    Nl,
    Fr,
    Es,
    It,
    Pl,
    Da,
}

#[derive(Clone, Copy)]
pub enum DateStyle {
    /// In digits, as in a date input.
    Short,
    Long,
    /// With the day of the week.
    Full,
}

/// `None` unless the text is `YYYY-MM-DD`.
pub fn iso_date(text: &str) -> Option<Date> {
    text.parse::<Date>().ok().filter(|date| text.len() == 10 && date.to_string() == text)
}

fn calendar_date(date: Date) -> Option<icu_calendar::Date<Gregorian>> {
    icu_calendar::Date::try_new_gregorian(date.year().into(), date.month() as u8, date.day() as u8).ok()
}

impl FormLanguage {
    pub const ALL: [Self; 8] =
        [Self::En, Self::De, Self::Nl, Self::Fr, Self::Es, Self::It, Self::Pl, Self::Da];

    pub fn tag(self) -> &'static str {
        ["en", "de", "nl", "fr", "es", "it", "pl", "da"][self as usize]
    }

    /// Its name in that language.
    pub fn own_name(self) -> &'static str {
        ["English", "Deutsch", "Nederlands", "Français", "Español", "Italiano", "Polski", "Dansk"]
            [self as usize]
    }

    /// From a tag or a locale, such as `de-CH` or `de_DE.UTF-8`.
    pub fn of_locale(locale: &str) -> Option<Self> {
        let tag = locale.trim().split(['-', '_', '.']).next()?;
        Self::ALL.into_iter().find(|language| language.tag().eq_ignore_ascii_case(tag))
    }

    pub(super) fn locale(self) -> Locale {
        match self {
            Self::En => locale!("en"),
            Self::De => locale!("de"),
            Self::Nl => locale!("nl"),
            Self::Fr => locale!("fr"),
            Self::Es => locale!("es"),
            Self::It => locale!("it"),
            Self::Pl => locale!("pl"),
            Self::Da => locale!("da"),
        }
    }

    /// A stored number with this language's decimal separator. No grouping, since it may be a year.
    pub fn number(self, stored: &str) -> String {
        let decimal = stored.parse().ok().filter(|_| !stored.contains(['e', 'E']));
        decimal.and_then(|it| self.decimal(&it, GroupingStrategy::Never)).unwrap_or_else(|| stored.into())
    }

    /// With thousands separators, and rounded or padded to `places`.
    pub fn grouped(self, stored: &str, places: Option<u8>) -> Option<String> {
        let mut decimal: Decimal = stored.parse().ok().filter(|_| !stored.contains(['e', 'E']))?;
        if let Some(position) = places.map(|places| -i16::from(places)) {
            decimal.round_with_mode(position, SignedRoundingMode::Unsigned(UnsignedRoundingMode::HalfExpand));
            decimal.absolute.pad_end(position);
        }
        if decimal.absolute.is_zero() {
            decimal.sign = Default::default();
        }
        self.decimal(&decimal, GroupingStrategy::Auto)
    }

    /// ICU's own currency format is still experimental.
    pub fn with_currency(self, amount: &str, currency: &str) -> String {
        let (sign, digits) = amount.strip_prefix('-').map_or(("", amount), |digits| ("-", digits));
        match self {
            Self::En if !currency.ends_with(char::is_alphabetic) => format!("{sign}{currency}{digits}"),
            Self::En | Self::Nl => format!("{currency}\u{A0}{amount}"),
            _ => format!("{amount}\u{A0}{currency}"),
        }
    }

    /// Text that is not a stored date is returned unchanged.
    pub fn date(self, stored: &str, style: DateStyle) -> String {
        let written = || {
            let date = calendar_date(iso_date(stored)?)?;
            let locale = self.locale().into();
            Some(match style {
                // English readers disagree on whether the day or the month comes first.
                DateStyle::Short if !self.puts_day_first() => return None,
                DateStyle::Short => self.digits(&date)?,
                DateStyle::Long => {
                    DateFormatter::try_new(locale, YMD::long()).ok()?.format(&date).to_string()
                }
                DateStyle::Full => {
                    DateFormatter::try_new(locale, YMDE::long()).ok()?.format(&date).to_string()
                }
            })
        };
        written().unwrap_or_else(|| stored.into())
    }

    /// A moment in the machine's time zone.
    pub fn date_and_time(self, unix_seconds: i64) -> String {
        let time =
            Timestamp::from_second(unix_seconds).unwrap_or_default().to_zoned_datetime(TimeZone::system());
        format!("{}, {}", self.date(&time.date().to_string(), DateStyle::Long), time.strftime("%H:%M %Z"))
    }

    fn decimal(self, number: &Decimal, grouping: GroupingStrategy) -> Option<String> {
        Some(
            DecimalFormatter::try_new(self.locale().into(), grouping.into()).ok()?.format(number).to_string(),
        )
    }

    fn digits(self, date: &icu_calendar::Date<Gregorian>) -> Option<String> {
        let fields = YMD::short().with_year_style(YearStyle::Full).with_alignment(Alignment::Column);
        Some(DateFormatter::try_new(self.locale().into(), fields).ok()?.format(date).to_string())
    }

    pub(super) fn puts_day_first(self) -> bool {
        let sample = calendar_date(jiff::civil::date(2030, 12, 31)).and_then(|date| self.digits(&date));
        sample.is_some_and(|sample| sample.starts_with("31"))
    }

    /// The month that this word names or abbreviates, from 1.
    pub(super) fn month(self, word: &str) -> Option<i8> {
        let names = [M::long(), M::medium()].map(|it| DateFormatter::try_new(self.locale().into(), it).ok());
        let is_meant = |month: &i8| {
            let first_day = jiff::civil::date(2030, *month, 1);
            let date = calendar_date(first_day);
            let all = names.iter().flatten().filter_map(|it| Some(it.format(date.as_ref()?).to_string()));
            // Polish declines the name in a date.
            let in_date = self.date(&first_day.to_string(), DateStyle::Long);
            all.chain(in_date.split(' ').map(String::from)).any(|name| name.to_lowercase().starts_with(word))
        };
        let months: Vec<_> = (1..=12).filter(is_meant).collect();
        months.first().copied().filter(|_| months.len() == 1 && word.chars().count() >= 3)
    }
}
