//! What a visitor may see of one row at one moment.

use super::absence::AbsenceReason;
use crate::typo3::data::{Row, doktype, group};

/// TYPO3's frontend counts time in whole minutes.
#[derive(Clone, Copy, Debug)]
pub struct Clock(i64);

impl Clock {
    pub fn at(now: i64) -> Self {
        Self(now - now.rem_euclid(60))
    }

    /// When a `starttime` or `endtime` takes effect, if that is in the future.
    pub fn takes_effect(self, time: i64) -> Option<i64> {
        (time > self.0).then(|| Self::at(time.saturating_add(59)).0)
    }

    pub fn check_times(self, starttime: i64, endtime: i64) -> Result<(), AbsenceReason> {
        reject_if(starttime > self.0, AbsenceReason::NotYetPublished)?;
        reject_if(endtime != 0 && endtime <= self.0, AbsenceReason::Expired)
    }
}

/// Who looks at a row, and when.
#[derive(Clone, Copy)]
pub struct Viewer<'a> {
    pub clock: Clock,
    /// `None` where a profile asks for restricted pages too.
    pub groups: Option<&'a [i64]>,
}

pub const ANONYMOUS_GROUPS: &[i64] = &[group::EVERYONE, group::ANONYMOUS];

impl Viewer<'_> {
    pub fn anonymous(clock: Clock) -> Self {
        Self { clock, groups: Some(ANONYMOUS_GROUPS) }
    }

    fn check_groups(self, row: &Row) -> Result<(), AbsenceReason> {
        match self.groups.filter(|groups| !row.admits(groups)) {
            None => Ok(()),
            Some(ANONYMOUS_GROUPS) => Err(AbsenceReason::LoginRequired),
            Some(_) => Err(AbsenceReason::OtherGroups),
        }
    }
}

pub fn reject_if(is_true: bool, reason: AbsenceReason) -> Result<(), AbsenceReason> {
    if is_true { Err(reason) } else { Ok(()) }
}

fn exists(row: &Row) -> Result<(), AbsenceReason> {
    reject_if(row.deleted, AbsenceReason::Deleted)?;
    reject_if(row.is_draft, AbsenceReason::Draft)
}

/// Whether the row is a node of the live tree, visible or not.
pub fn check_live(row: &Row) -> Result<(), AbsenceReason> {
    exists(row)?;
    reject_if(row.language != 0, AbsenceReason::Translation)
}

fn check_access(row: &Row, viewer: Viewer<'_>) -> Result<(), AbsenceReason> {
    reject_if(row.hidden, AbsenceReason::Hidden)?;
    viewer.clock.check_times(row.starttime, row.endtime)?;
    viewer.check_groups(row)
}

/// Whether only its start and end times can hide the row from a visitor.
pub fn depends_on_time(row: &Row, viewer: Viewer<'_>) -> bool {
    exists(row).is_ok() && !row.hidden && viewer.check_groups(row).is_ok()
}

fn is_outside_backend(doktype: i64) -> Result<(), AbsenceReason> {
    reject_if(doktype == doktype::BACKEND_SECTION, AbsenceReason::BackendSection)?;
    reject_if(doktype == doktype::RECYCLER, AbsenceReason::Recycler)
}

pub fn allows_doktype(doktype: i64, version: u8) -> Result<(), AbsenceReason> {
    is_outside_backend(doktype)?;
    reject_if(version < 10 && doktype >= 200 && doktype != doktype::FOLDER, AbsenceReason::SystemDoktype)
}

/// The test of a page's own row.
pub fn page(row: &Row, viewer: Viewer<'_>, version: u8) -> Result<(), AbsenceReason> {
    check_live(row)?;
    allows_doktype(row.doktype, version)?;
    check_access(row, viewer)
}

/// A translation that fails counts as missing.
pub fn translation(row: &Row, viewer: Viewer<'_>) -> Result<(), AbsenceReason> {
    exists(row)?;
    check_access(row, viewer)
}

/// Whether the pages below this one can be reached.
pub fn ancestor(row: &Row, viewer: Viewer<'_>) -> Result<(), AbsenceReason> {
    check_live(row)?;
    is_outside_backend(row.doktype)?;
    if row.extends_to_subpages { check_access(row, viewer) } else { Ok(()) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn time_counts_in_whole_minutes() {
        let clock = Clock::at(659);
        assert_eq!(clock.check_times(600, 601), Ok(()));
        assert_eq!(clock.check_times(601, 0), Err(AbsenceReason::NotYetPublished));
        assert_eq!(clock.check_times(0, 600), Err(AbsenceReason::Expired));
        assert_eq!(
            [600, 601, 660, 661].map(|time| clock.takes_effect(time)),
            [None, Some(660), Some(660), Some(720)]
        );
    }
}
