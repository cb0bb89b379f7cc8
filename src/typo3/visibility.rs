//! What an anonymous visitor may see of one row at one moment.

use super::{Reason, doktype, row::Row};

/// TYPO3's frontend counts time in whole minutes.
#[derive(Clone, Copy, Debug)]
pub struct Clock(i64);

impl Clock {
    pub fn at(now: i64) -> Self {
        Self(now - now.rem_euclid(60))
    }

    /// When a `starttime` or `endtime` takes effect, if that is still to come.
    pub fn takes_effect(self, time: i64) -> Option<i64> {
        (time > self.0).then(|| Self::at(time.saturating_add(59)).0)
    }

    pub fn test(self, starttime: i64, endtime: i64) -> Result<(), Reason> {
        refuse(starttime > self.0, Reason::NotYetPublished)?;
        refuse(endtime != 0 && endtime <= self.0, Reason::Expired)
    }
}

pub fn refuse(is_true: bool, reason: Reason) -> Result<(), Reason> {
    if is_true { Err(reason) } else { Ok(()) }
}

fn exists(row: &Row) -> Result<(), Reason> {
    refuse(row.deleted, Reason::Deleted)?;
    refuse(row.is_draft, Reason::Draft)
}

/// Whether the row is a node of the live tree, visible or not.
pub fn is_node(row: &Row) -> Result<(), Reason> {
    exists(row)?;
    refuse(row.language != 0, Reason::Translation)
}

fn is_open(row: &Row, clock: Clock) -> Result<(), Reason> {
    refuse(row.hidden, Reason::Hidden)?;
    clock.test(row.starttime, row.endtime)?;
    refuse(row.needs_login, Reason::LoginRequired)
}

/// Whether nothing but its times can keep the row from a visitor.
pub fn depends_on_time(row: &Row) -> bool {
    exists(row).is_ok() && !row.hidden && !row.needs_login
}

fn is_outside_backend(doktype: i64) -> Result<(), Reason> {
    refuse(doktype == doktype::BACKEND_SECTION, Reason::BackendSection)?;
    refuse(doktype == doktype::RECYCLER, Reason::Recycler)
}

pub fn allows_doktype(doktype: i64, version: u8) -> Result<(), Reason> {
    is_outside_backend(doktype)?;
    refuse(version < 10 && doktype >= 200 && doktype != doktype::FOLDER, Reason::SystemDoktype)
}

/// The test of a page's own row.
pub fn page(row: &Row, clock: Clock, version: u8) -> Result<(), Reason> {
    is_node(row)?;
    allows_doktype(row.doktype, version)?;
    is_open(row, clock)
}

/// A translation that fails counts as missing.
pub fn translation(row: &Row, clock: Clock) -> Result<(), Reason> {
    exists(row)?;
    is_open(row, clock)
}

/// Whether the pages below this one can be reached.
pub fn ancestor(row: &Row, clock: Clock) -> Result<(), Reason> {
    is_node(row)?;
    is_outside_backend(row.doktype)?;
    if row.extends_to_subpages { is_open(row, clock) } else { Ok(()) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn time_counts_in_whole_minutes() {
        let clock = Clock::at(659);
        assert_eq!(clock.test(600, 601), Ok(()));
        assert_eq!(clock.test(601, 0), Err(Reason::NotYetPublished));
        assert_eq!(clock.test(0, 600), Err(Reason::Expired));
        assert_eq!(
            [600, 601, 660, 661].map(|time| clock.takes_effect(time)),
            [None, Some(660), Some(660), Some(720)]
        );
    }
}
