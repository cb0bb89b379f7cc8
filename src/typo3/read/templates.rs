//! The TypoScript records in `sys_template`, and the order in which TYPO3 reads them.

use std::collections::BTreeMap;

use super::session::ReadSession;
use crate::{
    db::{self, ErrorKind, Sql, Table, Value},
    typo3::{
        data::{Uid, repair_text},
        rules::visibility::Clock,
    },
};

const COLUMNS: [&str; 18] = [
    "uid",
    "pid",
    "title",
    "root",
    "sorting",
    "clear",
    "constants",
    "config",
    "basedOn",
    "nextLevel",
    "include_static_file",
    "deleted",
    "hidden",
    "starttime",
    "endtime",
    "t3ver_wsid",
    "t3ver_oid",
    "t3ver_state",
];
/// `basedOn` may name one record many times, so the list could double with each record.
const MAX_INCLUDED: usize = 500;

#[derive(Debug)]
pub struct SysTemplate {
    pub uid: Uid,
    pub page: Uid,
    pub title: String,
    pub constants: String,
    pub setup: String,
    pub clears_constants: bool,
    pub clears_setup: bool,
    /// Folders of extensions, which are not in the database.
    pub static_includes: Vec<String>,
    /// Up to TYPO3 9, a record that applies from the next level down.
    pub next_level: Uid,
    based_on: Vec<Uid>,
    rank: (bool, i64),
}

/// The active records.
pub struct SysTemplates(BTreeMap<Uid, SysTemplate>);

impl SysTemplates {
    pub async fn read(session: &mut ReadSession) -> db::Result<Self> {
        let clock = session.context.clock();
        let utf8_in_latin1 = session.context.settings.utf8_in_latin1;
        let connection = &mut session.connection;
        let table = Table::describe(connection, "sys_template").await?;
        let table = table
            .ok_or_else(|| connection.error(ErrorKind::Misconfigured, "it has no table `sys_template`"))?;
        let columns = COLUMNS.map(|name| if table.has(name) { name } else { "NULL" }).join(", ");
        let mut rows = connection.tuples(&Sql::new(format!("SELECT {columns} FROM sys_template"))).await?;
        if utf8_in_latin1 {
            rows.iter_mut().flatten().for_each(repair_text);
        }
        Ok(Self(
            rows.into_iter()
                .filter_map(|row| SysTemplate::read(row, clock))
                .map(|template| (template.uid, template))
                .collect(),
        ))
    }

    /// The one record that each page contributes, by page.
    pub fn by_page(&self) -> BTreeMap<Uid, &SysTemplate> {
        let mut first: BTreeMap<Uid, &SysTemplate> = BTreeMap::new();
        for template in self.0.values() {
            let known = first.entry(template.page).or_insert(template);
            if template.rank < known.rank {
                *known = template;
            }
        }
        first
    }

    /// A record after those that it is based on. A loop is cut where it closes.
    pub fn with_bases<'a>(&'a self, template: &'a SysTemplate) -> Vec<&'a SysTemplate> {
        let mut ordered = Vec::new();
        self.add_bases(template, &mut Vec::new(), &mut ordered);
        ordered
    }

    fn add_bases<'a>(
        &'a self,
        template: &'a SysTemplate,
        open: &mut Vec<Uid>,
        ordered: &mut Vec<&'a SysTemplate>,
    ) {
        open.push(template.uid);
        for base in template.based_on.iter().filter_map(|uid| self.0.get(uid)) {
            if !open.contains(&base.uid) && open.len() + ordered.len() < MAX_INCLUDED {
                self.add_bases(base, open, ordered);
            }
        }
        open.pop();
        ordered.push(template);
    }
}

impl SysTemplate {
    fn read(row: [Value; COLUMNS.len()], clock: Clock) -> Option<Self> {
        let [
            uid,
            pid,
            title,
            root,
            sorting,
            clear,
            constants,
            setup,
            based_on,
            next_level,
            includes,
            state @ ..,
        ] = row;
        let [deleted, hidden, starttime, endtime, workspace, original, version_state] =
            state.map(|cell| cell.int());
        let is_live = deleted == 0 && hidden == 0 && workspace == 0 && original == 0 && version_state <= 0;
        let list = |cell: Value| -> Vec<String> {
            cell.text()
                .split(',')
                .map(|item| item.trim().to_owned())
                .filter(|item| !item.is_empty())
                .collect()
        };
        (is_live && clock.check_times(starttime, endtime).is_ok()).then(|| Self {
            uid: uid.int(),
            page: pid.int(),
            title: title.text().into_owned(),
            constants: constants.text().into_owned(),
            setup: setup.text().into_owned(),
            clears_constants: clear.int() & 1 != 0,
            clears_setup: clear.int() & 2 != 0,
            static_includes: list(includes),
            next_level: next_level.int(),
            based_on: list(based_on).iter().filter_map(|uid| uid.parse().ok()).collect(),
            rank: (root.int() == 0, sorting.int()),
        })
    }
}
