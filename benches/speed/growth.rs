//! Doubles each input that an anonymous client controls. Time and memory may only double too.

use std::time::{Duration, Instant};

use crate::{
    load::{megabytes, processor_seconds},
    requests::*,
    support::*,
};

const DOUBLINGS: u32 = 3;
/// Per doubling. Quadratic work would give 4.
const MAX_GROWTH: f64 = 2.4;
/// Less than this is the allocator's noise.
const LEAST_MEGABYTES: f64 = 8.0;

/// What grows, its largest size, and the request for a size.
type Case = (&'static str, usize, fn(usize) -> String);

fn on_page(selection: &str) -> String {
    graphql(&format!("{{ page(uid: 1) {{ {selection} }} }}"))
}

fn part(name: &str, content: &str) -> String {
    format!("--b\r\nContent-Disposition: form-data; name={name}\r\n\r\n{content}\r\n")
}

const CASES: &[Case] = &[
    ("XML: parameters that a condition reads", 560, |n| {
        get(&format!("/xml/c?{}", numbered(n, |i| format!("a[{i}]&"))), "")
    }),
    ("XML: tags in If-None-Match", 12_000, |n| {
        get("/xml/c", &format!("if-none-match: {}\r\n", "\"a\",".repeat(n)))
    }),
    ("XML: codings in Accept-Encoding", 8000, |n| {
        get("/xml/default?id=1", &format!("accept-encoding: {}\r\n", "a;q=1,".repeat(n)))
    }),
    ("XML: a profile's name", 20_000, |n| get(&format!("/xml/{}", "%41".repeat(n)), "")),
    ("GraphQL: a string that never ends", 240_000, |n| graphql(&format!("\"{}", "\\\"".repeat(n)))),
    ("GraphQL: a block string that never ends", 120_000, |n| {
        graphql(&format!("\"\"\"{}", "\\\"\"\"".repeat(n)))
    }),
    ("GraphQL: lines of a block string", 240_000, |n| {
        graphql(&format!("{{ a(b: \"\"\"{}\"\"\") }}", "\n a".repeat(n)))
    }),
    ("GraphQL: comments", 56_000, |n| on_page(&("#\n".repeat(n / 2) + "uid"))),
    ("GraphQL: syntax errors", 14_000, |n| graphql(&"} ".repeat(n))),
    ("GraphQL: unknown fields", 1900, |n| on_page(&numbered(n, |i| format!("a{i} ")))),
    ("GraphQL: fields of one name", 900, |n| on_page(&"parent { uid } ".repeat(n))),
    ("GraphQL: fields that conflict", 1900, |n| on_page(&numbered(n, |i| format!("field(name: \"{i}\") ")))),
    ("GraphQL: fragments", 900, |n| {
        let spreads = numbered(n, |i| format!("...f{i} "));
        graphql(&format!(
            "{{ {spreads} }} {}",
            numbered(n, |i| format!("fragment f{i} on Query {{ __typename }}"))
        ))
    }),
    ("GraphQL: operations", 1900, |n| graphql(&numbered(n, |i| format!("query q{i} {{ __typename }}")))),
    ("GraphQL: variables", 1200, |n| {
        let uses = numbered(n, |i| format!("__typename @skip(if: $v{i}) "));
        graphql(&format!("query({}) {{ {uses} }}", numbered(n, |i| format!("$v{i}: Boolean! "))))
    }),
    ("GraphQL: arguments", 4800, |n| {
        graphql(&format!("{{ page({}) {{ uid }} }}", numbered(n, |i| format!("a{i}: 1 "))))
    }),
    ("GraphQL: directives", 7000, |n| graphql(&format!("{{ __typename {} }}", "@skip ".repeat(n)))),
    ("GraphQL: JSON values", 96_000, |n| {
        let body = json!({ "query": "{ __typename }", "variables": { "v": vec![0; n] } });
        post("/graphql", "application/json", &body.to_string())
    }),
    ("GraphQL: parameters of a GET", 8000, |n| {
        get(&format!("/graphql?{}", numbered(n, |i| format!("a{i}=&"))), "")
    }),
    ("GraphQL: pages that are only counted", 160, |n| {
        on_page(&format!(
            "children {{ parent {{ {} }} }}",
            numbered(n, |i| format!("a{i}: subpages(first: 0) {{ totalCount }}"))
        ))
    }),
    ("GraphQL: pages in the response", 48, |n| {
        on_page(&numbered(n, |i| format!("a{i}: children {{ title url }}")))
    }),
    ("GraphQL: fields that fail", 192, |n| {
        on_page(&format!("children {{ {} }}", numbered(n, |i| format!("a{i}: endTime "))))
    }),
    ("GraphQL: searches", 192, |n| {
        graphql(&format!(
            "{{ {} }}",
            numbered(n, |i| format!("a{i}: pages(search: \"x{i}\") {{ nodes {{ uid }} }}"))
        ))
    }),
    ("GraphQL: a URL to look up", 4000, |n| {
        graphql(&format!("{{ pageByUrl(url: \"{}\") {{ uid }} }}", "/a".repeat(n / 2)))
    }),
    ("Forms: an answer", 1_000_000, |n| form_post(&format!("a={}", "<".repeat(n)))),
    ("Forms: ticked boxes", 9600, |n| form_post(&numbered(n, |i| format!("c={i}&")))),
    ("Forms: rows as JSON", 3200, |n| {
        post("/forms/f", "application/json", &format!("{{\"c\": [{}{{}}]}}", "{\"a\": 1},".repeat(n)))
    }),
    ("Forms: languages", 8000, |n| get("/forms/f", &format!("accept-language: {}\r\n", "a;q=1,".repeat(n)))),
    ("Forms: parts", 9600, |n| multipart("f", &(part("c", "x").repeat(n) + "--b--"))),
    ("Forms: a file of near boundaries", 1_600_000, |n| {
        multipart("f", &(part("u; filename=a", &"\r\n--a".repeat(n)) + "--b--"))
    }),
    ("Forms: bytes before the first part", 8_000_000, |n| multipart("f", &"x".repeat(n))),
    ("Forms: cookies", 1600, |n| {
        get("/forms/f", &format!("cookie: {}\r\n", "t3gate-form-f=AAAAAAAAAAAAAAAAAAAAAA; ".repeat(n)))
    }),
];

/// Milliseconds of CPU time for one request, and the MB that the first one adds to the peak.
fn cost(site: &Site, warm_up: &str, request: &str) -> (f64, f64) {
    // A kept response would hide the work.
    let gateway = site.serve(&["--form-rate-limit", "1000000", "--cache-mib", "0"]);
    send(&gateway, warm_up);
    let before = megabytes(&gateway, "VmHWM");
    assert!(send(&gateway, request) < 500);
    let memory = megabytes(&gateway, "VmHWM") - before;
    let started = Instant::now();
    let seconds = processor_seconds(gateway.process.id());
    let mut count = 0.0;
    while started.elapsed() < Duration::from_millis(1500)
        || processor_seconds(gateway.process.id()) - seconds < 0.2
    {
        send(&gateway, request);
        count += 1.0;
    }
    ((processor_seconds(gateway.process.id()) - seconds) * 1000.0 / count, memory.max(LEAST_MEGABYTES))
}

pub fn run() {
    let site = Site::new(&even_tree(&[1000])).configured("a", "rootPageId: 1\nbase: /");
    let gateway = site.serve(&[]);
    gateway.create(
        "c",
        &profile("startPID = 2\n[traverse(request.getQueryParams(), 'a/1') == 1]\nindent = 1\n[end]", &[]),
    );
    add_form(&gateway);
    drop(gateway);
    println!("| Input | Size | ms | Growth | MB | Growth |\n| --- | ---: | ---: | ---: | ---: | ---: |");
    let mut too_steep: Vec<&str> = Vec::new();
    for (name, size, request) in CASES {
        let [small, large] = [size >> DOUBLINGS, *size].map(|size| cost(&site, &request(1), &request(size)));
        let [time, memory] =
            [large.0 / small.0, large.1 / small.1].map(|all| all.powf(1.0 / f64::from(DOUBLINGS)));
        println!("| {name} | {size} | {:.1} | {time:.2} | {:.0} | {memory:.2} |", large.0, large.1);
        too_steep.extend((time.max(memory) > MAX_GROWTH).then_some(*name));
    }
    assert!(too_steep.is_empty(), "these more than double: {too_steep:?}");
}
