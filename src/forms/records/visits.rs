//! Visits between two pages, and the key of their cookies.

use super::{Owner, Records, blobs, from_json};
use crate::{
    db::{Dialect, Sql},
    failure::Result,
    forms::{answer::StoredFile, visit::Visit},
    secret::random_hex,
    typo3::now,
};

impl Records {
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

    pub async fn visit(&self, id: &str) -> Result<Option<Visit>> {
        let sql = Sql::new("SELECT body FROM t3gate_visits WHERE id = ?").bind(id);
        let row = self.0.connect().await?.tuples(&sql).await?.pop();
        let Some(json) = row.map(|[body]| body.into_bytes()) else { return Ok(None) };
        Ok(Some(Visit { stored_bytes: json.len(), ..from_json("visit", &json)? }))
    }

    pub async fn save_visit(&self, visit: &Visit) -> Result<()> {
        let json = serde_json::json!(visit).to_string();
        let sql = Sql::new("REPLACE INTO t3gate_visits (id, body, expires_at) VALUES (?, ?, ?)");
        self.0
            .connect()
            .await?
            .execute(&sql.bind(visit.id.as_str()).bind(json).bind(visit.expires_at))
            .await?;
        Ok(())
    }

    /// Of those that have not expired. The others go with the next sweep.
    pub async fn visit_bytes(&self) -> Result<usize> {
        let mut connection = self.0.connect().await?;
        // SQLite would count characters.
        let length =
            if connection.dialect() == Dialect::MySql { "LENGTH(body)" } else { "octet_length(body)" };
        let sql =
            Sql::new(format!("SELECT SUM({length}) FROM t3gate_visits WHERE expires_at >= ?")).bind(now());
        Ok(connection.number(&sql).await? as usize)
    }

    /// Adds files to a visit, drops those it no longer names, and lets the rest last as long as it does.
    pub async fn keep_files(&self, visit: &Visit, new: &[(StoredFile, Vec<u8>)]) -> Result<()> {
        let (mut connection, owner) = (self.0.connect().await?, Owner::Visit(&visit.id));
        let extend = Sql::new("UPDATE t3gate_blobs SET expires_at = ? WHERE owner = ?")
            .bind(visit.expires_at)
            .bind(owner);
        connection.execute(&extend).await?;
        let kept = visit.files().into_iter().map(|file| file.id.as_str()).chain([""]);
        let mut unnamed = Sql::new("DELETE FROM t3gate_blobs WHERE owner = ? AND id NOT IN ").bind(owner);
        connection.execute(unnamed.values(kept)).await?;
        for (file, content) in new {
            blobs::put(&mut connection, owner, &file.id, content, Some(visit.expires_at)).await?;
        }
        Ok(())
    }

    pub async fn delete_visit(&self, id: &str) -> Result<()> {
        let mut connection = self.0.connect().await?;
        connection.execute(&Sql::new("DELETE FROM t3gate_visits WHERE id = ?").bind(id)).await?;
        Ok(blobs::delete(&mut connection, Owner::Visit(id)).await?)
    }

    pub async fn delete_expired(&self) -> Result<()> {
        let mut connection = self.0.connect().await?;
        for table in ["t3gate_visits", "t3gate_blobs", "t3gate_runs"] {
            connection
                .execute(&Sql::new(format!("DELETE FROM {table} WHERE expires_at < ?")).bind(now()))
                .await?;
        }
        Ok(())
    }
}
