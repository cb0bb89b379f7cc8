//! Visits between two pages, and the key of their cookies.

use xxhash_rust::xxh3::xxh3_64;

use super::{
    Owner, Records,
    blobs::{self, Lifetime},
    from_json, runs,
};
use crate::{
    db::{Connection, Dialect, Sql},
    failure::{Failure, Result},
    forms::{
        flow::Consequences,
        visit::{Row, Visit},
    },
    secret::random_hex,
    typo3::now,
};

/// Fails with a conflict if another request has written the visit since it was read.
async fn write(connection: &mut Connection, visit: &Visit) -> Result<Row> {
    let (id, json) = (visit.id.as_str(), serde_json::json!(visit).to_string());
    let written = row_of(json.as_bytes());
    let cells = [("body", json.into()), ("expires_at", visit.expires_at.into())];
    let Some(row) = visit.row else {
        let cells = cells.into_iter().chain([("id", id.into())]);
        return Ok(connection.execute(&Sql::insert("t3gate_visits", cells)).await.map(|_| written)?);
    };
    let mut current = Sql::new("SELECT body FROM t3gate_visits WHERE id = ?").bind(id);
    current.push(if connection.dialect() == Dialect::MySql { " FOR UPDATE" } else { "" });
    if connection.tuples(&current).await?.pop().map(|[body]| xxh3_64(&body.into_bytes())) != Some(row.hash) {
        return Err(Failure {
            is_conflict: true,
            ..Failure::unavailable("another request changed the visit")
        });
    }
    connection.execute(Sql::update("t3gate_visits", cells).push(" WHERE id = ").value(id)).await?;
    Ok(written)
}

fn row_of(json: &[u8]) -> Row {
    Row { bytes: json.len(), hash: xxh3_64(json) }
}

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
        Ok(Some(Visit { row: Some(row_of(&json)), ..from_json("visit", &json)? }))
    }

    /// The visit, its files and its outputs, all or none. Without `keeps_uploads`, those are deleted.
    pub async fn save_visit(
        &self,
        form: &str,
        visit: &Visit,
        consequences: &Consequences,
        keeps_uploads: bool,
    ) -> Result<Row> {
        let (mut connection, owner) = (self.0.connect().await?, Owner::Visit(&visit.id));
        let Consequences { files, run, .. } = consequences;
        connection.begin_write().await?;
        let row = write(&mut connection, visit).await?;
        let uploads = files.iter().map(|file| (file, Lifetime::Upload(visit.expires_at)));
        let downloads = run.downloads.iter().map(|file| (file, Lifetime::Download(visit.expires_at)));
        for ((file, content), lifetime) in uploads.chain(downloads).collect::<Vec<_>>() {
            blobs::put(&mut connection, owner, &file.id, content, lifetime).await?;
        }
        runs::save(&mut connection, form, visit, run).await?;
        let own = Sql::new("SELECT id FROM t3gate_blobs WHERE owner = ? AND part = 0").bind(owner);
        let kept: Vec<_> =
            visit.downloads.values().flatten().chain(visit.uploads().filter(|_| keeps_uploads)).collect();
        for [id] in connection.tuples(&own).await? {
            let mut sql = if kept.iter().any(|file| file.id == id.text()) {
                Sql::update("t3gate_blobs", [("expires_at", visit.expires_at.into())])
            } else {
                Sql::new("DELETE FROM t3gate_blobs")
            };
            connection.execute(sql.push(" WHERE owner = ").value(owner).push(" AND id = ").value(id)).await?;
        }
        Ok(connection.commit().await.map(|()| row)?)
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
