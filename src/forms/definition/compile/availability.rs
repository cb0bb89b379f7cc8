//! Compiles `opensAt`, `closesAt` and `maxSubmissions`.

use jiff::{Timestamp, ZonedDateTime, civil::DateTime, tz::TimeZone};

use super::compiler::Compiler;
use crate::{
    forms::{
        definition::{model::Availability, source::YamlString},
        locale::iso_date,
    },
    text::Diagnostic,
};

/// Without an offset or a zone, it is in the machine's time zone.
fn parse_moment(text: &str, ends_day: bool) -> Option<i64> {
    let local = || {
        let time: DateTime = match iso_date(text) {
            Some(date) if ends_day => date.tomorrow().ok()?.into(),
            _ => text.parse().ok()?,
        };
        Some(time.to_zoned_datetime(TimeZone::system()).ok()?.timestamp())
    };
    let moment = match text.contains('[') {
        true => text.parse::<ZonedDateTime>().ok()?.timestamp(),
        false => text.parse::<Timestamp>().ok().or_else(local)?,
    };
    Some(moment.as_second())
}

impl Compiler<'_> {
    pub(super) fn availability(&mut self) -> Availability {
        let source = self.source;
        let opens_at = self.moment(source.opens_at.as_ref(), false);
        let closes_at = self.moment(source.closes_at.as_ref(), true);
        if let Some(written) =
            source.closes_at.as_ref().filter(|_| closes_at.is_some() && closes_at <= opens_at)
        {
            self.error(written.position, "`closesAt` must be after `opensAt`");
        }
        if let Some(max) = &source.max_submissions {
            self.positive(Some(max));
            if source.pages.iter().flat_map(|page| &page.outputs).all(|output| output.store != Some(true)) {
                let error =
                    Diagnostic::error(max.position, "`maxSubmissions` counts what is stored, and nothing is");
                self.report(error.hint("add the output `store: true`"));
            } else if source.retention_days.is_some() && closes_at.is_none() {
                let message = "a full form opens again when `retentionDays` deletes submissions";
                self.report(Diagnostic::warning(max.position, message).hint("add `closesAt`"));
            }
        }
        Availability {
            opens_at,
            closes_at,
            max_submissions: source.max_submissions.as_ref().map(|max| max.0),
        }
    }

    fn moment(&mut self, text: Option<&YamlString>, ends_day: bool) -> Option<i64> {
        let moment = parse_moment(text?, ends_day);
        if moment.is_none() {
            self.error(text?.position, "write a moment such as 2030-05-01 09:00, or 2030-05-01T09:00+02:00");
        }
        moment
    }
}

#[cfg(test)]
mod tests {
    use super::parse_moment;

    #[test]
    fn a_moment_has_an_offset_a_zone_or_the_machines() {
        assert_eq!(parse_moment("1970-01-01T02:00+01:00", false), Some(3600));
        assert_eq!(parse_moment("1970-01-01 02:00[UTC]", false), Some(7200));
        assert_eq!(parse_moment("2030-05-01", true), parse_moment("2030-05-02 00:00", true));
        assert_eq!(
            parse_moment("2030-05-01", false).unwrap() + 60,
            parse_moment("2030-05-01 00:01", false).unwrap()
        );
        assert_eq!(parse_moment("1.5.2030", false), None);
    }
}
