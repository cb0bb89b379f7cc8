//! HTML to PDF. Each conversion runs in its own process, since resource limits apply only to processes.

mod converter;
mod protocol;

#[cfg(feature = "pdf")]
mod bidi;
#[cfg(feature = "pdf")]
mod fonts;
#[cfg(feature = "pdf")]
mod text;
#[cfg(feature = "pdf")]
mod worker;

pub use converter::Converter;
pub use protocol::{COMMAND, Limits};
#[cfg(feature = "pdf")]
pub use worker::work;

#[cfg(not(feature = "pdf"))]
pub fn work(_: Limits) -> Result<(), String> {
    Err("this t3gate was built without the feature `pdf`".into())
}
