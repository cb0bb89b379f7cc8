//! What a post does to a session. No I/O happens here.

mod answers;
mod navigation;
mod programs;
mod rows;
mod tabs;
#[cfg(test)]
mod tests;

pub use navigation::{NextStep, Transition};
pub use programs::check_names;
