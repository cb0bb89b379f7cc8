//! Stored answers, and the reports on them.
mod confirmations;
mod places;
mod reports;
mod spreadsheet;
mod store;

pub use confirmations::{Confirmation, delete_confirmations_of, note_submission};
pub use places::{lock_places, require_place};
pub use reports::{Reports, SpreadsheetFormat};
pub use store::{Submission, Submissions, SubmittedAnswer, save_submission};
