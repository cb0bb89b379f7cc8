//! Shows and tries definitions that are not saved.
mod canvas;
mod outputs;
mod pages;
mod samples;
mod service;
mod test_run;

pub use canvas::Canvas;
pub use outputs::{OutputContent, OutputSelector, PreparedOutput};
pub use pages::Preview;
pub use service::Previewer;
pub use test_run::{TestInput, TestStep};
