//! Localisation: number and date formats, and the built-in messages.

mod countries;
mod language;
mod messages;
mod parse;

pub use language::{DateStyle, FormLanguage, iso_date};
pub use messages::{Message, Messages};
pub use parse::{Unreadable, read_time};
