//! A bounded pool of connections.

use std::{
    sync::{
        Arc, Once, Weak,
        atomic::{AtomicU64, Ordering},
    },
    time::Duration,
};

use parking_lot::Mutex;
use tokio::{
    sync::{OwnedSemaphorePermit, Semaphore},
    time::{Instant, sleep, timeout, timeout_at},
};

use super::{
    error::{Error, ErrorKind, Result},
    options::{Access, PoolSettings},
    raw::{LIFETIME, RawConnection},
    url::DatabaseUrl,
};

/// How long the pool stays one connection smaller after the server has rejected one.
const BACK_OFF: Duration = Duration::from_millis(500);

/// Reads, page writes and the store may use one account, and so share its connection limit.
static POOLS: Mutex<Vec<Weak<Pool>>> = Mutex::new(Vec::new());

pub struct Pool {
    pub url: DatabaseUrl,
    pub settings: PoolSettings,
    access: Access,
    permits: Arc<Semaphore>,
    idle: Mutex<Vec<RawConnection>>,
    statements: AtomicU64,
    reaper: Once,
}

pub struct Checkout {
    pub raw: RawConnection,
    pub permit: OwnedSemaphorePermit,
    pub was_idle: bool,
}

impl Pool {
    pub fn new(url: DatabaseUrl, access: Access, settings: PoolSettings) -> Arc<Self> {
        let pool = Arc::new(Self {
            url,
            settings,
            access,
            permits: Arc::new(Semaphore::new(settings.size)),
            idle: Mutex::default(),
            statements: 0.into(),
            reaper: Once::new(),
        });
        POOLS.lock().push(Arc::downgrade(&pool));
        pool
    }

    pub fn connections_in_use(&self) -> usize {
        self.settings.size - self.permits.available_permits()
    }

    pub fn statements_sent(&self) -> u64 {
        self.statements.load(Ordering::Relaxed)
    }

    pub fn error(&self, kind: ErrorKind, message: impl std::fmt::Display) -> Error {
        Error::new(kind, format!("{}: {message}", self.url))
    }

    pub fn count_statement(&self) {
        self.statements.fetch_add(1, Ordering::Relaxed);
    }

    pub fn put_back(&self, raw: RawConnection) {
        self.idle.lock().push(raw);
    }

    pub fn close_idle(&self) {
        self.idle.lock().clear();
    }

    /// Waits while all connections are in use, or while the server allows no more.
    pub async fn check_out(self: &Arc<Self>) -> Result<Checkout> {
        let deadline = Instant::now() + self.settings.query_timeout;
        let mut last_error = None;
        while Instant::now() < deadline
            && let Ok(Ok(permit)) = timeout_at(deadline, self.permits.clone().acquire_owned()).await
        {
            if let Some(raw) = self.take_idle().await {
                return Ok(Checkout { raw, permit, was_idle: true });
            }
            match self.open().await {
                Err(error) if error.kind == ErrorKind::TooManyConnections => last_error = Some(error),
                opened => return Ok(Checkout { raw: opened?, permit, was_idle: false }),
            }
            self.close_idle_of_other_pools();
            // Without this permit, requests queue for the existing connections.
            tokio::spawn(async move {
                sleep(BACK_OFF).await;
                drop(permit);
            });
        }
        let busy = || self.error(ErrorKind::Unavailable, "every connection of the pool stayed busy");
        Err(last_error.unwrap_or_else(busy))
    }

    async fn take_idle(&self) -> Option<RawConnection> {
        let mut raw = std::iter::from_fn(|| self.idle.lock().pop()).find(|raw| !raw.has_expired())?;
        if raw.is_due_for_a_check()
            && timeout(self.settings.connect_timeout, Box::pin(raw.check())).await != Ok(true)
        {
            self.close_idle();
            return None;
        }
        Some(raw)
    }

    async fn open(self: &Arc<Self>) -> Result<RawConnection> {
        self.reaper.call_once(|| drop(tokio::spawn(close_expired(Arc::downgrade(self)))));
        let PoolSettings { connect_timeout, query_timeout, .. } = self.settings;
        // Boxed, because the handshake's state would otherwise enlarge every caller's future.
        match timeout(connect_timeout, Box::pin(RawConnection::open(&self.url, self.access, query_timeout)))
            .await
        {
            Ok(opened) => opened.map_err(|error| self.error(error.kind, error)),
            Err(_) => {
                Err(self.error(ErrorKind::Unavailable, format!("no connection within {connect_timeout:?}")))
            }
        }
    }

    fn close_idle_of_other_pools(self: &Arc<Self>) {
        for other in POOLS.lock().iter().filter_map(Weak::upgrade) {
            if !Arc::ptr_eq(self, &other) && other.url.has_account_of(&self.url) {
                other.close_idle();
            }
        }
    }
}

/// An idle gateway closes its connections.
async fn close_expired(pool: Weak<Pool>) {
    loop {
        sleep(LIFETIME / 3).await;
        let Some(pool) = pool.upgrade() else { return };
        pool.idle.lock().retain(|raw| !raw.has_expired());
    }
}
