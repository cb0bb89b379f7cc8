//! Ids for a `WHERE`. Runs of them become ranges, since a server looks into the index twice for each
//! item of a list: to plan, and to read.

use std::cmp::Reverse;

use super::sql::Sql;

const MIN_RANGE_IDS: usize = 4;
/// A server tests each row against the ranges one by one.
const MAX_RANGES: usize = 16;

#[derive(Default)]
pub struct IdSet {
    /// The first and the last id of each.
    ranges: Vec<(i64, i64)>,
    list: Vec<i64>,
}

impl IdSet {
    pub fn new(ids: impl IntoIterator<Item = i64>) -> Self {
        let mut ids: Vec<_> = ids.into_iter().collect();
        ids.sort_unstable();
        let mut runs: Vec<_> = ids.chunk_by(|id, next| id.checked_add(1) == Some(*next)).collect();
        runs.sort_by_key(|run| Reverse(run.len()));
        let long_runs = runs.partition_point(|run| run.len() >= MIN_RANGE_IDS);
        let (ranges, rest) = runs.split_at(long_runs.min(MAX_RANGES));
        let ranges = ranges.iter().filter_map(|run| Some((*run.first()?, *run.last()?)));
        Self { ranges: ranges.collect(), list: rest.concat() }
    }

    /// How many ranges and single ids a server has to look up.
    pub fn terms(&self) -> usize {
        self.ranges.len() + self.list.len()
    }

    pub fn is_empty(&self) -> bool {
        self.terms() == 0
    }

    /// Appends the test of `column`. The set must not be empty.
    pub fn push_test(&self, sql: &mut Sql, column: &str) {
        let mut joint = "(";
        // Padded like a list, so that there are few distinct statements.
        for (first, last) in self.ranges.iter().cycle().take(self.ranges.len().next_power_of_two()) {
            sql.push(std::mem::replace(&mut joint, " OR ")).push(column);
            sql.push(" BETWEEN ").value(*first).push(" AND ").value(*last);
        }
        if !self.list.is_empty() {
            sql.push(joint).push(column).push(" IN ").ids(self.list.iter().copied());
        }
        sql.push(")");
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::{db::Value, testing::seeded};

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn ranges_and_the_list_select_exactly_the_ids(ids in prop::collection::btree_set(0..900_i64, 1..700)) {
            let ids: Vec<_> = ids.into_iter().collect();
            let mut sql = Sql::new("WITH n(id) AS (SELECT -1 UNION SELECT id + 1 FROM n LIMIT 999) SELECT id FROM n WHERE ");
            IdSet::new(ids.iter().rev().copied()).push_test(&mut sql, "id");
            let database = rusqlite::Connection::open_in_memory().unwrap();
            let mut statement = database.prepare(&sql.text).unwrap();
            let values = rusqlite::params_from_iter(sql.values.iter().map(Value::int));
            let selected: Vec<i64> = statement.query_map(values, |row| row.get(0)).unwrap().flatten().collect();
            prop_assert_eq!(selected, ids);
        }
    }
}
