//! Stores answers that wait for their confirmation. What their outputs will store and send is in blobs.

use serde::{Deserialize, Serialize};

use crate::{
    clock,
    db::{Connection, Sql},
    error::Result,
    forms::{
        blobs::{self, BlobOwner},
        definition::FormVersion,
        locale::FormLanguage,
        values::StoredFile,
    },
    store::from_json,
};

/// It is stored as JSON, so fields may only be added.
#[derive(Serialize, Deserialize)]
pub struct Confirmation {
    pub id: String,
    pub session_id: String,
    /// How many times outputs had run in its session, this time included.
    pub run: u32,
    pub version: FormVersion,
    pub language: Option<FormLanguage>,
    pub expires_at: i64,
    pub address: String,
    pub thanks: Option<String>,
    pub downloads: Vec<StoredFile>,
    pub redirect: Option<u32>,
    #[serde(skip)]
    pub is_confirmed: bool,
}

impl Confirmation {
    pub async fn insert(&self, connection: &mut Connection, page: &str) -> Result<()> {
        let cells = [
            ("id", self.id.as_str().into()),
            ("visit", self.session_id.as_str().into()),
            ("page", page.into()),
            ("body", serde_json::json!(self).to_string().into()),
            ("run", i64::from(self.run).into()),
            ("is_confirmed", false.into()),
            ("has_newer_submission", false.into()),
            ("expires_at", self.expires_at.into()),
        ];
        Ok(connection.execute(&Sql::insert("t3gate_confirmations", cells)).await.map(drop)?)
    }

    /// `None` once it has expired.
    pub async fn find(connection: &mut Connection, id: &str) -> Result<Option<Self>> {
        let sql =
            Sql::new("SELECT body, is_confirmed FROM t3gate_confirmations WHERE id = ? AND expires_at >= ?");
        let Some([body, is_confirmed]) = connection.tuples(&sql.bind(id).bind(clock::now())).await?.pop()
        else {
            return Ok(None);
        };
        Ok(Some(Self {
            is_confirmed: is_confirmed.int() != 0,
            ..from_json("confirmation", &body.into_bytes())?
        }))
    }

    /// True for only one of all the requests that try.
    pub async fn mark_confirmed(&self, connection: &mut Connection) -> Result<bool> {
        let sql =
            Sql::new("UPDATE t3gate_confirmations SET is_confirmed = 1 WHERE id = ? AND is_confirmed = 0");
        Ok(connection.execute(&sql.bind(self.id.as_str())).await?.rows == 1)
    }

    /// If so, its `store` would replace later answers by earlier ones.
    pub async fn has_newer_submission(&self, connection: &mut Connection) -> Result<bool> {
        let sql = Sql::new("SELECT has_newer_submission FROM t3gate_confirmations WHERE id = ?");
        Ok(connection.number(&sql.bind(self.id.as_str())).await? != 0)
    }
}

/// Tells a session's earlier confirmations that this run has stored its answers.
pub async fn note_submission(connection: &mut Connection, session_id: &str, run: u32) -> Result<()> {
    let sql =
        Sql::new("UPDATE t3gate_confirmations SET has_newer_submission = 1 WHERE visit = ? AND run < ?");
    Ok(connection.execute(&sql.bind(session_id).bind(i64::from(run))).await.map(drop)?)
}

/// All of a session, or only the unconfirmed ones of one of its pages.
pub async fn delete_confirmations_of(
    connection: &mut Connection,
    session_id: &str,
    page: Option<&str>,
) -> Result<()> {
    let mut which = Sql::new("SELECT id FROM t3gate_confirmations WHERE visit = ?").bind(session_id);
    if let Some(page) = page {
        which.push(" AND is_confirmed = 0 AND page = ").value(page);
    }
    for [id] in connection.tuples(&which).await? {
        connection
            .execute(&Sql::new("DELETE FROM t3gate_confirmations WHERE id = ?").bind(id.clone()))
            .await?;
        blobs::delete(connection, BlobOwner::Confirmation(&id.text())).await?;
    }
    Ok(())
}
