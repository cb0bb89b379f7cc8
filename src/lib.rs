//! t3gate serves XML and JSON menus, a GraphQL API and forms over a live TYPO3 database.
//!
//! Its interfaces are the command line, HTTP and GraphQL. The library only lets another binary
//! embed the same command line. `docs/architecture.md` has the map of the modules.

mod admission;
mod auth;
mod cli;
mod clock;
mod db;
mod error;
mod forms;
#[cfg(any(test, feature = "fuzz"))]
#[doc(hidden)]
pub mod fuzz;
mod gateway;
mod graphql;
mod gzip;
mod http;
mod output;
mod pdf;
mod profile;
mod secret;
mod store;
#[cfg(test)]
mod testing;
mod text;
mod tls;
mod typo3;
mod typoscript;

pub use cli::run;
