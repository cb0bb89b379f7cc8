//! What the gateway and its PDF process agree on.

/// The hidden subcommand that calls [`work`].
pub const COMMAND: &str = "convert-pdf";
/// Starts the line on which the worker says how many characters no font has.
pub const MISSING: &str = "missing: ";

#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// Of processor time.
    pub seconds: usize,
    pub mib: usize,
}
