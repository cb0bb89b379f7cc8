//! Stores files in parts that fit the packet limit of any MySQL server.

use super::values::{File, StoredFile};
use crate::{
    clock,
    db::{self, Connection, Sql, Value},
    error::{Error, ErrorCode, Result},
    store::Store,
};

const PART_BYTES: usize = 512 << 10;

#[derive(Clone, Copy)]
pub enum BlobOwner<'a> {
    /// By the session id.
    Session(&'a str),
    /// By the id of its session.
    Submission(&'a str),
    /// By the delivery's token.
    Delivery(&'a str),
    /// By its id.
    Confirmation(&'a str),
}

impl From<BlobOwner<'_>> for Value {
    fn from(owner: BlobOwner<'_>) -> Self {
        match owner {
            BlobOwner::Session(id) => format!("v{id}"),
            BlobOwner::Submission(id) => format!("s{id}"),
            BlobOwner::Delivery(token) => format!("d{token}"),
            BlobOwner::Confirmation(id) => format!("c{id}"),
        }
        .into()
    }
}

#[derive(Clone, Copy)]
pub enum BlobLifetime {
    /// Until this time. Counts towards the quota for pending uploads.
    Upload(i64),
    Until(i64),
    OfOwner,
}

pub async fn put(
    connection: &mut Connection,
    owner: BlobOwner<'_>,
    id: &str,
    content: &[u8],
    lifetime: BlobLifetime,
) -> db::Result<()> {
    let (expires_at, is_counted) = match lifetime {
        BlobLifetime::Upload(end) => (Some(end), true),
        BlobLifetime::Until(end) => (Some(end), false),
        BlobLifetime::OfOwner => (None, false),
    };
    for (part, bytes) in (0..).zip(content.chunks(PART_BYTES)) {
        let sql = Sql::new(
            "REPLACE INTO t3gate_blobs (owner, id, part, bytes, expires_at, content) VALUES (?, ?, ?, ?, ?, ?)",
        );
        let counted_bytes = if is_counted { bytes.len() as i64 } else { 0 };
        let sql = sql.bind(owner).bind(id).bind(part).bind(counted_bytes).bind(expires_at);
        connection.execute(&sql.bind(Value::Blob(bytes.to_vec()))).await?;
    }
    Ok(())
}

pub async fn copy(
    connection: &mut Connection,
    file: &StoredFile,
    from: BlobOwner<'_>,
    to: BlobOwner<'_>,
    lifetime: BlobLifetime,
) -> Result<()> {
    let content = get(connection, from, &file.id).await?;
    if content.len() != file.bytes {
        return Err(gone());
    }
    Ok(put(connection, to, &file.id, &content, lifetime).await?)
}

pub async fn get(connection: &mut Connection, owner: BlobOwner<'_>, id: &str) -> db::Result<Vec<u8>> {
    let sql = Sql::new("SELECT content FROM t3gate_blobs WHERE owner = ? AND id = ? ORDER BY part")
        .bind(owner)
        .bind(id);
    Ok(connection
        .tuples(&sql)
        .await?
        .into_iter()
        .map(|[part]| part.into_bytes())
        .collect::<Vec<_>>()
        .concat())
}

pub async fn delete(connection: &mut Connection, owner: BlobOwner<'_>) -> db::Result<()> {
    connection.execute(&Sql::new("DELETE FROM t3gate_blobs WHERE owner = ?").bind(owner)).await.map(drop)
}

fn gone() -> Error {
    Error::new(ErrorCode::NotFound, "the file is no longer in the store")
}

pub async fn read_file(store: &Store, owner: BlobOwner<'_>, file: &StoredFile) -> Result<File> {
    let content = get(&mut store.connect().await?, owner, &file.id).await?;
    (content.len() == file.bytes).then(|| File { name: file.name.clone(), content }).ok_or_else(gone)
}

pub async fn ids(connection: &mut Connection, owner: BlobOwner<'_>) -> db::Result<Vec<String>> {
    let sql = Sql::new("SELECT id FROM t3gate_blobs WHERE owner = ? AND part = 0").bind(owner);
    Ok(connection.tuples(&sql).await?.into_iter().map(|[id]| id.text().into_owned()).collect())
}

/// Extends the life of these files, and deletes the owner's others.
pub async fn keep_only(
    connection: &mut Connection,
    owner: BlobOwner<'_>,
    kept: &[&StoredFile],
    expires_at: i64,
) -> db::Result<()> {
    for id in ids(connection, owner).await? {
        let mut sql = if kept.iter().any(|file| file.id == id) {
            Sql::update("t3gate_blobs", [("expires_at", expires_at.into())])
        } else {
            Sql::new("DELETE FROM t3gate_blobs")
        };
        connection.execute(sql.push(" WHERE owner = ").value(owner).push(" AND id = ").value(id)).await?;
    }
    Ok(())
}

/// The size of the uploads that have not expired.
pub async fn upload_bytes(connection: &mut Connection) -> db::Result<usize> {
    let sql = Sql::new("SELECT SUM(bytes) FROM t3gate_blobs WHERE expires_at >= ?").bind(clock::now());
    Ok(connection.number(&sql).await? as usize)
}
