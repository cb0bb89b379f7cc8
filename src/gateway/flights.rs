//! Identical requests share one read, but only a read that starts after they have all arrived.
//!
//! Each key has at most one read running. Whoever arrives meanwhile waits for the next one, which
//! starts when this one ends. So an answer holds every commit from before its request, and the
//! database sees one read at a time per menu, however many clients ask.

use std::{collections::HashMap, hash::Hash, sync::Arc};

use parking_lot::Mutex;
use tokio::sync::oneshot;

use crate::admission::Place;

/// A waiter's place stays here, so that its read counts even after the client has left.
type Waiters<V> = Vec<(oneshot::Sender<V>, Place)>;
type Lanes<K, V> = Mutex<HashMap<K, Waiters<V>>>;

pub struct Flights<K, V>(Arc<Lanes<K, V>>);

/// Removes its lane if a read panics, so that the key does not wait for ever.
struct Lane<K: Hash + Eq, V> {
    lanes: Arc<Lanes<K, V>>,
    key: Option<K>,
}

impl<K: Hash + Eq + Clone + Send + Sync + 'static, V: Clone + Send + 'static> Flights<K, V> {
    pub fn new() -> Self {
        Self(Arc::default())
    }

    /// The reads run in a task of their own, so a client that leaves cancels nothing.
    pub fn join<F>(
        &self,
        key: K,
        place: Place,
        read: impl Fn(K) -> F + Send + 'static,
    ) -> oneshot::Receiver<V>
    where
        F: Future<Output = V> + Send,
    {
        let (sender, receiver) = oneshot::channel();
        let mut lanes = self.0.lock();
        if let Some(waiting) = lanes.get_mut(&key) {
            if waiting.len() == waiting.capacity() {
                waiting.retain(|(waiter, _)| !waiter.is_closed());
            }
            waiting.push((sender, place));
            return receiver;
        }
        let turns = place.turns();
        lanes.insert(key.clone(), vec![(sender, place)]);
        drop(lanes);
        let mut lane = Lane { lanes: self.0.clone(), key: Some(key.clone()) };
        tokio::spawn(async move {
            while lane.stays_open() {
                let _turn = turns.acquire().await;
                let waiting = lane.board();
                if !waiting.is_empty() {
                    let value = read(key.clone()).await;
                    for (waiter, place) in waiting {
                        // In this order, so that a client's next request finds the place free.
                        drop(place);
                        drop(waiter.send(value.clone()));
                    }
                }
            }
        });
        receiver
    }
}

impl<K: Hash + Eq, V> Lane<K, V> {
    /// With nobody left, the lane closes.
    fn stays_open(&mut self) -> bool {
        let mut lanes = self.lanes.lock();
        if let Some(key) = self.key.take_if(|key| lanes.get(key).is_none_or(Vec::is_empty)) {
            lanes.remove(&key);
        }
        self.key.is_some()
    }

    /// Those who wait now.
    fn board(&self) -> Waiters<V> {
        let waiting = self.key.as_ref().and_then(|key| self.lanes.lock().get_mut(key).map(std::mem::take));
        waiting.into_iter().flatten().filter(|(waiter, _)| !waiter.is_closed()).collect()
    }
}

impl<K: Hash + Eq, V> Drop for Lane<K, V> {
    fn drop(&mut self) {
        if let Some(key) = &self.key {
            self.lanes.lock().remove(key);
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering};

    use tokio::sync::Semaphore;

    use super::*;
    use crate::{admission::Class, testing::admission};

    #[tokio::test]
    async fn a_running_read_is_never_joined_and_the_next_one_is_shared() {
        let (flights, started, gate) =
            (Flights::new(), Arc::new(AtomicUsize::new(0)), Arc::new(Semaphore::new(0)));
        let admission = admission(9);
        let join = || {
            let (started, gate) = (started.clone(), gate.clone());
            flights.join("menu", admission.admit(Class::Menus).unwrap(), move |_| {
                let (number, gate) = (started.fetch_add(1, Ordering::SeqCst) + 1, gate.clone());
                async move { gate.acquire().await.map(|permit| permit.forget()).map(|()| number).unwrap() }
            })
        };
        let first = join();
        tokio::task::yield_now().await;
        let (leaver, second, third) = (join(), join(), join());
        drop(leaver);
        gate.add_permits(9);
        assert_eq!([first.await, second.await, third.await], [Ok(1), Ok(2), Ok(2)]);
        assert_eq!(started.load(Ordering::SeqCst), 2);
    }
}
