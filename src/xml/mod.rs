//! A profile and its pages, turned into bytes. No I/O happens here.

mod menu;
mod sitemap;
mod writer;

pub use menu::Menu;
pub use sitemap::Sitemap;

/// Refusal of a document past its size limit.
#[derive(Debug)]
pub struct TooLarge;
