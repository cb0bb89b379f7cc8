//! Who may wait, work and hold memory. Each class of request has a share of its own, so that none
//! can starve another.

mod memory;

use std::{
    sync::{
        Arc,
        atomic::{AtomicU64, Ordering},
    },
    time::{Duration, Instant},
};

pub use memory::{Memory, Reservation};
use tokio::{
    runtime::Handle,
    sync::{OwnedSemaphorePermit, Semaphore},
};
use tracing::Instrument;

use crate::failure::{Failure, Result};

/// How many uploads of the full size may be in memory at once.
const FULL_UPLOADS: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Class {
    Menus,
    /// Those that turn out too large for an async worker.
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
    /// The longest that a request waits, over all its steps.
    pub time_limit: Duration,
}

pub struct Admission {
    limits: Limits,
    /// In the order of [`Class`].
    shares: [Share; 7],
    turned_away: Arc<AtomicU64>,
}

struct Share {
    /// Requests that wait or run.
    places: Arc<Semaphore>,
    /// Requests that run.
    turns: Arc<Semaphore>,
    /// Of those, the one that may build a large answer.
    large_answers: Arc<Semaphore>,
    memory: Arc<Memory>,
}

/// An admitted request. Whoever does its work keeps this until the work ends.
pub struct Place {
    pub deadline: Instant,
    turns: Arc<Semaphore>,
    _permit: OwnedSemaphorePermit,
}

impl Admission {
    pub fn new(limits: Limits) -> Arc<Self> {
        let (pool, bytes, turned_away) = (limits.pool_size, limits.max_buffer_bytes, Arc::default());
        let share = |turns: usize, bytes: usize| Share {
            places: Semaphore::new(limits.max_waiting).into(),
            turns: Semaphore::new(turns.max(1)).into(),
            large_answers: Semaphore::new(1).into(),
            memory: Memory::new(bytes, Arc::clone(&turned_away)),
        };
        // Those that keep a connection for long leave a part of the pool to the small menus.
        let shares = [
            share(pool, bytes),
            share((pool / 4).min(2), bytes),
            share((pool / 2).min(4), bytes),
            share((pool / 4).min(2), bytes),
            share((pool / 2).max(2), bytes.max(FULL_UPLOADS * limits.max_upload_bytes)),
            share(2, bytes),
            share(2, bytes),
        ];
        Arc::new(Self { limits, shares, turned_away })
    }

    /// A place in the share's queue, or a quick refusal.
    pub fn admit(&self, class: Class) -> Result<Place> {
        let share = &self.shares[class as usize];
        let permit = share.places.clone().try_acquire_owned().map_err(|_| {
            self.turned_away.fetch_add(1, Ordering::Relaxed);
            Failure::busy("max-waiting", "more requests are waiting", self.limits.max_waiting)
        })?;
        Ok(Place {
            deadline: Instant::now() + self.limits.time_limit,
            turns: share.turns.clone(),
            _permit: permit,
        })
    }

    /// The share's room for bodies that are being received and answers that are being sent.
    pub fn memory(&self, class: Class) -> &Arc<Memory> {
        &self.shares[class as usize].memory
    }

    /// A large GraphQL answer takes many times its size while it is built, so those take turns.
    pub fn large_answers(&self, class: Class) -> Arc<Semaphore> {
        self.shares[class as usize].large_answers.clone()
    }

    pub fn waiting(&self) -> usize {
        self.shares.iter().map(|share| self.limits.max_waiting - share.places.available_permits()).sum()
    }

    pub fn buffered_bytes(&self) -> usize {
        self.shares.iter().map(|share| share.memory.used()).sum()
    }

    pub fn turned_away(&self) -> u64 {
        self.turned_away.load(Ordering::Relaxed)
    }

    /// Resolves when no admitted work is left.
    pub async fn idle(&self) {
        for share in &self.shares {
            drop(share.places.acquire_many(self.limits.max_waiting as u32).await);
        }
    }
}

impl Place {
    /// The share's turns, for work that several places have in common.
    pub fn turns(&self) -> Arc<Semaphore> {
        self.turns.clone()
    }

    /// Waits for a turn, and then works on a thread of its own. A caller that leaves while it waits
    /// cancels the work. Once begun, the work ends, and counts until then.
    pub async fn run<T: Send + 'static>(self, work: impl Future<Output = T> + Send + 'static) -> Result<T> {
        let turn = until(self.deadline, self.turns().acquire_owned()).await?;
        on_own_thread(async move {
            let _held = (self, turn);
            work.await
        })
        .await
    }
}

/// For work that may compute for long between two awaits. A panic becomes a failure.
pub async fn on_own_thread<T: Send + 'static>(work: impl Future<Output = T> + Send + 'static) -> Result<T> {
    let (runtime, work) = (Handle::current(), Box::pin(work.in_current_span()));
    tokio::task::spawn_blocking(move || runtime.block_on(work)).await.map_err(Failure::internal)
}

pub async fn until<T>(deadline: Instant, work: impl Future<Output = T>) -> Result<T> {
    tokio::time::timeout_at(deadline.into(), work).await.map_err(|_| Failure::too_late())
}

#[cfg(test)]
mod tests {
    use tokio::sync::oneshot;

    use super::*;
    use crate::{failure::Code, testing::admission};

    #[tokio::test(flavor = "multi_thread")]
    async fn work_keeps_its_place_after_its_caller_has_left() {
        let (admission, (begin, has_begun), (end, may_end)) =
            (admission(1), oneshot::channel(), oneshot::channel::<()>());
        let work = async { (begin.send(()), may_end.await) };
        let caller = tokio::spawn(admission.admit(Class::Forms).unwrap().run(work));
        has_begun.await.unwrap();
        caller.abort();
        assert!(caller.await.is_err());
        assert_eq!(admission.admit(Class::Forms).err().unwrap().limit, Some("max-waiting"));
        assert!(admission.admit(Class::Menus).is_ok());
        end.send(()).unwrap();
        admission.idle().await;
        assert_eq!((admission.waiting(), admission.turned_away()), (0, 1));
    }

    #[tokio::test(flavor = "multi_thread")]
    async fn a_panic_is_a_failure_and_frees_its_place() {
        let admission = admission(1);
        let outcome: Result<()> =
            admission.admit(Class::Admin).unwrap().run(async { panic!("planted") }).await;
        assert_eq!((outcome.unwrap_err().code, admission.waiting()), (Code::Internal, 0));
    }
}
