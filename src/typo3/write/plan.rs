//! What a change does to which rows.

use std::collections::BTreeSet;

use crate::{db::Value, typo3::data::Uid};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WriteAction {
    Create,
    Edit,
    Move,
    Delete,
    Restore,
    /// A sibling's `sorting` shifts. TYPO3 does not count that as a change.
    ShiftSorting,
}

pub struct ColumnChange {
    pub column: &'static str,
    pub old: Value,
    pub new: Value,
}

pub struct RowChange {
    pub action: WriteAction,
    /// 0 until a new row has one.
    pub uid: Uid,
    pub cells: Vec<ColumnChange>,
}

/// Pages whose records are deleted, or restored if they were deleted at `deleted_at`.
pub struct Branch {
    pub pages: Vec<Uid>,
    pub deleted_at: Option<i64>,
}

#[derive(Default)]
pub struct WritePlan {
    pub page: Uid,
    pub changes: Vec<RowChange>,
    pub branch: Option<Branch>,
    /// The pages whose cached output may show what changes.
    pub cached_pages: BTreeSet<Uid>,
}
