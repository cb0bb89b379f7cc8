//! Visits between two pages, and the key of their cookies.

use xxhash_rust::xxh3::xxh3_64;

use super::state::{FormSession, RowVersion};
use crate::{
    clock,
    db::{Connection, Dialect, Sql},
    error::{Error, Result},
    forms::{
        blobs::{self, BlobOwner},
        values::{File, StoredFile},
    },
    secret::random_hex,
    store::{Store, from_json},
};

/// Fails with a conflict if another request has written the visit since it was read.
pub async fn write_session(connection: &mut Connection, session: &FormSession) -> Result<RowVersion> {
    let id = session.id.as_str();
    let json = serde_json::json!(session).to_string();
    let written = row_of(json.as_bytes());
    let cells = [("body", json.into()), ("expires_at", session.expires_at.into())];
    let Some(row) = session.row else {
        let cells = cells.into_iter().chain([("id", id.into())]);
        return Ok(connection.execute(&Sql::insert("t3gate_visits", cells)).await.map(|_| written)?);
    };
    let mut current = Sql::new("SELECT body FROM t3gate_visits WHERE id = ?").bind(id);
    current.push(if connection.dialect() == Dialect::MySql { " FOR UPDATE" } else { "" });
    if connection.tuples(&current).await?.pop().map(|[body]| xxh3_64(&body.into_bytes())) != Some(row.hash) {
        return Err(Error { is_conflict: true, ..Error::unavailable("another request changed the visit") });
    }
    connection.execute(Sql::update("t3gate_visits", cells).push(" WHERE id = ").value(id)).await?;
    Ok(written)
}

fn row_of(json: &[u8]) -> RowVersion {
    RowVersion { bytes: json.len(), hash: xxh3_64(json) }
}

#[derive(Clone)]
pub struct SessionStore(Store);

impl SessionStore {
    pub fn new(store: Store) -> Self {
        Self(store)
    }

    /// 512 random bits as hex, made by the first instance that asks.
    pub async fn cookie_secret(&self) -> Result<String> {
        let mut connection = self.0.connect().await?;
        let read = Sql::new("SELECT secret FROM t3gate_secrets WHERE name = 'cookie'");
        loop {
            if let Some([secret]) = connection.tuples(&read).await?.pop() {
                return Ok(secret.text().into_owned());
            }
            let secret = (0..4).map(|_| random_hex()).collect::<Result<String>>()?;
            match connection
                .execute(&Sql::insert(
                    "t3gate_secrets",
                    [("name", "cookie".into()), ("secret", secret.into())],
                ))
                .await
            {
                Err(error) if !error.is_conflict() => return Err(error.into()),
                _ => {}
            }
        }
    }

    pub async fn find(&self, id: &str) -> Result<Option<FormSession>> {
        let sql = Sql::new("SELECT body FROM t3gate_visits WHERE id = ?").bind(id);
        let row = self.0.connect().await?.tuples(&sql).await?.pop();
        let Some(json) = row.map(|[body]| body.into_bytes()) else { return Ok(None) };
        Ok(Some(FormSession { row: Some(row_of(&json)), ..from_json("session", &json)? }))
    }

    /// Of those that have not expired. The others go with the next sweep.
    pub async fn answer_bytes(&self) -> Result<usize> {
        let mut connection = self.0.connect().await?;
        // SQLite would count characters.
        let length =
            if connection.dialect() == Dialect::MySql { "LENGTH(body)" } else { "octet_length(body)" };
        let sql = Sql::new(format!("SELECT SUM({length}) FROM t3gate_visits WHERE expires_at >= ?"))
            .bind(clock::now());
        Ok(connection.number(&sql).await? as usize)
    }

    pub async fn file(&self, id: &str, file: &StoredFile) -> Result<File> {
        blobs::read_file(&self.0, BlobOwner::Session(id), file).await
    }

    pub async fn file_ids(&self, id: &str) -> Result<Vec<String>> {
        let owner = BlobOwner::Session(id);
        let sql = Sql::new("SELECT id FROM t3gate_blobs WHERE owner = ? AND part = 0").bind(owner);
        let rows = self.0.connect().await?.tuples(&sql).await?;
        Ok(rows.into_iter().map(|[id]| id.text().into_owned()).collect())
    }

    /// The uploads of the visits that have not ended.
    pub async fn upload_bytes(&self) -> Result<usize> {
        let sql = Sql::new("SELECT SUM(bytes) FROM t3gate_blobs WHERE expires_at >= ?").bind(clock::now());
        Ok(self.0.connect().await?.number(&sql).await? as usize)
    }

    pub async fn delete(&self, id: &str) -> Result<()> {
        let mut connection = self.0.connect().await?;
        connection.execute(&Sql::new("DELETE FROM t3gate_visits WHERE id = ?").bind(id)).await?;
        Ok(blobs::delete(&mut connection, BlobOwner::Session(id)).await?)
    }

    pub async fn delete_expired(&self) -> Result<()> {
        let mut connection = self.0.connect().await?;
        for table in ["t3gate_visits", "t3gate_blobs", "t3gate_runs"] {
            connection
                .execute(&Sql::new(format!("DELETE FROM {table} WHERE expires_at < ?")).bind(clock::now()))
                .await?;
        }
        Ok(())
    }
}
