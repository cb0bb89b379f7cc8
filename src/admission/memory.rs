//! Limits the memory that clients use by sending or reading slowly.

use std::{
    collections::HashMap,
    sync::{
        Arc, Weak,
        atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed},
    },
};

use bytes::Bytes;
use parking_lot::Mutex;

use crate::error::{Error, Limit, Result};

/// A body up to this size is not counted, so that large bodies never block an ordinary one. The
/// connection limit bounds their sum.
const UNCOUNTED_BYTES: usize = 32 << 10;

pub struct MemoryBudget {
    limit: usize,
    used: AtomicUsize,
    /// The responses that are being sent, by length.
    sending: Mutex<HashMap<usize, Vec<Weak<BufferedResponse>>>>,
    rejected: Arc<AtomicU64>,
}

/// Counts against the budget until it is dropped.
pub struct Reservation {
    memory: Arc<MemoryBudget>,
    uncounted: usize,
    counted: usize,
}

struct BufferedResponse {
    bytes: Bytes,
    reservation: Reservation,
}

struct SharedResponse(Arc<BufferedResponse>);

impl MemoryBudget {
    pub(super) fn new(limit: usize, rejected: Arc<AtomicU64>) -> Arc<Self> {
        Arc::new(Self { limit, used: 0.into(), sending: Mutex::default(), rejected })
    }

    pub(super) fn used(&self) -> usize {
        self.used.load(Relaxed)
    }

    /// For an incoming body. A large announced length reserves nothing.
    pub fn reserve(self: &Arc<Self>) -> Reservation {
        Reservation { memory: self.clone(), uncounted: UNCOUNTED_BYTES, counted: 0 }
    }

    /// Counts every byte. For buffers of which one connection can have many.
    pub fn reserve_exactly(self: &Arc<Self>, bytes: usize) -> Result<Reservation> {
        let mut reservation = Reservation { memory: self.clone(), uncounted: 0, counted: 0 };
        reservation.grow(bytes).map(|()| reservation)
    }

    /// Returns the same bytes, counted until they are dropped. Equal responses share one copy.
    pub fn track(self: &Arc<Self>, bytes: Bytes) -> Result<Bytes> {
        if bytes.len() <= UNCOUNTED_BYTES {
            return Ok(bytes);
        }
        let of_same_length: Vec<_> =
            self.sending.lock().get(&bytes.len()).into_iter().flatten().filter_map(Weak::upgrade).collect();
        let is_equal =
            |known: &Arc<BufferedResponse>| known.bytes.as_ptr() == bytes.as_ptr() || known.bytes == bytes;
        let response = match of_same_length.into_iter().find(is_equal) {
            Some(known) => known,
            None => {
                let response =
                    Arc::new(BufferedResponse { reservation: self.reserve_exactly(bytes.len())?, bytes });
                self.sending.lock().entry(response.bytes.len()).or_default().push(Arc::downgrade(&response));
                response
            }
        };
        Ok(Bytes::from_owner(SharedResponse(response)))
    }
}

impl Reservation {
    /// Whether it has counted bytes, and the others have used up half of the limit.
    pub fn should_release(&self) -> bool {
        self.counted > 0 && self.memory.used() - self.counted > self.memory.limit / 2
    }

    /// Fails once the others have used up the limit, so a single body of any allowed size fits.
    pub fn grow(&mut self, bytes: usize) -> Result<()> {
        let MemoryBudget { limit, used, rejected, .. } = &*self.memory;
        let more = bytes.saturating_sub(self.uncounted);
        let take = |used: usize| (used - self.counted < *limit).then_some(used + more);
        if more > 0 && used.fetch_update(Relaxed, Relaxed, take).is_err() {
            rejected.fetch_add(1, Relaxed);
            return Err(Error::busy(
                Limit::MaxBufferMib,
                "more MiB are being sent and received",
                limit >> 20,
            ));
        }
        self.uncounted = self.uncounted.saturating_sub(bytes);
        self.counted += more;
        Ok(())
    }
}

impl Drop for Reservation {
    fn drop(&mut self) {
        self.memory.used.fetch_sub(self.counted, Relaxed);
    }
}

impl Drop for BufferedResponse {
    fn drop(&mut self) {
        let mut sending = self.reservation.memory.sending.lock();
        if let Some(all) = sending.get_mut(&self.bytes.len()) {
            all.retain(|response| response.strong_count() > 0);
            if all.is_empty() {
                sending.remove(&self.bytes.len());
            }
        }
    }
}

impl AsRef<[u8]> for SharedResponse {
    fn as_ref(&self) -> &[u8] {
        &self.0.bytes
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const MIB: usize = 1 << 20;

    #[test]
    fn equal_responses_count_once_and_small_ones_always_pass() {
        let memory = MemoryBudget::new(2 * MIB, Arc::default());
        let track = |byte: u8, length: usize| memory.track(vec![byte; length].into());
        let held = [1, 1, 1, 2].map(|byte| track(byte, MIB).unwrap());
        assert_eq!((memory.used(), held[2][0], held[3][0]), (2 * MIB, 1, 2));
        assert_eq!(track(3, MIB).unwrap_err().limit, Some(Limit::MaxBufferMib));
        assert!(track(2, MIB).is_ok() && track(3, UNCOUNTED_BYTES).is_ok());
        assert!(memory.reserve().grow(UNCOUNTED_BYTES).is_ok() && memory.reserve().grow(MIB).is_err());
        drop(held);
        assert_eq!((memory.used(), memory.sending.lock().len()), (0, 0));
    }

    #[test]
    fn one_body_may_be_larger_than_the_limit() {
        let memory = MemoryBudget::new(MIB, Arc::default());
        let mut body = memory.reserve();
        for _ in 0..3 {
            body.grow(MIB).unwrap();
        }
        assert_eq!(memory.used(), 3 * MIB - UNCOUNTED_BYTES);
    }
}
