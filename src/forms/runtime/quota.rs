//! The quota for the answers that sessions keep in the store.

use std::time::{Duration, Instant};

use tokio::sync::Mutex;

use crate::{
    error::{Error, Limit, Result},
    forms::session::SessionStore,
};

const ORDINARY_BYTES: usize = 16 << 10;
/// Measuring reads every session. It runs this often, to count what other instances store...
const MAX_AGE: Duration = Duration::from_secs(60);
/// ...and at most this often while the quota seems to be used up.
const MIN_AGE: Duration = Duration::from_secs(1);

/// The closer a visitor is to the end of a form, the more of the quota they may use.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Priority {
    /// The post came without its cookie.
    NoCookie,
    InProgress,
    /// The post runs outputs.
    Submitting,
}

pub struct SessionQuota {
    limit: usize,
    /// When the store was last measured, and its bytes then plus those written since.
    estimate: Mutex<Option<(Instant, usize)>>,
}

impl SessionQuota {
    pub fn new(limit: usize) -> Self {
        Self { limit, estimate: Mutex::default() }
    }

    /// For a session whose size in the store changes from `stored` to `bytes`.
    pub async fn reserve(
        &self,
        stored: usize,
        bytes: usize,
        priority: Priority,
        sessions: &SessionStore,
    ) -> Result<()> {
        let allowance = match priority {
            _ if bytes <= stored => return Ok(()),
            Priority::Submitting => usize::MAX,
            Priority::InProgress if bytes <= ORDINARY_BYTES && stored > 0 => self.limit,
            Priority::InProgress if bytes <= ORDINARY_BYTES => self.limit / 4 * 3,
            _ => self.limit / 2,
        };
        let mut estimate = self.estimate.lock().await;
        let (measured_at, used) = match *estimate {
            Some((at, used)) if at.elapsed() < if used < allowance { MAX_AGE } else { MIN_AGE } => (at, used),
            _ => (Instant::now(), sessions.answer_bytes().await?),
        };
        *estimate = Some((measured_at, if used < allowance { used + bytes - stored } else { used }));
        if used >= allowance {
            let full = Error::busy(
                Limit::MaxPendingAnswersMib,
                "the sessions in the store have more MiB",
                self.limit >> 20,
            );
            return Err(full.for_operator());
        }
        Ok(())
    }
}
