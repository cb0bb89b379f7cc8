//! A plain request for a menu is answered without hyper, and gets the same answer.

use std::{io::Write, net::Shutdown};

use proptest::{collection::vec, prelude::*, sample::select, test_runner::TestRunner};

use crate::support::*;

/// After this, hyper serves the connection.
const TO_HYPER: &str = "GET /healthz HTTP/1.1\r\nhost: x\r\n\r\n";
const LAST: &str = "GET /healthz HTTP/1.1\r\nhost: x\r\nconnection: close\r\n\r\n";

fn get(path: &str) -> String {
    format!("GET {path} HTTP/1.1\r\nhost: x\r\n\r\n")
}

/// With one thread, each request meets what the last one left for replays.
fn serve_on_one_thread(site: &Site, flags: &[&str]) -> Gateway {
    let mut command = site.command(&[&["serve"], flags].concat());
    command.env("TOKIO_WORKER_THREADS", "1");
    Gateway::start(command)
}

/// The lines of each answer, sorted, and without the values that the clock or chance decide.
fn answers(gateway: &Gateway, requests: &str) -> Vec<Vec<String>> {
    let steady = |line: &str| {
        let starts = ["date: ", "x-request-id: ", "cache-control: public, max-age="];
        let start = starts.into_iter().find(|start| line.starts_with(start) && !line.ends_with("given"));
        start.unwrap_or(line).to_owned()
    };
    let sorted = |answer: &str| {
        let mut lines: Vec<_> = answer.split("\r\n").map(steady).collect();
        lines.sort();
        lines
    };
    rest_of(gateway.begin(&format!("{requests}{LAST}"))).split("HTTP/1.").skip(1).map(sorted).collect()
}

#[test]
fn any_requests_get_the_answers_that_hyper_gives() {
    let site = Site::new(&even_tree(&[5, 100])).configured("a", "rootPageId: 1\nbase: /");
    let gateway = serve_on_one_thread(&site, &["--cors-origin", "https://a.example"]);
    let headers = "config.additionalHeaders = X-Own: 1 | X-Request-Id: own | Date: given";
    gateway.create("small", &profile(&format!("maxAge = 3600\n10.recursive = 0\n{headers}"), &[]));
    gateway.create("gone", &profile("maxAge = 3600\nconfig.additionalHeaders = HTTP/1.1 410 Gone", &[]));
    gateway.create("map", "special = sitemap\nmaxAge = 3600");
    assert!(gateway.xml("/xml/map").len() > 16 << 10);
    let known = format!("If-None-Match: {}", gateway.get("/xml/small").header("etag"));
    let long = format!("Cookie: {}", "x".repeat(5000));
    let many = ["X-Many: 1"; 40].join("\r\n");

    let usual_url = select(&["/xml/small", "/xml/map", "/xml/gone", "/xml/small?id=2", "/?type=555&id=2"]);
    let odd_url = select(&[
        "/xml/none",
        "/xml/a/b",
        "/xml/small#a",
        "//",
        "/?id=ä",
        "/?id=\"",
        "/xml/<",
        "*",
        "http://y/xml/small",
    ]);
    let usual_header = select(vec![
        "Accept-Encoding: gzip",
        "accept-encoding: gzip;q=0",
        "X-Forwarded-Proto: https",
        "Origin: https://a.example",
        "Origin: https://b.example",
        "X-Request-Id: given",
        "Connection: Keep-Alive",
        known.leak(),
    ]);
    let odd_header = select(vec![
        "Host: twice",
        "Connection: close",
        "Connection: keep-alive, close",
        "Content-Length: 0",
        "Upgrade: h2c",
        "Expect: 100-continue",
        "X-Request-Id: not given?",
        "X-Empty:",
        "X-Space : 1",
        " folded",
        "X-Bytes: ä\t",
        "X-Control: \x01",
        long.leak(),
        many.leak(),
    ]);
    let request = (
        prop_oneof![12 => Just("GET"), 1 => select(&["HEAD", "POST", "get", "\r\nGET"])],
        prop_oneof![6 => usual_url, 1 => odd_url],
        prop_oneof![20 => Just("1.1"), 1 => select(&["1.0", "1.2"])],
        prop_oneof![6 => select(&["Host: a", "HOST: b"]), 1 => select(&["Host: a b", "X-No-Host: 1"])],
        vec(prop_oneof![8 => usual_header, 1 => odd_header], 0..3),
    )
        .prop_map(|(method, url, version, host, headers)| {
            format!(
                "{method} {url} HTTP/{version}\r\n{}\r\n\r\n",
                [vec![host], headers].concat().join("\r\n")
            )
        });
    let check = |request: String| {
        let twice = request.repeat(2);
        let by_hyper = answers(&gateway, &format!("{TO_HYPER}{twice}"));
        prop_assert!(by_hyper.len() > 1);
        prop_assert_eq!(&answers(&gateway, &twice), &by_hyper[1..]);
        Ok(())
    };
    TestRunner::new(seeded(600)).run(&request, check).unwrap();
}

#[test]
fn the_body_of_a_get_is_never_taken_for_a_request() {
    let site = Site::new(&even_tree(&[1]));
    let gateway = site.serve(&[]);
    let inner = get("/xml/none");
    for framing in [
        format!("Content-Length: {}\r\n\r\n{inner}", inner.len()),
        format!("Transfer-Encoding: chunked\r\n\r\n{:x}\r\n{inner}\r\n0\r\n\r\n", inner.len()),
    ] {
        let all = rest_of(gateway.begin(&format!("GET /xml/default HTTP/1.1\r\nhost: x\r\n{framing}{LAST}")));
        assert!(all.starts_with("HTTP/1.1 200") && !all.contains("HTTP/1.1 4"), "{all}");
    }
}

#[test]
fn a_request_may_be_cut_anywhere() {
    let site = Site::new(&even_tree(&[1]));
    let gateway = site.serve(&[]);
    let request = get("/xml/default");
    for cut in 0..request.len() {
        // The first answer shows that the part behind its request has been read.
        let mut stream = gateway.begin(&format!("{request}{}", &request[..cut]));
        stream.peek(&mut [0]).unwrap();
        stream.write_all(format!("{}{LAST}", &request[cut..]).as_bytes()).unwrap();
        assert_eq!(rest_of(stream).matches("uid=\"2\"").count(), 2, "cut at {cut}");
    }
}

#[test]
fn requests_sent_ahead_of_a_half_close_are_answered() {
    let site = Site::new(&even_tree(&[1]));
    let gateway = site.serve(&[]);
    let stream = gateway.begin(&get("/xml/default").repeat(3));
    stream.shutdown(Shutdown::Write).unwrap();
    // While the last one is read, the half-close may be taken for a client that has left.
    assert!(rest_of(stream).matches("uid=\"2\"").count() >= 2);
}

#[test]
fn a_replay_is_counted_has_its_own_id_and_ends_with_its_profile() {
    let site = Site::new(&even_tree(&[2]));
    let gateway = serve_on_one_thread(&site, &["--access-log"]);
    gateway.create("m", &profile("maxAge = 3600", &[]));
    let mut ids = [(); 5].map(|()| gateway.get("/xml/m").header("x-request-id").to_owned()).to_vec();
    ids.dedup();
    assert_eq!(ids.iter().filter(|id| gateway.log().contains(*id)).count(), 5);
    assert_eq!(gateway.metric("cache_hits_total"), 4);
    assert_eq!(gateway.metric("http_requests_total{route=\"xml\",status=\"200\"}"), 5);
    for (excluded, left) in [(2, "3"), (3, "2")].repeat(3) {
        let text = json!(profile(&format!("maxAge = 3600\nexcludeUidList = {excluded}"), &[]));
        assert_eq!(gateway.mutate(&format!("updateProfile(input: {{name: \"m\", typoscript: {text}}})")), "");
        assert_eq!(gateway.outline("/xml/m"), left);
    }
}

#[test]
fn a_replay_ends_with_the_site_configuration() {
    let site = Site::new(&even_tree(&[1])).configured("a", "rootPageId: 1\nbase: https://0.example/");
    let gateway = serve_on_one_thread(&site, &[]);
    gateway.create("m", &format!("{}maxAge = 3600", linked_profile()));
    for base in (1..4).map(|number| format!("https://{number}.example/")) {
        site.write("sites/a/config.yaml", format!("rootPageId: 1\nbase: {base}"));
        let url = format!("{base}p2");
        wait_until("the edit is in force", || {
            gateway.xml("/xml/m");
            gateway.public("{ page(uid: 2) { url } }")["url"] == url
        });
        assert_eq!(gateway.attributes("/xml/m", "url"), [url]);
    }
}

#[test]
fn without_a_cache_nothing_is_replayed() {
    let site = Site::new(&even_tree(&[1]));
    let gateway = serve_on_one_thread(&site, &["--cache-mib", "0"]);
    gateway.create("m", &profile("maxAge = 3600", &[]));
    assert_eq!(answers(&gateway, &get("/xml/m").repeat(5)).len(), 6);
    assert_eq!((gateway.metric("menu_reads_total"), gateway.metric("cache_hits_total")), (5, 0));
}
