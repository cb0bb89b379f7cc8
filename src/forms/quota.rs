//! The bound on the answers that unfinished visits keep in the store.

use std::time::{Duration, Instant};

use tokio::sync::Mutex;

use super::records::Records;
use crate::failure::{Failure, Result};

/// A larger visit may use only the first half of the room, so that large ones never keep ordinary ones out.
const ORDINARY_BYTES: usize = 16 << 10;
/// Measuring reads every visit. It is done this often for what other instances store...
const MAX_AGE: Duration = Duration::from_secs(60);
/// ...and at most this often while the room seems to be full.
const MIN_AGE: Duration = Duration::from_secs(1);

pub struct VisitQuota {
    limit: usize,
    /// When the store was measured, and its bytes then with all that has been written since.
    estimate: Mutex<Option<(Instant, usize)>>,
}

impl VisitQuota {
    pub fn new(limit: usize) -> Self {
        Self { limit, estimate: Mutex::default() }
    }

    pub async fn take(&self, bytes: usize, records: &Records) -> Result<()> {
        let room = if bytes > ORDINARY_BYTES { self.limit / 2 } else { self.limit };
        let mut estimate = self.estimate.lock().await;
        let (measured_at, used) = match *estimate {
            Some((at, used)) if at.elapsed() < if used < room { MAX_AGE } else { MIN_AGE } => (at, used),
            _ => (Instant::now(), records.visit_bytes().await?),
        };
        *estimate = Some((measured_at, if used < room { used + bytes } else { used }));
        if used >= room {
            let full =
                Failure::busy("max-pending-answers-mib", "unfinished forms hold more MiB", self.limit >> 20);
            return Err(full.clone().caused_by(full.message));
        }
        Ok(())
    }
}
