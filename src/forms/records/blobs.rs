//! Files, in parts that fit any MySQL server's packets.

use super::Records;
use crate::{
    db::{self, Connection, Sql, Value},
    error::{Error, ErrorCode, Result},
    forms::answer::{File, StoredFile},
    typo3::now,
};

const PART_BYTES: usize = 512 << 10;

#[derive(Clone, Copy)]
pub enum BlobOwner<'a> {
    /// By the visit's id.
    Session(&'a str),
    /// By its visit's id.
    Submission(&'a str),
    /// By the delivery's token.
    Delivery(&'a str),
}

impl From<BlobOwner<'_>> for Value {
    fn from(owner: BlobOwner<'_>) -> Self {
        match owner {
            BlobOwner::Session(id) => format!("v{id}"),
            BlobOwner::Submission(id) => format!("s{id}"),
            BlobOwner::Delivery(token) => format!("d{token}"),
        }
        .into()
    }
}

#[derive(Clone, Copy)]
pub(super) enum BlobLifetime {
    /// Until this time, in the room for pending uploads.
    Upload(i64),
    Download(i64),
    OfOwner,
}

pub(super) async fn put(
    connection: &mut Connection,
    owner: BlobOwner<'_>,
    id: &str,
    content: &[u8],
    lifetime: BlobLifetime,
) -> db::Result<()> {
    let (expires_at, is_counted) = match lifetime {
        BlobLifetime::Upload(end) => (Some(end), true),
        BlobLifetime::Download(end) => (Some(end), false),
        BlobLifetime::OfOwner => (None, false),
    };
    for (part, bytes) in (0..).zip(content.chunks(PART_BYTES)) {
        let sql = Sql::new(
            "REPLACE INTO t3gate_blobs (owner, id, part, bytes, expires_at, content) VALUES (?, ?, ?, ?, ?, ?)",
        );
        let room = if is_counted { bytes.len() as i64 } else { 0 };
        let sql = sql.bind(owner).bind(id).bind(part).bind(room).bind(expires_at);
        connection.execute(&sql.bind(Value::Blob(bytes.to_vec()))).await?;
    }
    Ok(())
}

/// The copy does not expire.
pub(super) async fn copy(
    connection: &mut Connection,
    file: &StoredFile,
    from: BlobOwner<'_>,
    to: BlobOwner<'_>,
) -> Result<()> {
    let content = get(connection, from, &file.id).await?;
    if content.len() != file.bytes {
        return Err(gone());
    }
    Ok(put(connection, to, &file.id, &content, BlobLifetime::OfOwner).await?)
}

pub(super) async fn get(connection: &mut Connection, owner: BlobOwner<'_>, id: &str) -> db::Result<Vec<u8>> {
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

pub(super) async fn delete(connection: &mut Connection, owner: BlobOwner<'_>) -> db::Result<()> {
    connection.execute(&Sql::new("DELETE FROM t3gate_blobs WHERE owner = ?").bind(owner)).await.map(drop)
}

fn gone() -> Error {
    Error::new(ErrorCode::NotFound, "the file is no longer in the store")
}

impl Records {
    pub async fn file(&self, owner: BlobOwner<'_>, file: &StoredFile) -> Result<File> {
        let content = get(&mut self.0.connect().await?, owner, &file.id).await?;
        (content.len() == file.bytes).then(|| File { name: file.name.clone(), content }).ok_or_else(gone)
    }

    /// The ids of the files that an owner has.
    pub async fn file_ids(&self, owner: BlobOwner<'_>) -> Result<Vec<String>> {
        let sql = Sql::new("SELECT id FROM t3gate_blobs WHERE owner = ? AND part = 0").bind(owner);
        let rows = self.0.connect().await?.tuples(&sql).await?;
        Ok(rows.into_iter().map(|[id]| id.text().into_owned()).collect())
    }

    /// The uploads of the visits that have not ended.
    pub async fn pending_bytes(&self) -> Result<usize> {
        let sql = Sql::new("SELECT SUM(bytes) FROM t3gate_blobs WHERE expires_at >= ?").bind(now());
        Ok(self.0.connect().await?.number(&sql).await? as usize)
    }
}
