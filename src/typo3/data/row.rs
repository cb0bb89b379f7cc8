//! A row of `pages`, or of its translations.

use super::digest::Digester;
use crate::db::Value;

/// A page's or a record's `uid`.
pub type Uid = i64;

/// TYPO3 follows a rootline no further.
pub const MAX_TREE_DEPTH: usize = 100;

/// The groups that every visitor has, an anonymous one, and one who is logged in.
pub mod group {
    pub const EVERYONE: i64 = 0;
    pub const ANONYMOUS: i64 = -1;
    pub const ANY_LOGIN: i64 = -2;
}

pub mod doktype {
    pub const STANDARD: i64 = 1;
    pub const LINK: i64 = 3;
    pub const SHORTCUT: i64 = 4;
    pub const NOT_IN_MENU: i64 = 5;
    pub const BACKEND_SECTION: i64 = 6;
    pub const MOUNT_POINT: i64 = 7;
    pub const SPACER: i64 = 199;
    pub const FOLDER: i64 = 254;
    pub const RECYCLER: i64 = 255;
}

/// The columns that the rules read, in the order of [`Row::read`]. One that a table lacks reads as 0.
pub const RULE_COLUMNS: [&str; 21] = [
    "uid",
    "pid",
    "sorting",
    "doktype",
    "deleted",
    "hidden",
    "starttime",
    "endtime",
    "fe_group",
    "extendToSubpages",
    "nav_hide",
    "is_siteroot",
    "shortcut",
    "shortcut_mode",
    "mount_pid",
    "mount_pid_ol",
    "sys_language_uid",
    "l18n_cfg",
    "t3ver_wsid",
    "t3ver_oid",
    "t3ver_state",
];

#[derive(Debug)]
pub struct Row {
    pub uid: Uid,
    pub pid: Uid,
    pub sorting: i64,
    pub doktype: i64,
    pub deleted: bool,
    pub hidden: bool,
    pub starttime: i64,
    pub endtime: i64,
    /// `fe_group`: a visitor needs one of these. Empty if the page is for everyone.
    pub groups: Box<[i64]>,
    pub extends_to_subpages: bool,
    pub nav_hide: bool,
    pub is_siteroot: bool,
    pub shortcut: Uid,
    pub shortcut_mode: i64,
    pub mount_pid: Uid,
    pub mount_replaces: bool,
    pub language: i64,
    pub l18n_cfg: i64,
    pub is_draft: bool,
    /// The columns of the read's `Projection`.
    pub values: Box<[Value]>,
    /// Of all its cells.
    pub(super) digest: u64,
}

impl Row {
    /// `cells` contains the [`RULE_COLUMNS`] and then the projected ones.
    pub fn read(cells: &mut [Value], digester: &mut Digester) -> Option<Self> {
        let digest = digester.digest_of(cells);
        let (rules, values) = cells.split_first_chunk_mut::<{ RULE_COLUMNS.len() }>()?;
        #[rustfmt::skip]
        let [
            uid, pid, sorting, doktype, deleted, hidden, starttime, endtime, fe_group, extends, nav_hide,
            is_siteroot, shortcut, shortcut_mode, mount_pid, mount_pid_ol, language, l18n_cfg, workspace,
            original, state,
        ] = rules;
        Some(Self {
            uid: uid.int(),
            pid: pid.int(),
            sorting: sorting.int(),
            doktype: doktype.int(),
            deleted: deleted.int() != 0,
            hidden: hidden.int() != 0,
            starttime: starttime.int(),
            endtime: endtime.int(),
            groups: required_groups(&fe_group.text()),
            extends_to_subpages: extends.int() != 0,
            nav_hide: nav_hide.int() != 0,
            is_siteroot: is_siteroot.int() != 0,
            shortcut: shortcut.int(),
            shortcut_mode: shortcut_mode.int(),
            mount_pid: mount_pid.int(),
            mount_replaces: mount_pid_ol.int() != 0,
            language: language.int(),
            l18n_cfg: l18n_cfg.int(),
            // The union of every version's way to mark a workspace row.
            is_draft: workspace.int() != 0 || original.int() != 0 || state.int() > 0 || pid.int() < 0,
            values: values.iter_mut().map(std::mem::take).collect(),
            digest,
        })
    }

    pub fn admits(&self, groups: &[i64]) -> bool {
        self.groups.is_empty() || self.groups.iter().any(|required| groups.contains(required))
    }

    pub fn needs_login(&self) -> bool {
        !self.admits(&[group::ANONYMOUS])
    }
}

fn required_groups(list: &str) -> Box<[i64]> {
    // Nobody is in a group that is not a number.
    let groups = list.split(',').map(|item| item.trim().parse().unwrap_or(i64::MIN));
    if matches!(list, "" | "0") || groups.clone().any(|uid| uid == group::EVERYONE) {
        [].into()
    } else {
        groups.collect()
    }
}
