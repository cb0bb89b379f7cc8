//! Runs rules on a consistent view of the TYPO3 database.

use std::{
    sync::Arc,
    time::{Duration, Instant},
};

use arc_swap::{ArcSwap, ArcSwapOption};

use super::{context::ReadContext, error::ReadError, records::RecordTables, session::ReadSession};
use crate::{
    db::{self, Connection, Database, ErrorKind},
    typo3::{
        data::{Audience, Projection, RowSnapshot, Schema, Settings},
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

#[derive(Clone)]
struct KnownSchema {
    expires: Instant,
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

    /// Invalidates the cached schema if it lacks any of these columns, which may have been added since.
    pub fn expect_columns<'a>(&self, columns: impl IntoIterator<Item = &'a str>) {
        let is_known = |name| self.schema.load().as_ref().is_some_and(|known| known.schema.pages.has(name));
        if !columns.into_iter().all(is_known) {
            self.invalidate_schema();
        }
    }

    pub fn invalidate_schema(&self) {
        self.schema.rcu(|known| {
            let expired = |known: &KnownSchema| KnownSchema { expires: Instant::now(), ..known.clone() };
            known.as_deref().map(expired).map(Arc::new)
        });
    }

    /// With the schema as it was last seen, for a guess at what a read will need. `None` before the first read.
    pub fn last_context(&self) -> Option<ReadContext> {
        self.schema.load().as_deref().map(|known| self.context(known))
    }

    fn context(&self, known: &KnownSchema) -> ReadContext {
        ReadContext::new(known.schema.clone(), self.sites.load_full(), self.settings.clone())
    }

    async fn detect(&self, connection: &mut Connection) -> db::Result<Arc<KnownSchema>> {
        let detected = Schema::detect(connection, self.settings.version).await?;
        // An unchanged schema stays the same object, since kept responses depend on it.
        let same =
            self.schema.load().as_ref().map(|known| known.schema.clone()).filter(|known| **known == detected);
        let schema = same.unwrap_or_else(|| Arc::new(detected));
        let known = Arc::new(KnownSchema {
            expires: Instant::now() + SCHEMA_LIFETIME,
            schema,
            tables: Arc::default(),
        });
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
            Some(known) if Instant::now() < known.expires => known,
            _ => self.detect(&mut connection).await?,
        };
        Ok(ReadSession::new(connection, self.context(&known), known.tables.clone(), origin.clone()))
    }

    /// Runs `rules` on one snapshot of the database.
    pub async fn read<T>(
        &self,
        origin: &Origin,
        audience: &Audience,
        select: impl Fn(&Schema, &Sites) -> Projection + Sync,
        rules: impl Fn(&PageTree<'_>) -> T + Sync,
    ) -> Result<T, ReadError> {
        self.with_retry(|| async {
            let mut session = self.session(origin).await?;
            session.audience = audience.clone();
            let projection = select(&session.context.schema, &session.context.sites);
            session.resolve(&mut RowSnapshot::new(projection.into()), &rules).await
        })
        .await
    }

    /// Repeats a read once if the table was altered during it.
    pub async fn with_retry<T, F>(&self, read: impl Fn() -> F) -> Result<T, ReadError>
    where
        F: Future<Output = Result<T, ReadError>>,
    {
        match read().await {
            Err(ReadError::Database(error)) if self.should_retry(&error) => read().await,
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
