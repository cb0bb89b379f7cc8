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
mod json;
mod kinds;
mod languages;
mod layouts;
mod leaks;
mod logins;
mod media;
mod members;
mod menus;
mod mounts;
mod operating;
mod page_writes;
mod profiles;
mod published;
mod redirects;
mod reuse;
mod shared_reads;
mod site_files;
mod sitemaps;
mod sockets;
mod translation_writes;
mod urls;
