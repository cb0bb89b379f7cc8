//! The database dies, hangs or is locked; clients dawdle; the gateway is stopped.

use std::{
    io::{Read, Write},
    net::TcpStream,
};

use crate::support::*;

const PATH: &str = "/xml/default?id=1";

/// Values of `Connection`.
const WAYS: [&str; 2] = ["keep-alive", "close"];

fn begin_get(gateway: &Gateway, path: &str, connection: &str) -> TcpStream {
    gateway.begin(&format!("GET {path} HTTP/1.1\r\nhost: x\r\nconnection: {connection}\r\n\r\n"))
}

#[test]
fn every_outage_is_a_503_and_ends_without_a_restart() {
    let site = Site::on(Some(Server::own(&[])), 13, &even_tree(&[2]));
    let flags = ["--query-timeout", "2", "--connect-timeout", "1", "--store-url", &site.url("writer")];
    let (server, early) = (site.server(), site.serve(&flags));
    let assert_away = |gateway: &Gateway| {
        for reply in [
            gateway.get(PATH),
            gateway.get("/readyz"),
            gateway.post(&json!({ "query": "{ page(uid: 1) { uid } }" }), None),
        ] {
            assert_eq!((reply.status, reply.header("retry-after")), (503, "2"));
            assert!(
                reply.text().contains("UNAVAILABLE") && !reply.text().contains("127.0.0.1"),
                "{}",
                reply.text()
            );
        }
        assert_eq!(gateway.get("/healthz").status, 200);
        assert!(gateway.log().contains(&site.name) && !gateway.log().contains("s3cr"));
    };
    for _ in 0..3 {
        assert_eq!(early.outline(PATH), "2 3");
        server.disconnect("reader");
    }
    server.signal("STOP");
    assert_away(&early);
    server.kill();
    let late = site.serve(&flags);
    [&early, &late].into_iter().for_each(assert_away);
    server.start();
    for gateway in [&early, &late] {
        wait_until("it recovers", || gateway.get("/readyz").status == 200);
        assert_eq!(gateway.outline(PATH), "2 3");
    }
}

#[test]
fn waiting_requests_share_a_read_up_to_their_bound_and_a_leaver_cancels_nothing() {
    let site = Site::new(&even_tree(&[2]));
    for way in WAYS {
        let gateway = site.serve(&["--max-waiting", "6", "--pool-size", "2", "--query-timeout", "60"]);
        gateway.get_with(PATH, &[("host", "x")]);
        let reads = gateway.metric("menu_reads_total");
        let lock = TableLock::take(&site);
        let leaver = begin_get(&gateway, PATH, way);
        wait_until("the first read runs", || gateway.metric("menu_reads_total") == reads + 1);
        let mut stayers = vec![begin_get(&gateway, PATH, "close")];
        wait_until("the pool is full", || gateway.metric("menu_reads_total") == reads + 2);
        stayers.extend([(); 4].map(|()| begin_get(&gateway, PATH, "close")));
        wait_until("all wait", || gateway.metric("waiting_requests") == 6);
        let refused = gateway.get(PATH);
        assert_eq!((refused.status, refused.text().contains("max-waiting")), (503, true));
        drop(leaver);
        wait_until("the first has left", || gateway.metric("open_connections") == 6);
        assert_eq!(gateway.metric("waiting_requests"), 6, "its read still counts");
        drop(lock);
        stayers.into_iter().for_each(|stream| assert_has(&rest_of(stream), "uid=\"3\""));
        assert_eq!(gateway.metric("menu_reads_total"), reads + 3);
    }
}

#[test]
fn different_menus_never_take_more_than_the_pool() {
    let site = Site::new(&even_tree(&[20]));
    let gateway = site.serve(&["--pool-size", "3", "--query-timeout", "60"]);
    let lock = TableLock::take(&site);
    // Each language needs other rows, and so a read of its own.
    let streams: Vec<_> =
        (1..=20).map(|id| begin_get(&gateway, &format!("/xml/default?id=1&L={id}"), "close")).collect();
    let connections = || {
        site.sql(
            "SELECT COUNT(*) FROM information_schema.processlist WHERE user = 'reader' AND db = DATABASE()",
        )
    };
    wait_until("all wait on a full pool", || {
        gateway.metric("waiting_requests") == 20 && connections() == "3"
    });
    drop(lock);
    streams.into_iter().for_each(|stream| assert_has(&rest_of(stream), "200 OK"));
    assert_eq!(connections(), "3");
}

#[test]
fn slow_clients_are_let_go() {
    let site = Site::new(&even_tree(&[200]));
    let gateway = site.serve(&["--client-timeout", "1"]);
    gateway.create("large", &profile("", &[("padding", &format!("value = {}", "x".repeat(150_000)))]));
    let silent = gateway.begin("GET / HT");
    let dawdling = gateway.begin(
        "POST /graphql HTTP/1.1\r\nhost: x\r\ncontent-type: application/json\r\ncontent-length: 9\r\n\r\n{",
    );
    let deaf = WAYS.map(|way| begin_get(&gateway, "/xml/large", way));
    let (mute, satisfied) = (gateway.begin(""), begin_get(&gateway, PATH, "keep-alive"));
    assert_eq!(rest_of(mute), "");
    assert_has(&rest_of(satisfied), "</menu>");
    assert!(!rest_of(silent).contains("200"));
    assert_has(&rest_of(dawdling), "408");
    wait_until("only this connection is open", || gateway.metric("open_connections") == 1);
    assert!(!deaf.map(rest_of).concat().contains("</menu>"));
}

#[test]
fn connections_past_the_bound_get_a_503() {
    let site = Site::new(&even_tree(&[1]));
    let gateway = site.serve(&["--max-connections", "2"]);
    let held = [(); 2].map(|()| gateway.begin(""));
    let refused = gateway.get(PATH);
    assert_eq!((refused.status, refused.text().ends_with("</error>")), (503, true));
    drop(held);
    wait_until("there is room again", || {
        Gateway::fetch("GET", &gateway.url(PATH), &[], b"").is_ok_and(|reply| reply.status == 200)
    });
}

#[test]
fn sigterm_finishes_running_requests_and_exits_0() {
    let site = Site::new(&even_tree(&[2]));
    let mut gateway = site.serve(&["--query-timeout", "60"]);
    let lock = TableLock::take(&site);
    let (running, _idle) = (WAYS.map(|way| begin_get(&gateway, PATH, way)), gateway.begin(""));
    wait_until("both wait", || gateway.metric("waiting_requests") == 2);
    signal("TERM", gateway.process.id());
    wait_until("the port is closed", || TcpStream::connect(&gateway.address).is_err());
    drop(lock);
    for answer in running.map(rest_of) {
        assert!(answer.contains("connection: close") && answer.contains("</menu>"), "{answer}");
    }
    assert_eq!(gateway.process.wait().unwrap().code(), Some(0));
    assert!(!gateway.log().contains("still open"));
}

#[test]
fn sigterm_cuts_no_answer_short_that_has_a_request_waiting_behind_it() {
    let site = Site::new(&even_tree(&[50]));
    let gateway = site.serve(&["--query-timeout", "60"]);
    gateway.create("large", &profile("", &[("padding", &format!("value = {}", "x".repeat(150_000)))]));
    let lock = TableLock::take(&site);
    let mut stream = begin_get(&gateway, "/xml/large", "keep-alive");
    wait_until("it waits", || gateway.metric("waiting_requests") == 1);
    stream.write_all(b"GET /xml/large HTTP/1.1\r\nhost: x\r\n\r\n").unwrap();
    signal("TERM", gateway.process.id());
    wait_until("the port is closed", || TcpStream::connect(&gateway.address).is_err());
    drop(lock);
    let mut answer = String::new();
    stream.read_to_string(&mut answer).unwrap();
    assert!(answer.trim_end().ends_with("</menu>"));
}

#[test]
fn a_kill_loses_no_confirmed_profile() {
    let site = Site::new(&even_tree(&[1]));
    for round in 0..3 {
        let gateway = site.serve(&[]);
        (0..5).for_each(|n| gateway.create(&format!("p{round}-{n}"), &profile("", &[])));
    }
    assert_eq!(site.serve(&[]).admin("{ profiles { name } }").as_array().unwrap().len(), 3 + 15);
}
