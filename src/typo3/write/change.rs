//! A change that a caller asks for.

use super::values::PageValues;
use crate::typo3::data::Uid;

#[derive(Clone, Debug)]
pub enum PageChange {
    /// Without `after`, as the last child.
    Create {
        pid: Uid,
        after: Option<Uid>,
        values: PageValues,
    },
    Update {
        uid: Uid,
        values: PageValues,
    },
    /// Without `after`, as the first child.
    Move {
        uid: Uid,
        pid: Uid,
        after: Option<Uid>,
    },
    Delete {
        uid: Uid,
        is_recursive: bool,
    },
    Restore {
        uid: Uid,
    },
    CreateTranslation {
        uid: Uid,
        language: i64,
        values: PageValues,
    },
    UpdateTranslation {
        uid: Uid,
        language: i64,
        values: PageValues,
    },
    DeleteTranslation {
        uid: Uid,
        language: i64,
    },
}

impl PageChange {
    pub(super) fn page(&self) -> Option<Uid> {
        match self {
            Self::Create { .. } => None,
            Self::Update { uid, .. }
            | Self::Move { uid, .. }
            | Self::Delete { uid, .. }
            | Self::Restore { uid }
            | Self::CreateTranslation { uid, .. }
            | Self::UpdateTranslation { uid, .. }
            | Self::DeleteTranslation { uid, .. } => Some(*uid),
        }
    }

    pub fn language(&self) -> i64 {
        match self {
            Self::CreateTranslation { language, .. }
            | Self::UpdateTranslation { language, .. }
            | Self::DeleteTranslation { language, .. } => *language,
            _ => 0,
        }
    }

    pub(super) fn values(&self) -> Option<&PageValues> {
        match self {
            Self::Create { values, .. }
            | Self::Update { values, .. }
            | Self::CreateTranslation { values, .. }
            | Self::UpdateTranslation { values, .. } => Some(values),
            _ => None,
        }
    }
}
