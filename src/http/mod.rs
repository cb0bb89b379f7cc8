//! The HTTP routes. Each parses a request, calls one operation and maps its error.

mod admin;
mod app;
mod assets;
mod body;
mod buffers;
mod connection;
mod error;
mod forms;
mod graphql;
mod headers;
mod menus;
mod metrics;
mod middleware;
mod probes;
mod rate_limiter;
mod request_metrics;
mod router;
mod server;
mod socket;
mod start;

pub use app::{App, Settings};
pub use rate_limiter::RateLimiter;
pub use router::OPENAPI;
pub use server::serve;
