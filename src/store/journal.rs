//! The append-only log of one kind of text.
//!
//! Each entry takes the next sequence number, and the number is the primary key. So of two
//! writers who saw the same state only one succeeds, and a reader catches up with one query.

use super::database::Store;
use crate::db::{self, Sql, Value};

const COLUMNS: &str = "r.sequence, r.name, r.revision, r.body, r.origin, r.created_at";

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Revision {
    pub sequence: i64,
    pub name: String,
    /// Counts from 1 for each name, and continues after a deletion.
    pub number: i64,
    /// `None` marks a deletion.
    pub text: Option<String>,
    /// What made this revision, such as `update` or `import`.
    pub origin: String,
    pub created_at: i64,
}

#[derive(Clone, Debug)]
pub struct Edit {
    pub name: String,
    pub text: Option<String>,
    pub origin: String,
}

impl Edit {
    pub fn save(name: &str, text: &str, origin: impl Into<String>) -> Self {
        Self { name: name.to_owned(), text: Some(text.to_owned()), origin: origin.into() }
    }

    pub fn delete(name: &str, origin: impl Into<String>) -> Self {
        Self { name: name.to_owned(), text: None, origin: origin.into() }
    }
}

pub struct Journal {
    pub store: Store,
    pub kind: &'static str,
}

impl Journal {
    pub async fn sequence_at(&self, time: i64) -> db::Result<i64> {
        let sql = Sql::new("SELECT MAX(sequence) FROM t3gate_revisions WHERE kind = ? AND created_at <= ?");
        self.store.connect().await?.number(&sql.bind(self.kind).bind(time)).await
    }

    pub async fn last_sequence(&self) -> db::Result<i64> {
        let sql = Sql::new("SELECT MAX(sequence) FROM t3gate_revisions WHERE kind = ?").bind(self.kind);
        self.store.connect().await?.number(&sql).await
    }

    /// The newest revision of each name that changed after the sequence `after`, up to `until`.
    pub async fn changed(&self, after: i64, until: i64) -> db::Result<Vec<Revision>> {
        let sql = format!(
            "SELECT {COLUMNS} FROM t3gate_revisions r JOIN \
             (SELECT MAX(sequence) AS sequence FROM t3gate_revisions WHERE kind = ? AND sequence > ? AND sequence <= ? \
             GROUP BY name) newest ON r.sequence = newest.sequence WHERE r.kind = ?"
        );
        self.read(Sql::new(sql).bind(self.kind).bind(after).bind(until).bind(self.kind)).await
    }

    /// Newest first, starting below the revision `before`.
    pub async fn history(&self, name: &str, before: i64, count: i64) -> db::Result<Vec<Revision>> {
        let sql = format!(
            "SELECT {COLUMNS} FROM t3gate_revisions r WHERE kind = ? AND name = ? AND revision < ? \
             ORDER BY revision DESC LIMIT ?"
        );
        self.read(Sql::new(sql).bind(self.kind).bind(name).bind(before).bind(count)).await
    }

    /// Adds all or none. False if another writer has taken one of the sequence numbers.
    pub async fn append(&self, revisions: &[Revision]) -> db::Result<bool> {
        let mut connection = self.store.connect().await?;
        connection.begin_write().await?;
        for revision in revisions {
            let cells = [
                ("kind", self.kind.into()),
                ("sequence", revision.sequence.into()),
                ("name", revision.name.as_str().into()),
                ("revision", revision.number.into()),
                ("body", revision.text.clone().into()),
                ("origin", revision.origin.as_str().into()),
                ("created_at", revision.created_at.into()),
            ];
            match connection.execute(&Sql::insert("t3gate_revisions", cells)).await {
                Err(error) if error.is_conflict() => return Ok(false),
                written => written?,
            };
        }
        connection.commit().await.map(|()| true)
    }

    async fn read(&self, sql: Sql) -> db::Result<Vec<Revision>> {
        let revision = |[sequence, name, number, text, origin, created_at]: [Value; 6]| Revision {
            sequence: sequence.int(),
            name: name.text().into_owned(),
            number: number.int(),
            text: text.optional_text(),
            origin: origin.text().into_owned(),
            created_at: created_at.int(),
        };
        Ok(self.store.connect().await?.tuples(&sql).await?.into_iter().map(revision).collect())
    }
}
