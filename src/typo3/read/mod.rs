//! Fetches the rows that the rules ask for, all from one moment of the database.

mod budget;
mod lookup;
mod session;
mod snapshot;
mod statement;

use std::{
    sync::Arc,
    time::{Duration, Instant},
};

use arc_swap::{ArcSwap, ArcSwapOption};
pub use budget::{Budget, Exceeded, Meter};
pub use lookup::Lookup;
use session::Run;
pub use session::Session;
pub use snapshot::{Languages, Plan, Selection, Snapshot, repair_text, stored_text};

use super::{Layout, Origin, Settings, Sites, Tree};
use crate::db::{self, Connection, Database, ErrorKind};

/// How long a new column can go unnoticed. A dropped one is noticed at once.
const LAYOUT_LIFETIME: Duration = Duration::from_secs(1);

#[derive(Clone, Debug, thiserror::Error)]
pub enum ReadError {
    #[error(transparent)]
    Database(#[from] db::Error),
    #[error("the answer needs more pages or more time than the limits allow")]
    Exceeded(Exceeded),
}

pub struct Reader {
    pub database: Database,
    pub sites: ArcSwap<Sites>,
    pub settings: Arc<Settings>,
    layout: ArcSwapOption<(Instant, Arc<Layout>)>,
}

impl Reader {
    pub fn new(database: Database, sites: Sites, settings: Settings) -> Self {
        Self {
            database,
            sites: ArcSwap::from_pointee(sites),
            settings: settings.into(),
            layout: ArcSwapOption::empty(),
        }
    }

    /// The table's columns as they are now.
    pub async fn current_layout(&self) -> db::Result<Arc<Layout>> {
        self.detect(&mut self.database.connect().await?).await
    }

    pub fn is_known_column(&self, name: &str) -> bool {
        self.layout.load().as_ref().is_some_and(|known| known.1.pages.has(name))
    }

    pub fn forget_layout(&self) {
        self.layout.store(None);
    }

    async fn detect(&self, connection: &mut Connection) -> db::Result<Arc<Layout>> {
        let layout = Arc::new(Layout::detect(connection, self.settings.version).await?);
        self.layout.store(Some(Arc::new((Instant::now(), layout.clone()))));
        Ok(layout)
    }

    /// Takes a connection. Until [`Session::begin`], each statement sees a moment of its own.
    pub async fn session(&self, origin: &Origin) -> db::Result<Session> {
        self.session_on(&self.database, origin).await
    }

    /// The same on another server with the same tables.
    pub async fn session_on(&self, database: &Database, origin: &Origin) -> db::Result<Session> {
        let mut connection = database.connect().await?;
        let layout = match self.layout.load_full() {
            Some(known) if known.0.elapsed() < LAYOUT_LIFETIME => known.1.clone(),
            _ => self.detect(&mut connection).await?,
        };
        Ok(Session::new(connection, layout, self.sites.load_full(), self.settings.clone(), origin.clone()))
    }

    /// Runs `rules` on one moment of the database.
    pub async fn read<T>(
        &self,
        origin: &Origin,
        select: impl Fn(&Layout, &Sites) -> Selection + Sync,
        rules: impl Fn(&Tree<'_>) -> T + Sync,
    ) -> Result<T, ReadError> {
        Ok(self.read_within(self.settings.budget(), origin, select, None, rules).await?.0)
    }

    /// The same for a read that is made again and again.
    ///
    /// `guess` is the plan of an earlier read like this one. If it still covers all that the rules
    /// ask for, one statement is enough, and a statement is a snapshot by itself. If not, its rows
    /// are thrown away, so a guess can make a read slower but never wrong. The plan that comes
    /// back is the next guess.
    pub async fn read_within<T>(
        &self,
        budget: Budget,
        origin: &Origin,
        select: impl Fn(&Layout, &Sites) -> Selection + Sync,
        guess: Option<&Plan>,
        rules: impl Fn(&Tree<'_>) -> T + Sync,
    ) -> Result<(T, Option<Plan>), ReadError> {
        let attempt = async || {
            let mut session = self.session(origin).await?;
            session.budget = budget;
            let selection = Arc::new(select(&session.layout, &session.sites));
            if let Some(guess) = guess {
                let mut snapshot = Snapshot::new(selection.clone());
                if !guess.lookups.is_empty() {
                    session.begin().await?;
                }
                match session.fetch(&mut snapshot, guess).await.and_then(|_| session.run(&snapshot, &rules)) {
                    Ok(Run::Done(answer)) => return Ok((answer, None)),
                    Ok(Run::Lacks(_)) | Err(ReadError::Exceeded(_)) => {}
                    Err(error) => return Err(error),
                }
            }
            let mut snapshot = Snapshot::new(selection);
            let answer = session.resolve(&mut snapshot, &rules).await?;
            Ok((answer, Some(snapshot.fetched)))
        };
        match attempt().await {
            Err(ReadError::Database(error)) if self.is_mended_by_retry(&error) => attempt().await,
            outcome => outcome,
        }
    }

    /// Whether the table has changed under a read. The next one then learns its columns anew.
    pub fn is_mended_by_retry(&self, error: &db::Error) -> bool {
        let has_changed =
            error.is_conflict() || matches!(error.kind, ErrorKind::UnknownColumn | ErrorKind::UnknownTable);
        if has_changed {
            self.forget_layout();
        }
        has_changed
    }
}
