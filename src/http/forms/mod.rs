//! The routes of forms.

mod handlers;
mod post_body;
mod rate_limiter;

pub use handlers::{handle, spreadsheet};
pub use rate_limiter::RateLimiter;
