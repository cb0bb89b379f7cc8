//! A database: its pool of connections.

use std::sync::Arc;

use super::{
    connection::Connection,
    error::Result,
    options::{Access, PoolSettings},
    pool::Pool,
    sql::Sql,
    url::DatabaseUrl,
};

#[derive(Clone)]
pub struct Database(Arc<Pool>);

impl Database {
    /// Connects lazily.
    pub fn new(url: DatabaseUrl, access: Access, settings: PoolSettings) -> Self {
        Self(Pool::new(url, access, settings))
    }

    pub fn url(&self) -> &DatabaseUrl {
        &self.0.url
    }

    pub fn connections_in_use(&self) -> usize {
        self.0.connections_in_use()
    }

    pub fn statements_sent(&self) -> u64 {
        self.0.statements_sent()
    }

    pub async fn connect(&self) -> Result<Connection> {
        Connection::from_pool(&self.0).await
    }

    pub async fn ping(&self) -> Result<()> {
        self.connect().await?.rows(&Sql::new("SELECT 1")).await.map(drop)
    }
}
