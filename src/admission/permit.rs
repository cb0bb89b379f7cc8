//! An admitted request, and how its work runs.

use std::{sync::Arc, time::Instant};

use tokio::{
    runtime::Handle,
    sync::{OwnedSemaphorePermit, Semaphore},
};
use tracing::Instrument;

use crate::error::{Error, Result};

/// An admitted request. The task that does its work keeps this until the work ends.
pub struct Permit {
    pub deadline: Instant,
    pub(super) workers: Arc<Semaphore>,
    pub(super) _queue_slot: OwnedSemaphorePermit,
}

impl Permit {
    /// The worker permits of the class, for work that several requests share.
    pub fn workers(&self) -> Arc<Semaphore> {
        self.workers.clone()
    }

    /// Waits for a worker permit, then runs the work on its own thread. Dropping the future while it
    /// waits cancels the work. Once started, the work runs to its end and keeps its queue slot.
    pub async fn run<T: Send + 'static>(self, work: impl Future<Output = T> + Send + 'static) -> Result<T> {
        let worker = with_deadline(self.deadline, self.workers().acquire_owned()).await?;
        run_blocking(async move {
            let _held = (self, worker);
            work.await
        })
        .await
    }
}

/// For work that may compute for a long time between two awaits. A panic becomes an error.
pub async fn run_blocking<T: Send + 'static>(work: impl Future<Output = T> + Send + 'static) -> Result<T> {
    let runtime = Handle::current();
    let work = Box::pin(work.in_current_span());
    tokio::task::spawn_blocking(move || runtime.block_on(work)).await.map_err(Error::internal)
}

pub async fn with_deadline<T>(deadline: Instant, work: impl Future<Output = T>) -> Result<T> {
    tokio::time::timeout_at(deadline.into(), work).await.map_err(|_| Error::timeout())
}
