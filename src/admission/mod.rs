//! Admission control. Each request class has its own queue, workers and memory budget, so that no class
//! can starve another.

mod memory;
mod permit;
mod single_flight;

use std::{
    sync::{
        Arc,
        atomic::{AtomicU64, Ordering},
    },
    time::{Duration, Instant},
};

pub use memory::{MemoryBudget, Reservation};
pub use permit::{Permit, run_blocking, with_deadline};
pub use single_flight::SingleFlight;
use tokio::sync::Semaphore;

use crate::error::{Error, Limit, Result};

/// How many uploads of the full size may be in memory at once.
const FULL_UPLOADS: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum RequestClass {
    Menus,
    /// Menus that are too large for an async worker.
    LargeMenus,
    PublicGraphql,
    Admin,
    Forms,
    /// The sockets' buffers, and the checks of watched menus.
    Subscriptions,
    Readiness,
}

#[derive(Clone, Copy, Debug)]
pub struct Limits {
    pub max_waiting: usize,
    pub max_buffer_bytes: usize,
    pub max_upload_bytes: usize,
    pub pool_size: usize,
    /// The maximum time that a request waits, over all its steps.
    pub time_limit: Duration,
}

pub struct Admission {
    limits: Limits,
    /// In the order of [`RequestClass`].
    bulkheads: [Bulkhead; 7],
    rejected: Arc<AtomicU64>,
}

struct Bulkhead {
    /// Slots for the requests that are waiting or running.
    queue: Arc<Semaphore>,
    /// Permits for the running requests.
    workers: Arc<Semaphore>,
    /// A permit for the one running request that may build a large response.
    large_responses: Arc<Semaphore>,
    memory: Arc<MemoryBudget>,
}

impl Admission {
    pub fn new(limits: Limits) -> Arc<Self> {
        let pool = limits.pool_size;
        let bytes = limits.max_buffer_bytes;
        let rejected = Arc::default();
        let bulkhead = |workers: usize, bytes: usize| Bulkhead {
            queue: Semaphore::new(limits.max_waiting).into(),
            workers: Semaphore::new(workers.max(1)).into(),
            large_responses: Semaphore::new(1).into(),
            memory: MemoryBudget::new(bytes, Arc::clone(&rejected)),
        };
        // Classes that keep a connection for a long time leave part of the pool to the small menus.
        let bulkheads = [
            bulkhead(pool, bytes),
            bulkhead((pool / 4).min(2), bytes),
            bulkhead((pool / 2).min(4), bytes),
            bulkhead((pool / 4).min(2), bytes),
            bulkhead((pool / 2).max(2), bytes.max(FULL_UPLOADS * limits.max_upload_bytes)),
            bulkhead(2, bytes),
            bulkhead(2, bytes),
        ];
        Arc::new(Self { limits, bulkheads, rejected })
    }

    /// Takes a queue slot of the class, or fails immediately.
    pub fn admit(&self, class: RequestClass) -> Result<Permit> {
        let bulkhead = &self.bulkheads[class as usize];
        let queue_slot = bulkhead.queue.clone().try_acquire_owned().map_err(|_| {
            self.rejected.fetch_add(1, Ordering::Relaxed);
            Error::busy(Limit::MaxWaiting, "more requests are waiting", self.limits.max_waiting)
        })?;
        Ok(Permit {
            deadline: Instant::now() + self.limits.time_limit,
            workers: bulkhead.workers.clone(),
            _queue_slot: queue_slot,
        })
    }

    /// The budget for the request and response bodies that are in transfer.
    pub fn memory(&self, class: RequestClass) -> &Arc<MemoryBudget> {
        &self.bulkheads[class as usize].memory
    }

    /// Building a large GraphQL response takes many times its size, so only one is built at a time.
    pub fn large_responses(&self, class: RequestClass) -> Arc<Semaphore> {
        self.bulkheads[class as usize].large_responses.clone()
    }

    /// The maximum time that a request waits, over all its steps.
    pub fn time_limit(&self) -> Duration {
        self.limits.time_limit
    }

    pub fn waiting(&self) -> usize {
        self.bulkheads
            .iter()
            .map(|bulkhead| self.limits.max_waiting - bulkhead.queue.available_permits())
            .sum()
    }

    pub fn buffered_bytes(&self) -> usize {
        self.bulkheads.iter().map(|bulkhead| bulkhead.memory.used()).sum()
    }

    pub fn rejected(&self) -> u64 {
        self.rejected.load(Ordering::Relaxed)
    }

    /// Resolves when no admitted work is left.
    pub async fn idle(&self) {
        for bulkhead in &self.bulkheads {
            drop(bulkhead.queue.acquire_many(self.limits.max_waiting as u32).await);
        }
    }
}

#[cfg(test)]
mod tests {
    use tokio::sync::oneshot;

    use super::*;
    use crate::{error::ErrorCode, testing::admission};

    #[tokio::test(flavor = "multi_thread")]
    async fn work_keeps_its_queue_slot_after_its_caller_has_left() {
        let admission = admission(1);
        let (begin, has_begun) = oneshot::channel();
        let (end, may_end) = oneshot::channel::<()>();
        let work = async { (begin.send(()), may_end.await) };
        let caller = tokio::spawn(admission.admit(RequestClass::Forms).unwrap().run(work));
        has_begun.await.unwrap();
        caller.abort();
        assert!(caller.await.is_err());
        assert_eq!(admission.admit(RequestClass::Forms).err().unwrap().limit, Some(Limit::MaxWaiting));
        assert!(admission.admit(RequestClass::Menus).is_ok());
        end.send(()).unwrap();
        admission.idle().await;
        assert_eq!((admission.waiting(), admission.rejected()), (0, 1));
    }

    #[tokio::test(flavor = "multi_thread")]
    async fn a_panic_is_an_error_and_frees_its_queue_slot() {
        let admission = admission(1);
        let outcome: Result<()> =
            admission.admit(RequestClass::Admin).unwrap().run(async { panic!("planted") }).await;
        assert_eq!((outcome.unwrap_err().code, admission.waiting()), (ErrorCode::Internal, 0));
    }
}
