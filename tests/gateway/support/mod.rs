//! Databases, running gateways, and short ways to talk to both.

mod gateway;
mod lock;
mod members;
mod server;
mod site;
mod socket;

use std::{
    net::TcpListener,
    path::PathBuf,
    process::{Command, Output},
    time::{Duration, Instant},
};

pub use gateway::{Gateway, Reply, TOKEN, outline, rest_of};
pub use lock::TableLock;
pub use members::{VISITOR_KEY, VISITOR_SECRET, member_token, signed};
use proptest::test_runner::{Config, RngSeed};
pub use serde_json::{Value, json};
pub use server::{PASSWORD, Product, Server};
pub use site::{Row, Site, even_tree, page};
pub use socket::Socket;

pub const PAST: i64 = 1_000_000_000;
pub const FUTURE: i64 = 2_100_000_000;

/// How long a test waits for what must happen. It is never the point of a test.
const PATIENCE: Duration = Duration::from_secs(60);

pub fn wait_until(what: &str, mut holds: impl FnMut() -> bool) {
    let started = Instant::now();
    while !holds() {
        assert!(started.elapsed() < PATIENCE, "waited in vain until {what}");
        std::thread::sleep(Duration::from_millis(25));
    }
}

/// The same cases on every run.
pub fn seeded(cases: u32) -> Config {
    let rng_seed = RngSeed::Fixed(555);
    Config { cases, rng_seed, failure_persistence: None, max_shrink_iters: 50, ..Config::default() }
}

/// The path that sends a query with `GET`.
pub fn query_path(query: &str) -> String {
    format!("/graphql?query={}", form_urlencoded::byte_serialize(query.as_bytes()).collect::<String>())
}

pub fn free_port() -> u16 {
    TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port()
}

pub fn project(path: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub fn read(path: &str) -> String {
    std::fs::read_to_string(project(path)).unwrap()
}

pub fn program(name: &str) -> PathBuf {
    let path = std::env::var("PATH").unwrap() + ":/usr/sbin";
    let found = std::env::split_paths(&path).map(|folder| folder.join(name)).find(|file| file.is_file());
    found.unwrap_or_else(|| panic!("`{name}` is not installed; tests/run installs it"))
}

/// The binary, unaffected by the developer's own settings.
pub fn t3gate() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_t3gate"));
    for (name, _) in std::env::vars().filter(|(name, _)| name.starts_with("T3GATE_")) {
        command.env_remove(name);
    }
    command
}

pub struct Finished {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

pub fn finish(command: &mut Command) -> Finished {
    let Output { status, stdout, stderr } = command.output().unwrap();
    let text = |bytes: Vec<u8>| String::from_utf8_lossy(&bytes).into_owned();
    Finished { code: status.code().unwrap(), stdout: text(stdout), stderr: text(stderr) }
}

/// The output of a command that must succeed.
#[track_caller]
pub fn succeed(command: &mut Command) -> String {
    let finished = finish(command);
    assert_eq!(finished.code, 0, "{}{}", finished.stdout, finished.stderr);
    finished.stdout
}

pub fn signal(name: &str, pid: u32) {
    succeed(Command::new("sh").args(["-c", &format!("kill -{name} {pid}")]));
}

#[track_caller]
pub fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "{part:?} is not in:\n{text}");
}

/// A profile of `<p uid=…>` elements to any depth. Each pair adds an attribute.
pub fn profile(options: &str, attributes: &[(&str, &str)]) -> String {
    let mut text = "rootTagName = menu\n10 = LEVEL\n10.tagName = p\n10.recursive = 1\n".to_owned();
    for (name, source) in [("uid", "field = uid")].iter().chain(attributes) {
        text += &format!("10.{name} = ATTRIBUTE\n10.{name}.name = {name}\n10.{name}.{source}\n");
    }
    format!("{text}{options}\n")
}

/// A profile that gives each page's title and real URL.
pub fn linked_profile() -> String {
    profile("linkStyle = site", &[("title", "field = title"), ("url", "link = 1")])
}

/// English, German that falls back to nothing, and Swiss German that falls back to both.
pub const THREE_LANGUAGES: &str = "rootPageId: 1
base: https://a.example/
languages:
  - { languageId: 0, title: English, base: /, locale: en_GB }
  - { languageId: 1, title: Deutsch, base: /de/, locale: de_DE }
  - { languageId: 2, title: Schweiz, base: /ch/, locale: de_CH, fallbacks: '1,0' }
";

/// The German translation of a page, with the uid 100 higher.
pub fn german(uid: i64, pid: i64) -> Row {
    page(100 + uid, pid).translating(uid, 1)
}
