//! One client sends an expensive request in a loop, while another requests small menus.

use std::{
    io::Read,
    sync::atomic::{AtomicBool, Ordering::Relaxed},
    time::{Duration, Instant},
};

use crate::{load::megabytes, requests::*, support::*};

const SECONDS: u64 = 10;
const MAX_MILLISECONDS: u128 = 250;
const MAX_MEGABYTES: f64 = 300.0;
const SITE: &str = "rootPageId: 1\nbase: https://a.example/\nbaseVariants:\n\
    - { base: 'https://b.example/', condition: 'applicationContext matches \"#^Development/\\\\w+#\"' }";

/// What is sent, by how many threads at once, and one round of it.
type Case = (&'static str, usize, fn(&Gateway, &AtomicBool));

fn repeat(gateway: &Gateway, request: &str, is_over: &AtomicBool) {
    while !is_over.load(Relaxed) {
        send(gateway, request);
    }
}

const CASES: &[Case] = &[
    ("A string of 1 MB that never ends", 2, |gateway, is_over| {
        repeat(gateway, &graphql(&format!("\"{}{}", "\\\"".repeat(2000), " ".repeat(1_000_000))), is_over);
    }),
    ("Subpages that are only counted", 2, |gateway, is_over| {
        let counts = numbered(30, |i| format!("a{i}: subpages(first: 0) {{ totalCount }}"));
        repeat(
            gateway,
            &graphql(&format!("{{ page(uid: 20000) {{ children {{ parent {{ {counts} }} }} }} }}")),
            is_over,
        );
    }),
    ("60 MB before the first part", 6, |gateway, is_over| {
        let requests = ["f", "none"].map(|form| multipart(form, &"x".repeat(60_000_000)));
        while !is_over.load(Relaxed) {
            for request in &requests {
                // The error response may be lost, since most of the request is still unsent.
                let mut stream = gateway.begin("");
                let _ = std::io::Write::write_all(&mut stream, request.as_bytes());
            }
        }
    }),
    ("Posts of 1 MB without a cookie", 2, |gateway, is_over| {
        repeat(gateway, &form_post(&format!("a={}", "x".repeat(1_000_000))), is_over);
    }),
    ("`subscribe` and `complete` in pairs", 1, |gateway, is_over| {
        let mut socket = Socket::greeted(gateway);
        for round in (0..).take_while(|_| !is_over.load(Relaxed)) {
            for id in (0..150).map(|number| format!("{round}-{number}")) {
                socket.subscribe(
                    &id,
                    "{ page(uid: 1) { children { children { title url parent { title } } } } }",
                );
                socket.send(json!({ "type": "complete", "id": id }));
            }
            socket.send(json!({ "type": "ping" }));
            while socket.next()["type"] != "pong" {}
        }
    }),
    ("A socket that watches 32 sitemaps", 1, |gateway, is_over| {
        let mut socket = Socket::greeted(gateway);
        for uid in 1..=32 {
            socket.subscribe(
                &uid.to_string(),
                &format!("subscription {{ menuChanged(profile: \"sitemap\", uid: {uid}) {{ etag }} }}"),
            );
        }
        wait_until("the time is up", || is_over.load(Relaxed));
    }),
    ("25 slow readers of a menu of 10 MB", 1, |gateway, is_over| {
        while !is_over.load(Relaxed) {
            let mut readers = Vec::new();
            while readers.len() < 25 && !is_over.load(Relaxed) {
                readers.push(gateway.begin(&get("/xml/wide?id=1", "")));
                readers.last().unwrap().read_exact(&mut [0]).unwrap();
            }
        }
    }),
    ("A sitemap with a regular expression in `baseVariants`", 2, |gateway, is_over| {
        repeat(gateway, &get("/xml/sitemap?id=1", ""), is_over);
    }),
];

/// Sends the cases one after another, each for an equal part of the time.
fn round_robin(gateway: &Gateway, is_over: &AtomicBool) {
    for (_, threads, abuse) in CASES.iter().cycle().take_while(|_| !is_over.load(Relaxed)) {
        let is_done = AtomicBool::new(false);
        std::thread::scope(|scope| {
            (0..*threads).for_each(|_| drop(scope.spawn(|| abuse(gateway, &is_done))));
            std::thread::sleep(Duration::from_secs(SECONDS) / (2 * CASES.len() as u32));
            is_done.store(true, Relaxed);
        });
    }
}

/// Whether the goals are met.
fn measure(site: &Site, name: &str, cases: &[Case], max_milliseconds: u128) -> bool {
    let gateway = site.serve(&["--form-rate-limit", "1000000"]);
    let is_over = AtomicBool::new(false);
    let mut times = Vec::new();
    let mut failures = 0;
    std::thread::scope(|scope| {
        for (_, threads, abuse) in cases {
            (0..*threads).for_each(|_| drop(scope.spawn(|| abuse(&gateway, &is_over))));
        }
        let started = Instant::now();
        while started.elapsed() < Duration::from_secs(SECONDS) {
            let asked = Instant::now();
            let path = format!("/xml/default?id={}", 2 + times.len() % 100);
            failures += usize::from(send(&gateway, &get(&path, "")) != 200);
            times.push(asked.elapsed());
            std::thread::sleep(Duration::from_millis(10));
        }
        is_over.store(true, Relaxed);
    });
    times.sort();
    let median = times[times.len() / 2].as_millis();
    let slowest = times[times.len() - 1].as_millis();
    let peak = megabytes(&gateway, "VmHWM");
    println!("| {name} | {} | {failures} | {median} | {slowest} | {peak:.0} |", times.len());
    failures == 0 && slowest <= max_milliseconds && peak < MAX_MEGABYTES
}

pub fn run() {
    let site = Site::new(&[even_tree(&[100, 100]), vec![page(20_000, 0)]].concat()).configured("a", SITE);
    site.insert_many(20_001..=21_000, "20000");
    let gateway = site.serve(&[]);
    gateway.create("wide", &profile("", &[("padding", &format!("value = {}", "x".repeat(1000)))]));
    add_form(&gateway);
    assert!(!gateway.log().contains("WARN"), "{}", gateway.log());
    drop(gateway);
    println!(
        "| Beside | Menus | Failed | Median ms | Slowest ms | Peak MB |\n| --- | ---: | ---: | ---: | ---: | ---: |"
    );
    let mut results: Vec<_> =
        CASES.chunks(1).map(|one| measure(&site, one[0].0, one, MAX_MILLISECONDS)).collect();
    results.push(measure(&site, "Each of these in turn", &[("", 1, round_robin)], MAX_MILLISECONDS));
    // With 17 senders on the same cores, the time is mostly the operating system's queue.
    results.push(measure(&site, "All of these at once", CASES, u128::MAX));
    assert!(results.iter().all(|is_met| *is_met), "a goal is missed");
}
