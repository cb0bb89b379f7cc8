//! The real binary, over HTTP, against a real MariaDB or MySQL that these tests start themselves.

#![allow(clippy::unwrap_used, clippy::expect_used, clippy::panic)]

mod support;

mod admission;
mod clients;
mod commands;
mod connections;
mod databases;
mod faults;
mod forms;
mod freshness;
mod graphql_limits;
mod graphql_pages;
mod graphql_spec;
mod import;
mod languages;
mod layouts;
mod leaks;
mod logins;
mod menus;
mod operating;
mod page_writes;
mod profiles;
mod published;
mod sitemaps;
mod sockets;
mod urls;
