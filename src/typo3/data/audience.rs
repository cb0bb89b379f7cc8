//! Whom a response is for.

use std::sync::Arc;

use super::row::Uid;

/// The `fe_groups` that a visitor is in, without their subgroups. The default is an anonymous visitor.
///
/// Whatever is shared between requests must have this in its key.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Audience(Option<Arc<[Uid]>>);

impl Audience {
    /// TYPO3's own lists also contain 0, -1 or -2. They follow from the others, and are dropped.
    pub fn of_groups(groups: impl IntoIterator<Item = Uid>) -> Self {
        let mut groups: Vec<_> = groups.into_iter().filter(|uid| *uid > 0).collect();
        groups.sort_unstable();
        groups.dedup();
        Self((!groups.is_empty()).then(|| groups.into()))
    }

    pub fn groups(&self) -> &[Uid] {
        self.0.as_deref().unwrap_or_default()
    }
}
