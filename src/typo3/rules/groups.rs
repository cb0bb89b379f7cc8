//! The groups that TYPO3 gives a visitor.

use std::{borrow::Cow, collections::BTreeSet};

use super::{tree::PageTree, visibility::ANONYMOUS_GROUPS};
use crate::typo3::data::{Audience, RecordQuery, group};

static GROUPS: RecordQuery = RecordQuery::new("fe_groups", "uid", &["subgroup"]);

impl PageTree<'_> {
    /// The audience's enabled groups with their subgroups. Without any, a visitor counts as anonymous.
    pub(in crate::typo3) fn resolve_groups(&self, audience: &Audience) -> Cow<'static, [i64]> {
        let mut waiting = audience.groups().to_vec();
        let mut enabled = BTreeSet::new();
        while let Some(uid) = waiting.pop() {
            if let Some(record) = self.records(&GROUPS, uid).next()
                && enabled.insert(uid)
            {
                waiting.extend(
                    record.text("subgroup").split(',').filter_map(|uid| uid.trim().parse::<i64>().ok()),
                );
            }
        }
        // A database that is only an extract of TYPO3's has nothing to check the groups against.
        if self.snapshot.absent_tables.contains(GROUPS.table) {
            enabled.extend(audience.groups());
        }
        if enabled.is_empty() {
            return ANONYMOUS_GROUPS.into();
        }
        [group::EVERYONE, group::ANY_LOGIN].into_iter().chain(enabled).collect()
    }
}
