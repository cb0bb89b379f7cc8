//! Counts how many visitors reach and pass each page. It keeps only sums for each day.

use std::collections::BTreeMap;

use parking_lot::Mutex;

use super::store::Period;
use crate::{
    clock::{self, DAY_SECONDS},
    db::{Dialect, Sql},
    error::Result,
    store::Store,
};

/// The form, the day and the page.
type Key = (String, i64, String);

#[derive(Clone, Copy, Default)]
pub struct PageCount {
    pub reached: i64,
    pub passed: i64,
}

pub struct PageCounts {
    store: Store,
    /// So that a page view writes nothing, and posts do not wait for each other at one row.
    unsaved: Mutex<BTreeMap<Key, PageCount>>,
    /// A report waits for the counts that are being saved.
    saving: tokio::sync::Mutex<()>,
}

impl PageCounts {
    pub fn new(store: Store) -> Self {
        Self { store, unsaved: Mutex::default(), saving: Default::default() }
    }

    /// A visitor has got further than before. `from` is `None` for a new visitor.
    pub fn count(&self, form: &str, from: Option<&str>, to: &str) {
        let key = |page: &str| (form.to_owned(), clock::now() / DAY_SECONDS, page.to_owned());
        let passed = from.map(|page| (key(page), PageCount { reached: 0, passed: 1 }));
        self.add([(key(to), PageCount { reached: 1, passed: 0 })].into_iter().chain(passed));
    }

    fn add(&self, counts: impl IntoIterator<Item = (Key, PageCount)>) {
        let mut unsaved = self.unsaved.lock();
        for (key, count) in counts {
            let sum = unsaved.entry(key).or_default();
            sum.reached += count.reached;
            sum.passed += count.passed;
        }
    }

    /// If the store fails, the counts wait for the next call.
    pub async fn save(&self) -> Result<()> {
        let _lock = self.saving.lock().await;
        let counts = std::mem::take(&mut *self.unsaved.lock());
        if counts.is_empty() {
            return Ok(());
        }
        self.write(&counts).await.inspect_err(|_| self.add(counts))
    }

    async fn write(&self, counts: &BTreeMap<Key, PageCount>) -> Result<()> {
        let mut connection = self.store.connect().await?;
        let or_update = match connection.dialect() {
            Dialect::MySql => " ON DUPLICATE KEY UPDATE",
            Dialect::Sqlite => " ON CONFLICT DO UPDATE SET",
        };
        connection.begin_write().await?;
        for ((form, day, page), PageCount { reached, passed }) in counts {
            let cells = [
                ("form", form.as_str().into()),
                ("day", (*day).into()),
                ("page", page.as_str().into()),
                ("reached", (*reached).into()),
                ("passed", (*passed).into()),
            ];
            let mut sql = Sql::insert("t3gate_page_counts", cells);
            sql.push(or_update).push(" reached = reached + ").value(*reached);
            connection.execute(sql.push(", passed = passed + ").value(*passed)).await?;
        }
        Ok(connection.commit().await?)
    }

    /// By page, for the days that the period touches.
    pub async fn sums(&self, form: &str, period: Period) -> Result<BTreeMap<String, PageCount>> {
        self.save().await?;
        let sql = Sql::new(
            "SELECT page, SUM(reached), SUM(passed) FROM t3gate_page_counts \
             WHERE form = ? AND day >= ? AND day <= ? GROUP BY page",
        );
        let sql = sql.bind(form).bind(period.from / DAY_SECONDS).bind((period.until - 1) / DAY_SECONDS);
        let rows = self.store.connect().await?.tuples(&sql).await?.into_iter();
        Ok(rows
            .map(|[page, reached, passed]| {
                (page.text().into_owned(), PageCount { reached: reached.int(), passed: passed.int() })
            })
            .collect())
    }
}
