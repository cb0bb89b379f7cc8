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
}

impl PageChange {
    pub(super) fn page(&self) -> Option<Uid> {
        match self {
            Self::Create { .. } => None,
            Self::Update { uid, .. }
            | Self::Move { uid, .. }
            | Self::Delete { uid, .. }
            | Self::Restore { uid } => Some(*uid),
        }
    }
}
