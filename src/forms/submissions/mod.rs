//! Stored and unconfirmed answers, and how far visitors get.
mod confirmations;
mod page_counts;
mod places;
mod store;

pub use confirmations::{Confirmation, delete_confirmations_of, note_submission};
pub use page_counts::{PageCount, PageCounts};
pub use places::{lock_places, require_place};
pub use store::{Period, Submission, SubmissionContext, Submissions, SubmittedAnswer, save_submission};
