//! Identical requests share one read, but only a read that starts after they have all arrived.
//!
//! Each key has at most one read running. Requests that arrive during it wait for the next one, which
//! starts when it ends. So a response contains every commit from before its request, and the database
//! sees one read at a time per menu, regardless of the number of clients.

use std::{collections::HashMap, hash::Hash, sync::Arc};

use parking_lot::Mutex;
use tokio::sync::oneshot;

use crate::admission::Permit;

/// A waiter's permit is kept here, so that its read counts even after the client disconnects.
type Waiters<V> = Vec<(oneshot::Sender<V>, Permit)>;
type Queues<K, V> = Mutex<HashMap<K, Waiters<V>>>;

pub struct SingleFlight<K, V>(Arc<Queues<K, V>>);

/// Removes the key's queue if a read panics, so that later requests do not wait forever.
struct QueueGuard<K: Hash + Eq, V> {
    queues: Arc<Queues<K, V>>,
    key: Option<K>,
}

impl<K: Hash + Eq + Clone + Send + Sync + 'static, V: Clone + Send + 'static> SingleFlight<K, V> {
    pub fn new() -> Self {
        Self(Arc::default())
    }

    /// The reads run in their own task, so a client that disconnects cancels nothing.
    pub fn join<F>(
        &self,
        key: K,
        permit: Permit,
        read: impl Fn(K) -> F + Send + 'static,
    ) -> oneshot::Receiver<V>
    where
        F: Future<Output = V> + Send,
    {
        let (sender, receiver) = oneshot::channel();
        let mut queues = self.0.lock();
        if let Some(waiting) = queues.get_mut(&key) {
            if waiting.len() == waiting.capacity() {
                waiting.retain(|(waiter, _)| !waiter.is_closed());
            }
            waiting.push((sender, permit));
            return receiver;
        }
        let workers = permit.workers();
        queues.insert(key.clone(), vec![(sender, permit)]);
        drop(queues);
        let mut guard = QueueGuard { queues: self.0.clone(), key: Some(key.clone()) };
        tokio::spawn(async move {
            while guard.stays_open() {
                let _worker = workers.acquire().await;
                let waiting = guard.take_waiters();
                if !waiting.is_empty() {
                    let value = read(key.clone()).await;
                    for (waiter, permit) in waiting {
                        // In this order, so that a client's next request finds the queue slot free.
                        drop(permit);
                        drop(waiter.send(value.clone()));
                    }
                }
            }
        });
        receiver
    }
}

impl<K: Hash + Eq, V> QueueGuard<K, V> {
    /// Removes the queue if it has no waiters left.
    fn stays_open(&mut self) -> bool {
        let mut queues = self.queues.lock();
        if let Some(key) = self.key.take_if(|key| queues.get(key).is_none_or(Vec::is_empty)) {
            queues.remove(&key);
        }
        self.key.is_some()
    }

    /// Skips the waiters that have disconnected.
    fn take_waiters(&self) -> Waiters<V> {
        let waiting = self.key.as_ref().and_then(|key| self.queues.lock().get_mut(key).map(std::mem::take));
        waiting.into_iter().flatten().filter(|(waiter, _)| !waiter.is_closed()).collect()
    }
}

impl<K: Hash + Eq, V> Drop for QueueGuard<K, V> {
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
        let single_flight = SingleFlight::new();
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
}
