//! HTTP itself: framing, `Host`, and what a cache in front needs.

use std::io::Write;

use crate::support::*;

const LAST: &str = "GET /healthz HTTP/1.1\r\nhost: x\r\nconnection: close\r\n\r\n";

fn get(path: &str) -> String {
    format!("GET {path} HTTP/1.1\r\nhost: x\r\n\r\n")
}

#[test]
fn a_request_names_exactly_one_host() {
    let site = Site::new(&even_tree(&[1])).configured("a", "rootPageId: 1\nbase: /");
    let gateway = site.serve(&[]);
    let answer = |head: &str| rest_of(gateway.begin(&format!("GET {head}\r\nconnection: close\r\n\r\n")));
    for path in ["/xml/sitemap", "/graphql?query=%7B__typename%7D", "/forms/f", "/healthz"] {
        for hosts in ["", "\r\nhost: a\r\nhost: b", "\r\nhost: a\r\nhost: a"] {
            assert_has(&answer(&format!("{path} HTTP/1.1{hosts}")), "HTTP/1.1 400");
        }
    }
    assert_has(&answer("/xml/sitemap HTTP/1.1\r\nhost: ä"), "HTTP/1.1 400");
    assert_has(&answer("/xml/sitemap HTTP/1.0"), "http://localhost/p2");
    assert_has(
        &answer("http://named.example/xml/sitemap HTTP/1.1\r\nhost: other"),
        "http://named.example/p2",
    );
}

#[test]
fn an_answer_names_the_headers_that_it_depends_on() {
    let site = Site::new(&even_tree(&[1]));
    let gateway = site.serve(&["--cors-origin", "https://app.example"]);
    gateway.create("m", &profile("maxAge = 60", &[]));
    for path in ["/xml/m", "/xml/default", "/graphql?query=%7B__typename%7D"] {
        let reply = gateway.get(path);
        let vary = format!("{:?}", reply.headers.get_all("vary").iter().collect::<Vec<_>>());
        ["x-forwarded-proto", "accept-encoding", "origin"]
            .into_iter()
            .for_each(|name| assert_has(&vary, name));
    }
    let closed = gateway.get("/forms/f/submissions.csv");
    assert_eq!((closed.status, closed.header("www-authenticate")), (401, "Bearer realm=\"t3gate\""));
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
fn a_cached_answer_is_counted_has_its_own_id_and_ends_with_its_profile() {
    let site = Site::new(&even_tree(&[2]));
    let gateway = site.serve(&["--access-log"]);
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
fn a_cached_answer_ends_with_the_site_configuration() {
    let site = Site::new(&even_tree(&[1])).configured("a", "rootPageId: 1\nbase: https://0.example/");
    let gateway = site.serve(&[]);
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
fn without_a_cache_every_request_reads() {
    let site = Site::new(&even_tree(&[1]));
    let gateway = site.serve(&["--cache-mib", "0"]);
    gateway.create("m", &profile("maxAge = 3600", &[]));
    (0..5).for_each(|_| assert_eq!(gateway.outline("/xml/m"), "2"));
    assert_eq!((gateway.metric("menu_reads_total"), gateway.metric("cache_hits_total")), (5, 0));
}
