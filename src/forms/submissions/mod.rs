//! Stored answers, and the reports on them.
mod reports;
mod spreadsheet;
mod store;

pub use reports::{Reports, SpreadsheetFormat};
pub use store::{Submission, Submissions, SubmittedAnswer, save_submission};
