//! The page tree: read sessions for GraphQL, page writes, and reloading the site configuration.

use std::{sync::Arc, time::Duration};

use crate::{
    db::{self, Database},
    error::{Error, ErrorCode, Result, UserResult},
    typo3::{
        Origin, PageChange, PageRepository, PageWriter, ReadSession, Schema, SharedReads, SiteFolder, Uid,
    },
};

const SITES_INTERVAL: Duration = Duration::from_millis(500);

pub struct Pages {
    repository: Arc<PageRepository>,
    /// `None` while page writes are off.
    writer: Option<PageWriter>,
}

#[derive(Clone, Copy)]
pub enum ReadSource {
    /// The replica, if there is one.
    Default,
    /// The server that accepts writes. A replica may not have the latest one yet.
    Primary,
}

/// Of the connection pool for reads.
pub struct PoolStats {
    pub statements_sent: u64,
    pub connections_in_use: usize,
}

impl Pages {
    pub(super) fn new(repository: Arc<PageRepository>, writable: Option<Database>) -> Self {
        Self { repository, writer: writable.map(PageWriter::new) }
    }

    pub async fn schema(&self) -> db::Result<Arc<Schema>> {
        self.repository.current_schema().await
    }

    /// See [`PageRepository::expect_columns`].
    pub fn expect_columns<'a>(&self, columns: impl Iterator<Item = &'a str>) {
        self.repository.expect_columns(columns);
    }

    pub async fn session(&self, source: ReadSource, origin: &Origin) -> db::Result<ReadSession> {
        match (source, &self.writer) {
            (ReadSource::Primary, Some(writer)) => self.repository.session_on(&writer.database, origin).await,
            _ => self.repository.session(origin).await,
        }
    }

    pub fn shared_reads(&self) -> SharedReads {
        SharedReads::new(self.repository.clone())
    }

    /// Whether a read failed only because the table was altered during it.
    pub fn should_retry(&self, error: &db::Error) -> bool {
        self.repository.should_retry(error)
    }

    pub fn allows_writes(&self) -> bool {
        self.writer.is_some()
    }

    pub async fn change(
        &self,
        change: &PageChange,
        expected_version: Option<&str>,
    ) -> Result<UserResult<Uid>> {
        let Some(writer) = &self.writer else {
            let message = "page writes are off: start the gateway with --allow-page-writes";
            return Err(Error::new(ErrorCode::Forbidden, message));
        };
        Ok(writer.apply(&self.repository, change, expected_version).await?)
    }

    pub fn pool_stats(&self) -> PoolStats {
        let database = self.repository.database();
        PoolStats {
            statements_sent: database.statements_sent(),
            connections_in_use: database.connections_in_use(),
        }
    }

    pub(super) async fn ping_writer(&self) -> db::Result<()> {
        match &self.writer {
            Some(writer) => writer.database.ping().await,
            None => Ok(()),
        }
    }

    /// Reloads the site configuration when it changes. If it is invalid, the last valid one stays active.
    pub async fn follow_sites(self: Arc<Self>, folder: SiteFolder) {
        let mut last_error = None;
        loop {
            tokio::time::sleep(SITES_INTERVAL).await;
            match tokio::task::block_in_place(|| folder.load()) {
                Ok(sites) => {
                    if last_error.take().is_some() || sites.fingerprint != self.repository.sites_fingerprint()
                    {
                        tracing::info!("the site configuration was reloaded");
                        for warning in &sites.warnings {
                            tracing::warn!("{warning}");
                        }
                        self.repository.replace_sites(sites);
                    }
                }
                Err(error) if last_error.as_ref() != Some(&error) => {
                    tracing::error!("the last valid site configuration stays active: {error}");
                    last_error = Some(error);
                }
                Err(_) => {}
            }
        }
    }
}
