//! Runs rules on a consistent view of the TYPO3 database.

use std::{
    sync::Arc,
    time::{Duration, Instant},
};

use arc_swap::{ArcSwap, ArcSwapOption};

use super::{
    error::ReadError,
    records::RecordTables,
    session::{ReadSession, RunResult},
};
use crate::{
    db::{self, Connection, Database, ErrorKind},
    typo3::{
        data::{Audience, FetchSet, Projection, ReadBudget, RowSnapshot, Schema, Settings},
        rules::PageTree,
        sites::{Origin, Sites},
    },
};

/// How long a new column can go unnoticed. A dropped one is noticed at once.
const SCHEMA_LIFETIME: Duration = Duration::from_secs(1);

pub struct PageRepository {
    database: Database,
    sites: ArcSwap<Sites>,
    pub settings: Arc<Settings>,
    schema: ArcSwapOption<KnownSchema>,
}

struct KnownSchema {
    detected_at: Instant,
    schema: Arc<Schema>,
    tables: Arc<RecordTables>,
}

impl PageRepository {
    pub fn new(database: Database, sites: Sites, settings: Settings) -> Self {
        Self {
            database,
            sites: ArcSwap::from_pointee(sites),
            settings: settings.into(),
            schema: ArcSwapOption::empty(),
        }
    }

    pub fn database(&self) -> &Database {
        &self.database
    }

    pub fn sites_fingerprint(&self) -> u64 {
        self.sites.load().fingerprint
    }

    pub fn sites(&self) -> Arc<Sites> {
        self.sites.load_full()
    }

    pub fn replace_sites(&self, sites: Sites) {
        self.sites.store(Arc::new(sites));
    }

    /// The table's columns as they are now.
    pub async fn current_schema(&self) -> db::Result<Arc<Schema>> {
        Ok(self.detect(&mut self.database.connect().await?).await?.schema.clone())
    }

    pub fn is_known_column(&self, name: &str) -> bool {
        self.schema.load().as_ref().is_some_and(|known| known.schema.pages.has(name))
    }

    pub fn invalidate_schema(&self) {
        self.schema.store(None);
    }

    async fn detect(&self, connection: &mut Connection) -> db::Result<Arc<KnownSchema>> {
        let schema = Arc::new(Schema::detect(connection, self.settings.version).await?);
        let known = Arc::new(KnownSchema { detected_at: Instant::now(), schema, tables: Arc::default() });
        self.schema.store(Some(known.clone()));
        Ok(known)
    }

    /// Takes a connection. Until [`ReadSession::begin`], each statement sees its own snapshot.
    pub async fn session(&self, origin: &Origin) -> db::Result<ReadSession> {
        self.session_on(&self.database, origin).await
    }

    /// Like `session`, on another server with the same tables.
    pub async fn session_on(&self, database: &Database, origin: &Origin) -> db::Result<ReadSession> {
        let mut connection = database.connect().await?;
        let known = match self.schema.load_full() {
            Some(known) if known.detected_at.elapsed() < SCHEMA_LIFETIME => known,
            _ => self.detect(&mut connection).await?,
        };
        Ok(ReadSession::new(
            connection,
            known.schema.clone(),
            known.tables.clone(),
            self.sites.load_full(),
            self.settings.clone(),
            origin.clone(),
        ))
    }

    /// Runs `rules` on one snapshot of the database, for an anonymous visitor.
    pub async fn read<T>(
        &self,
        origin: &Origin,
        select: impl Fn(&Schema, &Sites) -> Projection + Sync,
        rules: impl Fn(&PageTree<'_>) -> T + Sync,
    ) -> Result<T, ReadError> {
        Ok(self
            .read_within(self.settings.budget(), origin, &Audience::default(), select, None, rules)
            .await?
            .0)
    }

    /// Like `read`, for any audience and for a read that is repeated often.
    ///
    /// `previous` is the fetch set of an earlier read like this one. If it still covers all that the
    /// rules ask for, one statement is enough, and a statement is a snapshot by itself. If not, its
    /// rows are discarded, so it can make a read slower but never wrong. The returned fetch set, if
    /// any, is the next `previous`.
    pub async fn read_within<T>(
        &self,
        budget: ReadBudget,
        origin: &Origin,
        audience: &Audience,
        select: impl Fn(&Schema, &Sites) -> Projection + Sync,
        previous: Option<&FetchSet>,
        rules: impl Fn(&PageTree<'_>) -> T + Sync,
    ) -> Result<(T, Option<FetchSet>), ReadError> {
        let attempt = async || {
            let mut session = self.session(origin).await?;
            session.budget = budget;
            session.audience = audience.clone();
            let projection = Arc::new(select(&session.schema, &session.sites));
            if let Some(previous) = previous {
                let mut snapshot = RowSnapshot::new(projection.clone());
                if !previous.is_one_statement() {
                    session.begin().await?;
                }
                match session
                    .fetch(&mut snapshot, previous)
                    .await
                    .and_then(|_| session.run(&snapshot, &rules))
                {
                    Ok(RunResult::Done(result)) => return Ok((result, None)),
                    Ok(RunResult::Missing(_)) | Err(ReadError::Exceeded(_) | ReadError::MissingGrant(_)) => {}
                    Err(error) => return Err(error),
                }
            }
            let mut snapshot = RowSnapshot::new(projection);
            let result = session.resolve(&mut snapshot, &rules).await?;
            Ok((result, Some(snapshot.fetched)))
        };
        match attempt().await {
            Err(ReadError::Database(error)) if self.should_retry(&error) => attempt().await,
            outcome => outcome,
        }
    }

    /// Whether the table was altered during a read. The next read then detects the schema again.
    pub fn should_retry(&self, error: &db::Error) -> bool {
        let has_changed =
            error.is_conflict() || matches!(error.kind, ErrorKind::UnknownColumn | ErrorKind::UnknownTable);
        if has_changed {
            self.invalidate_schema();
        }
        has_changed
    }
}
