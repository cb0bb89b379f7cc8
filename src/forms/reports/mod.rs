//! Submissions for a form's owner: as lists, statistics, spreadsheets and documents.
mod documents;
mod export;
mod fields;
mod filter;
mod labels;
mod listing;
mod ranges;
mod service;
mod spreadsheet;
mod statistics;

pub use export::SpreadsheetFormat;
pub use fields::ReportField;
pub use filter::{AnswerFilter, SubmissionFilter};
pub use listing::SubmissionOrder;
pub use ranges::NumberSummary;
pub use service::Reports;
pub use statistics::{FieldStatistics, PageStatistics, Statistics};
