//! Parses a typed number, date or time into its stored format: `-1234.5`, `2030-12-31` or `09:30`.

use jiff::civil::Date;

use super::language::{DateStyle, FormLanguage};

#[derive(Debug, PartialEq, Eq)]
pub enum Unreadable {
    Malformed,
    /// Both interpretations, each written unambiguously.
    Ambiguous([String; 2]),
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Accepts digits, optionally in groups of three with one kind of separator.
fn ungrouped(whole: &str) -> Option<String> {
    let Some(sign) = whole.chars().find(|c| !c.is_ascii_digit()) else { return Some(whole.into()) };
    let groups: Vec<_> = whole.split(sign).collect();
    let is_grouped = (sign.is_whitespace() || ".,'’".contains(sign))
        && groups.iter().all(|group| is_digits(group))
        && groups[0].len() <= 3
        && !groups[0].starts_with('0')
        && groups[1..].iter().all(|group| group.len() == 3);
    is_grouped.then(|| groups.concat())
}

/// East Asian keyboards type full-width digits and punctuation.
fn to_half_width(typed: &str) -> String {
    let to_half_width = |c| match c {
        '！'..='～' => char::from_u32(c as u32 - 0xFEE0).unwrap_or(c),
        '−' | '–' | '—' => '-',
        _ => c,
    };
    typed.chars().map(to_half_width).collect()
}

/// Accepts `9:30`, `9.30`, `9h30`, `0930` and `9`, each also with `am`, `pm` or a word such as `Uhr`.
pub fn read_time(typed: &str) -> Option<String> {
    let typed = to_half_width(typed).to_lowercase();
    let clock = typed.trim_end_matches(|c: char| !c.is_ascii_digit());
    let (hour, minute) = match clock.split_once([':', '.', 'h', 'u']) {
        Some((hour, minute)) => (hour.trim(), minute.trim()),
        None if clock.len() > 2 => clock.split_at_checked(clock.len() - 2)?,
        None => (clock, "00"),
    };
    let hour: u8 = hour.parse().ok().filter(|_| is_digits(hour) && hour.len() <= 2)?;
    let hour = match typed[clock.len()..].replace(['.', ' '], "").as_str() {
        "am" if (1..=12).contains(&hour) => hour % 12,
        "pm" if (1..=12).contains(&hour) => hour % 12 + 12,
        "" | "h" | "u" | "uhr" | "uur" => hour,
        _ => return None,
    };
    (hour < 24 && minute.len() == 2 && is_digits(minute) && minute < "60")
        .then(|| format!("{hour:02}:{minute}"))
}

impl FormLanguage {
    pub fn read_number(self, typed: &str) -> Result<String, Unreadable> {
        let typed = to_half_width(typed);
        if typed.contains(['e', 'E']) && typed.parse::<f64>().is_ok() {
            return Ok(typed);
        }
        let sign = if typed.starts_with('-') { "-" } else { "" };
        let unsigned = typed.strip_prefix(['-', '+']).unwrap_or(&typed).trim_start();
        // `12,-` is a whole amount of money.
        let is_whole = unsigned.ends_with('-');
        let unsigned = unsigned.trim_end_matches('-');
        let (whole, fraction) = match unsigned.rfind(['.', ',']).map(|at| unsigned.split_at(at)) {
            Some((whole, rest)) if !whole.contains(&rest[..1]) => (whole, Some(rest.split_at(1))),
            _ => (unsigned, None),
        };
        let (point, fraction) = fraction.unwrap_or_default();
        let digits = ungrouped(whole).ok_or(Unreadable::Malformed)?;
        if is_whole && (point.is_empty() || !fraction.is_empty())
            || !is_digits(&format!("{digits}{fraction}"))
        {
            return Err(Unreadable::Malformed);
        }
        let decimal = match (digits.as_str(), fraction) {
            (_, "") => format!("{sign}{digits}"),
            ("", _) => format!("{sign}0.{fraction}"),
            _ => format!("{sign}{digits}.{fraction}"),
        };
        let is_own_point = point.is_empty() || self.number("0.5").contains(point);
        match ungrouped(unsigned).filter(|_| !is_own_point).map(|digits| format!("{sign}{digits}")) {
            // Every language accepts `.` as a decimal point, so it is ambiguous here.
            Some(thousands) if point == "." => Err(Unreadable::Ambiguous([thousands, self.number(&decimal)])),
            Some(thousands) => Ok(thousands),
            None => Ok(decimal),
        }
    }

    pub fn read_date(self, typed: &str) -> Result<String, Unreadable> {
        let typed = to_half_width(typed).to_lowercase();
        let words = typed.split(|c: char| !c.is_alphanumeric());
        // Spanish writes `1 de mayo de 2027`.
        let parts: Vec<_> = words.filter(|it| !["", "de"].contains(it)).take(4).collect();
        // Each is a year, a month and a day.
        let readings = match parts[..] {
            [all] if all.len() == 8 && is_digits(all) => {
                let day_first = self.puts_day_first().then(|| [&all[4..], &all[2..4], &all[..2]]);
                let both = [[&all[..4], &all[4..6], &all[6..]]].into_iter().chain(day_first);
                both.filter(|[year, ..]| ("1900".."2200").contains(year)).collect()
            }
            [year, month, day] if year.len() == 4 && is_digits(year) => vec![[year, month, day]],
            [day, month, year] if self.puts_day_first() && is_digits(month) => vec![[year, month, day]],
            [first, second, year] => vec![[year, second, first], [year, first, second]],
            _ => Vec::new(),
        };
        let mut dates: Vec<_> = readings.into_iter().filter_map(|parts| self.date_of(parts)).collect();
        dates.dedup();
        match &dates[..] {
            [only] => Ok(only.clone()),
            [a, b] => Err(Unreadable::Ambiguous([a, b].map(|date| self.date(date, DateStyle::Long)))),
            _ => Err(Unreadable::Malformed),
        }
    }

    /// Rejects a two-digit year, since its century is ambiguous.
    fn date_of(self, [year, month, day]: [&str; 3]) -> Option<String> {
        let day =
            ["st", "nd", "rd", "th", "er"].iter().find_map(|ending| day.strip_suffix(ending)).unwrap_or(day);
        let month = month.parse().ok().or_else(|| self.month(month))?;
        let year = year.parse().ok().filter(|number| year.len() == 4 && *number > 0)?;
        Date::new(year, month, day.parse().ok()?).ok().map(|date| date.to_string())
    }
}

#[cfg(test)]
mod tests {
    use FormLanguage::*;
    use proptest::prelude::*;

    use super::*;

    fn outcome(read: Result<String, Unreadable>) -> String {
        match read {
            Ok(stored) => stored,
            Err(Unreadable::Malformed) => "no".into(),
            Err(Unreadable::Ambiguous(both)) => both.join(" or "),
        }
    }

    #[test]
    fn numbers_are_read_by_the_language() {
        for (typed, english, german) in [
            ("12,5", "12.5", "12.5"),
            ("12.50", "12.50", "12.50"),
            ("1.234,50", "1234.50", "1234.50"),
            ("1,234.50", "1234.50", "1234.50"),
            ("1.234", "1.234", "1234 or 1,234"),
            ("1,234", "1234", "1.234"),
            ("0.125", "0.125", "0.125"),
            ("1234.567", "1234.567", "1234.567"),
            ("1.234.567", "1234567", "1234567"),
            ("1 234 567,8", "1234567.8", "1234567.8"),
            ("1’234.5", "1234.5", "1234.5"),
            ("12,-", "12", "12"),
            ("1.200,–", "1200", "1200"),
            ("− ,5", "-0.5", "-0.5"),
            ("+１２", "12", "12"),
            ("1e3", "1e3", "1e3"),
        ] {
            assert_eq!([En, De].map(|it| outcome(it.read_number(typed))), [english, german], "{typed}");
        }
        for typed in [
            "",
            "-",
            ",",
            ",-",
            "12-",
            "1,5-",
            "1.2.3",
            "12 5",
            "1,23.4",
            "12 €",
            "1 234.567,8",
            "inf",
            "--1",
        ] {
            assert_eq!([En, De].map(|it| outcome(it.read_number(typed))), ["no"; 2], "{typed}");
        }
    }

    #[test]
    fn dates_are_read_by_the_language() {
        for (typed, english, german) in [
            ("2027-05-01", "2027-05-01", "2027-05-01"),
            ("31.12.2027", "2027-12-31", "2027-12-31"),
            ("12/31/2027", "2027-12-31", "no"),
            ("1.5.2027", "May 1, 2027 or January 5, 2027", "2027-05-01"),
            ("5/5/2027", "2027-05-05", "2027-05-05"),
            ("May 1st, 2027", "2027-05-01", "no"),
            ("1. März 2027", "no", "2027-03-01"),
            ("3 sept 2027", "2027-09-03", "2027-09-03"),
            ("20270501", "2027-05-01", "2027-05-01"),
            ("01052027", "no", "2027-05-01"),
        ] {
            assert_eq!([En, De].map(|it| outcome(it.read_date(typed))), [english, german], "{typed}");
        }
        for typed in ["", "31.12.", "31.12.27", "30.02.2027", "2027-13-01", "1.5.2027 9:00", "1 ju 2027"] {
            assert_eq!([En, De].map(|it| outcome(it.read_date(typed))), ["no"; 2], "{typed}");
        }
    }

    #[test]
    fn times_are_read_as_people_write_them() {
        for (typed, stored) in [
            ("9:30", "09:30"),
            ("9.30 Uhr", "09:30"),
            ("9 h 30", "09:30"),
            ("0930", "09:30"),
            ("9", "09:00"),
            ("12 a.m.", "00:00"),
            ("12:15 PM", "12:15"),
            ("2:05pm", "14:05"),
        ] {
            assert_eq!(read_time(typed).as_deref(), Some(stored), "{typed}");
        }
        for typed in ["", "24:00", "9:60", "9.5", "13 pm", "9:30:15", "9-10", "+9", "é9", "9 or so"] {
            assert_eq!(read_time(typed), None, "{typed}");
        }
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(500))]

        #[test]
        fn what_is_shown_is_read_back(
            language in prop::sample::select(FormLanguage::ALL.to_vec()),
            number in r"-?[1-9][0-9]{0,9}(\.[0-9]{1,4})?",
            (year, month, day) in (1000..9999i16, 1..=12i8, 1..=28i8),
        ) {
            prop_assert_eq!(outcome(language.read_number(&language.number(&number))), number);
            let date = jiff::civil::date(year, month, day).to_string();
            for style in [DateStyle::Short, DateStyle::Long] {
                prop_assert_eq!(&outcome(language.read_date(&language.date(&date, style))), &date);
            }
        }

        #[test]
        fn no_digit_is_lost_or_added(typed in "[0-9 .,'é−+-]{0,12}") {
            let digits = |text: &str| text.replace(|c: char| !c.is_ascii_digit(), "").trim_start_matches('0').to_owned();
            let _ = De.read_date(&typed);
            if let Ok(stored) = De.read_number(&typed) {
                prop_assert!(stored.parse::<f64>().is_ok() && digits(&stored) == digits(&typed), "{}", stored);
            }
        }
    }
}
