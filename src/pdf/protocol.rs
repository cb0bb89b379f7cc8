//! The interface between the gateway and its PDF process.

/// The hidden subcommand that calls [`work`](super::work).
pub const COMMAND: &str = "convert-pdf";
/// Starts the line on which the worker lists the ranges of characters that have no font.
pub const MISSING: &str = "missing: ";

#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// CPU time.
    pub seconds: usize,
    pub mib: usize,
}
