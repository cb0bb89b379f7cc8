//! Requests share one read, but only a read that starts after they have all arrived.
//!
//! Requests that arrive while a read of their key runs wait for the next one, which starts when it ends.
//! So a response contains every commit from before its request, and the database sees one read at a
//! time per key, regardless of the number of clients. The next read starts earlier if its batch is
//! full, or if the running one is overdue.

use std::{collections::HashMap, hash::Hash, sync::Arc, time::Duration};

use parking_lot::Mutex;
use tokio::{sync::oneshot, time::timeout};
use tracing::{Instrument, Span};

use super::permit::Permit;

/// Far more than a small read takes, unless its connection or its query is stuck.
const OVERDUE: Duration = Duration::from_millis(100);

/// `B` collects what the requests of one read need, if that is more than their key says.
pub struct SingleFlight<K, V, B = ()> {
    queues: Arc<Queues<K, V, B>>,
    /// How long a running read holds back the next one.
    max_wait: Duration,
}

/// A key is present while its task runs.
type Queues<K, V, B> = Mutex<HashMap<K, Queue<V, B>>>;

struct Queue<V, B> {
    batch: B,
    waiters: Vec<Waiter<V>>,
}

struct Waiter<V> {
    sender: oneshot::Sender<V>,
    /// Kept here, so that the read counts even after the client disconnects.
    permit: Permit,
    span: Span,
}

/// Removes the key's queue if a read panics, so that later requests do not wait forever.
struct QueueGuard<K: Hash + Eq, V, B> {
    queues: Arc<Queues<K, V, B>>,
    key: Option<K>,
}

impl<K, V, B> SingleFlight<K, V, B>
where
    K: Hash + Eq + Clone + Send + Sync + 'static,
    V: Clone + Send + 'static,
    B: Default + Send + 'static,
{
    /// For reads that may take long by their nature, and must not run twice at once.
    pub fn serial() -> Self {
        Self { queues: Arc::default(), max_wait: Duration::MAX }
    }

    /// For reads that are usually quick. One that is not holds up only its own requests.
    pub fn overlapping() -> Self {
        Self { queues: Arc::default(), max_wait: OVERDUE }
    }

    /// `add` puts the request into a batch, or returns false if that is too full. It must accept an empty
    /// one. The reads run in their own task, so a client that disconnects cancels nothing.
    pub fn join_batch<F>(
        &self,
        key: K,
        permit: Permit,
        add: impl Fn(&mut B) -> bool,
        read: impl Fn(K, B) -> F + Send + Sync + 'static,
    ) -> oneshot::Receiver<V>
    where
        F: Future<Output = V> + Send,
    {
        let (sender, receiver) = oneshot::channel();
        let waiter = Waiter { sender, permit, span: Span::current() };
        let mut queues = self.queues.lock();
        let Some(queue) = queues.get_mut(&key) else {
            let workers = waiter.permit.workers();
            queues.insert(key.clone(), Queue::starting_with(waiter, add));
            drop(queues);
            let mut guard = QueueGuard { queues: self.queues.clone(), key: Some(key.clone()) };
            let (read, max_wait) = (Arc::new(read), self.max_wait);
            tokio::spawn(async move {
                while guard.stays_open() {
                    let worker = workers.clone().acquire_owned().await;
                    let queue = guard.take_queue();
                    let is_busy = queue.waiters.len() > 1;
                    let (read, key) = (read.clone(), key.clone());
                    let mut serving = Box::pin(async move {
                        let _worker = worker;
                        queue.serve(|batch| read(key, batch)).await;
                    });
                    if timeout(max_wait, &mut serving).await.is_err() {
                        tokio::spawn(serving);
                    }
                    // Lets the requests that have just arrived join, which saves a quarter of the reads.
                    if is_busy {
                        tokio::task::yield_now().await;
                    }
                }
            });
            return receiver;
        };
        if add(&mut queue.batch) {
            if queue.waiters.len() == queue.waiters.capacity() {
                queue.drop_disconnected();
            }
            queue.waiters.push(waiter);
        } else {
            let workers = waiter.permit.workers();
            let full = std::mem::replace(queue, Queue::starting_with(waiter, add));
            tokio::spawn(async move {
                let _worker = workers.acquire().await;
                full.serve(|batch| read(key, batch)).await;
            });
        }
        receiver
    }
}

impl<K: Hash + Eq + Clone + Send + Sync + 'static, V: Clone + Send + 'static> SingleFlight<K, V> {
    /// For identical requests.
    pub fn join<F>(
        &self,
        key: K,
        permit: Permit,
        read: impl Fn(K) -> F + Send + Sync + 'static,
    ) -> oneshot::Receiver<V>
    where
        F: Future<Output = V> + Send,
    {
        self.join_batch(key, permit, |()| true, move |key, ()| read(key))
    }
}

impl<V, B: Default> Default for Queue<V, B> {
    fn default() -> Self {
        Self { batch: B::default(), waiters: Vec::new() }
    }
}

impl<V: Clone, B: Default> Queue<V, B> {
    fn starting_with(waiter: Waiter<V>, add: impl Fn(&mut B) -> bool) -> Self {
        let mut batch = B::default();
        add(&mut batch);
        Self { batch, waiters: vec![waiter] }
    }

    fn drop_disconnected(&mut self) {
        self.waiters.retain(|waiter| !waiter.sender.is_closed());
    }

    async fn serve<F: Future<Output = V>>(mut self, read: impl FnOnce(B) -> F) {
        self.drop_disconnected();
        let Some(span) = self.waiters.first().map(|first| first.span.clone()) else { return };
        let value = read(self.batch).instrument(span).await;
        for Waiter { sender, permit, .. } in self.waiters {
            // In this order, so that a client's next request finds the queue slot free.
            drop(permit);
            drop(sender.send(value.clone()));
        }
    }
}

impl<K: Hash + Eq, V, B: Default> QueueGuard<K, V, B> {
    /// Removes the queue if it has no waiters left.
    fn stays_open(&mut self) -> bool {
        let mut queues = self.queues.lock();
        if let Some(key) =
            self.key.take_if(|key| queues.get(key).is_none_or(|queue| queue.waiters.is_empty()))
        {
            queues.remove(&key);
        }
        self.key.is_some()
    }

    fn take_queue(&self) -> Queue<V, B> {
        let queue = self.key.as_ref().and_then(|key| self.queues.lock().get_mut(key).map(std::mem::take));
        queue.unwrap_or_default()
    }
}

impl<K: Hash + Eq, V, B> Drop for QueueGuard<K, V, B> {
    fn drop(&mut self) {
        if let Some(key) = &self.key {
            self.queues.lock().remove(key);
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering};

    use tokio::sync::Semaphore;

    use super::*;
    use crate::{admission::RequestClass, testing::admission};

    #[tokio::test]
    async fn a_running_read_is_never_joined_and_the_next_one_is_shared() {
        let single_flight = SingleFlight::serial();
        let started = Arc::new(AtomicUsize::new(0));
        let gate = Arc::new(Semaphore::new(0));
        let admission = admission(9);
        let join = || {
            let started = started.clone();
            let gate = gate.clone();
            single_flight.join("menu", admission.admit(RequestClass::Menus).unwrap(), move |_| {
                let number = started.fetch_add(1, Ordering::SeqCst) + 1;
                let gate = gate.clone();
                async move { gate.acquire().await.map(|permit| permit.forget()).map(|()| number).unwrap() }
            })
        };
        let first = join();
        tokio::task::yield_now().await;
        let leaver = join();
        let second = join();
        let third = join();
        drop(leaver);
        gate.add_permits(9);
        assert_eq!([first.await, second.await, third.await], [Ok(1), Ok(2), Ok(2)]);
        assert_eq!(started.load(Ordering::SeqCst), 2);
    }

    #[tokio::test]
    async fn an_overdue_read_holds_up_only_its_own_requests() {
        let single_flight = SingleFlight::<_, _, Vec<u8>>::overlapping();
        let admission = admission(9);
        let join = |number: u8| {
            let add = |batch: &mut Vec<u8>| (batch.push(number), true).1;
            let read =
                async |_, batch: Vec<u8>| if batch == [1] { std::future::pending().await } else { batch };
            single_flight.join_batch("rows", admission.admit(RequestClass::Menus).unwrap(), add, read)
        };
        let mut stuck = join(1);
        tokio::task::yield_now().await;
        assert_eq!(join(2).await, Ok(vec![2]));
        assert_eq!((stuck.try_recv(), admission.waiting()), (Err(oneshot::error::TryRecvError::Empty), 1));
    }

    #[tokio::test]
    async fn a_full_batch_does_not_wait_for_the_running_read() {
        let single_flight = SingleFlight::<_, _, Vec<u8>>::serial();
        let admission = admission(9);
        let join = |number: u8| {
            let add = |batch: &mut Vec<u8>| (batch.len() < 2).then(|| batch.push(number)).is_some();
            let read =
                async |_, batch: Vec<u8>| if batch == [1] { std::future::pending().await } else { batch };
            single_flight.join_batch("rows", admission.admit(RequestClass::Menus).unwrap(), add, read)
        };
        let _stuck = join(1);
        tokio::task::yield_now().await;
        let [second, third, mut fourth] = [2, 3, 4].map(join);
        assert_eq!([second.await, third.await], [Ok(vec![2, 3]), Ok(vec![2, 3])]);
        assert_eq!(fourth.try_recv(), Err(oneshot::error::TryRecvError::Empty));
    }
}
