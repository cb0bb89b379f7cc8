//! What the gateway keeps for itself: named texts with all their revisions.

mod journal;
mod migrations;
mod revisions;

use std::sync::Arc;

pub use journal::{Edit, Revision};
pub use revisions::{RevisionStore, StoreSnapshot, check_name};
use tokio::sync::OnceCell;

use crate::db::{
    Access, Connection, Database, DatabaseUrl, PoolSettings, {self},
};

#[derive(Clone)]
pub struct Store {
    database: Database,
    migrated: Arc<OnceCell<()>>,
}

impl Store {
    pub fn new(url: DatabaseUrl, settings: PoolSettings) -> Self {
        Self { database: Database::new(url, Access::Own, settings), migrated: Arc::default() }
    }

    /// The first connection migrates the store, so it may be away when the gateway starts.
    pub async fn connect(&self) -> db::Result<Connection> {
        let mut connection = self.database.connect().await?;
        self.migrated.get_or_try_init(|| migrations::apply(&mut connection)).await?;
        Ok(connection)
    }
}
