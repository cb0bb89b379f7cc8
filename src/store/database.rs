//! The store's database, migrated on first use.

use std::sync::Arc;

use tokio::sync::OnceCell;

use super::migrations;
use crate::db::{self, Access, Connection, Database, DatabaseUrl, PoolSettings};

#[derive(Clone)]
pub struct Store {
    database: Database,
    migrated: Arc<OnceCell<()>>,
}

impl Store {
    pub fn new(url: DatabaseUrl, settings: PoolSettings) -> Self {
        Self { database: Database::new(url, Access::Create, settings), migrated: Arc::default() }
    }

    /// The first connection migrates the store, so it may be unavailable when the gateway starts.
    pub async fn connect(&self) -> db::Result<Connection> {
        let mut connection = self.database.connect().await?;
        self.migrated.get_or_try_init(|| migrations::apply(&mut connection)).await?;
        Ok(connection)
    }
}
