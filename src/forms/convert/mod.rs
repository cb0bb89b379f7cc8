//! Converts a form definition of TYPO3's EXT:form to our format.

mod conditions;
mod converter;
mod elements;
mod finishers;
mod form;
mod source;
mod validators;
mod variants;

pub use form::{Conversion, convert};
