//! Counts over the whole table, for a first look at a database.

use std::collections::BTreeMap;

use super::session::ReadSession;
use crate::{
    db::{self, Sql, Value},
    typo3::{
        data::{Digester, RULE_COLUMNS, Row, repair_text},
        rules::{
            AbsenceReason,
            visibility::{self, Viewer},
        },
    },
};

#[derive(Debug, Default)]
pub struct TableStats {
    pub rows: usize,
    /// Rows by the reason that their own columns hide them; `None` for those that pass.
    pub by_reason: BTreeMap<Option<AbsenceReason>, usize>,
    pub translations_by_language: BTreeMap<i64, usize>,
    /// Titles that look like UTF-8 bytes decoded as latin1, as stored and as repaired.
    pub garbled_titles: Vec<(String, String)>,
}

impl TableStats {
    pub async fn take(session: &mut ReadSession) -> db::Result<Self> {
        let schema = session.context.schema.clone();
        let clock = session.context.clock();
        let mut stats = Self::default();
        let columns = RULE_COLUMNS.map(|name| if schema.pages.has(name) { name } else { "0" }).join(", ");
        let mut digester = Digester::default();
        let count = |cells: &mut [Value]| {
            let Some(row) = Row::read(cells, &mut digester) else { return };
            let reason = visibility::page(&row, Viewer::anonymous(clock), schema.version).err();
            stats.rows += 1;
            *stats.by_reason.entry(reason).or_default() += 1;
            if reason == Some(AbsenceReason::Translation) {
                *stats.translations_by_language.entry(row.language).or_default() += 1;
            }
            for title in &row.values {
                let mut repaired = title.clone();
                repair_text(&mut repaired);
                if repaired != *title {
                    stats.garbled_titles.push((title.text().into_owned(), repaired.text().into_owned()));
                }
            }
        };
        session.connection.each_row(&Sql::new(format!("SELECT {columns}, title FROM pages")), count).await?;
        if let Some(overlay) = &schema.overlay {
            let mut sql = Sql::new("SELECT sys_language_uid, COUNT(*) FROM ");
            sql.name(&overlay.name).push(if overlay.has("deleted") { " WHERE deleted = 0" } else { "" });
            for [language, count] in session.connection.tuples(sql.push(" GROUP BY sys_language_uid")).await?
            {
                stats.translations_by_language.insert(language.int(), count.int() as usize);
            }
        }
        Ok(stats)
    }
}
