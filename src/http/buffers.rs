//! The memory of a WebSocket's buffers. They grow to its largest message and never shrink.

use std::sync::OnceLock;

use parking_lot::Mutex;

use crate::{admission::Reservation, error::Result};

const CONTROL_HEAD_BYTES: usize = 6;

/// Counts nothing until the connection has become a WebSocket.
#[derive(Default)]
pub struct Buffers(OnceLock<Mutex<Sizes>>);

struct Sizes {
    reservation: Reservation,
    /// The bytes that have arrived since the last whole message.
    pending: usize,
    largest_received: usize,
    largest_sent: usize,
}

impl Buffers {
    pub fn count_into(&self, reservation: Reservation) {
        self.0.get_or_init(|| Sizes { reservation, pending: 0, largest_received: 0, largest_sent: 0 }.into());
    }

    pub fn move_to(&self, mut reservation: Reservation) -> Result<()> {
        let Some(mut sizes) = self.0.get().map(Mutex::lock) else { return Ok(()) };
        reservation.grow(sizes.largest_received + sizes.largest_sent)?;
        sizes.reservation = reservation;
        Ok(())
    }

    pub fn should_release(&self) -> bool {
        self.0.get().is_some_and(|sizes| sizes.lock().reservation.should_release())
    }

    pub fn receive(&self, bytes: usize) -> Result<()> {
        let Some(mut sizes) = self.0.get().map(Mutex::lock) else { return Ok(()) };
        sizes.pending += bytes;
        let Sizes { reservation, pending, largest_received, .. } = &mut *sizes;
        grow_to(*pending, largest_received, reservation)
    }

    /// A ping or a pong may come between the parts of a message, which then stay in the buffer.
    pub fn end_control_frame(&self, payload_bytes: usize) {
        if let Some(mut sizes) = self.0.get().map(Mutex::lock) {
            sizes.pending = sizes.pending.saturating_sub(CONTROL_HEAD_BYTES + payload_bytes);
        }
    }

    pub fn end_message(&self) {
        if let Some(mut sizes) = self.0.get().map(Mutex::lock) {
            sizes.pending = 0;
        }
    }

    pub fn send(&self, bytes: usize) -> Result<()> {
        let Some(mut sizes) = self.0.get().map(Mutex::lock) else { return Ok(()) };
        let Sizes { reservation, largest_sent, .. } = &mut *sizes;
        grow_to(bytes, largest_sent, reservation)
    }
}

fn grow_to(bytes: usize, largest: &mut usize, reservation: &mut Reservation) -> Result<()> {
    reservation.grow(bytes.saturating_sub(*largest))?;
    *largest = bytes.max(*largest);
    Ok(())
}
