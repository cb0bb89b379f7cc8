//! The spam check. A browser proves some work; a visitor without JavaScript waits instead.

use ring::digest::{SHA256, digest};

use super::state::FormSession;
use crate::forms::values::hash;

/// The zero bits that the hash must start with. Each one doubles the work.
pub const PROOF_BITS: u32 = 17;
/// The message `wait` names this time.
const WAIT_SECONDS: i64 = 5;

impl FormSession {
    /// It changes when outputs have run, so a proof is good for one run.
    pub fn challenge(&self) -> String {
        hash(&format!("{} {} {} proof", self.id, self.token, self.output_runs))
    }

    /// Without a valid proof, the first attempt starts the wait.
    pub fn pass_spam_check(&mut self, proof: &str, now: i64) -> bool {
        let hashed = digest(&SHA256, format!("{}{proof}", self.challenge()).as_bytes());
        let start = hashed.as_ref().first_chunk().map(|bytes| u32::from_be_bytes(*bytes));
        let is_proven = start.is_some_and(|start| start.leading_zeros() >= PROOF_BITS);
        let passes = is_proven || now >= *self.waiting_since.get_or_insert(now) + WAIT_SECONDS;
        self.waiting_since.take_if(|_| passes);
        passes
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn one_wait_is_good_for_one_run() {
        let mut session = super::FormSession::default();
        assert_eq!(
            [100, 104, 105, 106].map(|now| session.pass_spam_check("", now)),
            [false, false, true, false]
        );
    }
}
