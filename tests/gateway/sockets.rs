//! The WebSocket protocols, message by message.

use std::io::Write;

use crate::support::*;

const WATCH: &str = "subscription { menuChanged(profile: \"default\", uid: 1) { errorCode url } }";

#[test]
fn each_breach_of_the_protocol_has_its_close_code() {
    let site = Site::new(&even_tree(&[1]));
    let gateway = site.serve(&["--max-body-kib", "1"]);
    assert_eq!(Socket::open(&gateway, "graphql-transport-ws").subscribe("1", WATCH).next(), 4401);
    for (message, code) in [
        (json!({ "type": "connection_init" }), 4429),
        (json!({ "type": "unknown" }), 4400),
        (json!({ "type": "subscribe", "payload": {} }), 4400),
        (json!("no message"), 4400),
        (json!({ "type": "subscribe", "id": "1", "payload": { "query": WATCH } }), 4409),
        (json!({ "type": "ping", "payload": { "padding": "x".repeat(1024) } }), 1009),
    ] {
        let mut socket = Socket::greeted(&gateway);
        assert_eq!(socket.subscribe("1", WATCH).next()["type"], "next");
        assert_eq!(socket.send(message).next(), code);
    }
    let mut socket = Socket::greeted(&gateway);
    signal("TERM", gateway.process.id());
    assert_eq!(socket.next(), 1001);
}

#[test]
fn a_refusal_is_one_error_message_and_frees_its_id() {
    let site = Site::new(&even_tree(&[1]));
    let gateway = site.serve(&[]);
    let mut socket = Socket::greeted(&gateway);
    let refusal = socket.subscribe("1", "{ nothing }").next();
    assert_eq!(
        (&refusal["type"], &refusal["payload"][0]["extensions"]["code"]),
        (&json!("error"), &json!("BAD_REQUEST"))
    );
    let query =
        "query($l: Int, $s: Boolean = true) { page(uid: 1, language: $l) { uid title @skip(if: $s) } }";
    assert_eq!(socket.subscribe("1", query).next()["payload"], json!({ "data": { "page": { "uid": 1 } } }));
    assert_eq!(socket.next(), json!({ "type": "complete", "id": "1" }));
    // No `complete` answers the client's own, since it could be taken for the end of the next operation.
    socket.subscribe("1", WATCH).next();
    socket.send(json!({ "type": "complete", "id": "1" }));
    let event = socket.subscribe("1", WATCH).next()["payload"]["data"].to_string();
    assert_eq!(event, r#"{"menuChanged":{"errorCode":null,"url":"/xml/default?id=1"}}"#);
}

#[test]
fn a_quiet_socket_is_pinged_and_one_that_never_answers_is_let_go() {
    let site = Site::new(&even_tree(&[1]));
    let gateway = site.serve(&["--client-timeout", "2", "--watch-interval", "0.05"]);
    let (mut alive, mut gone) = (Socket::greeted(&gateway), Socket::greeted(&gateway));
    gone.subscribe("1", WATCH).next();
    while gateway.metric("watched_menus") > 0 {
        assert_eq!(alive.next(), json!({ "type": "ping" }));
    }
    assert_eq!(alive.next(), json!({ "type": "ping" }));
}

#[test]
fn the_older_protocol_keeps_its_own_messages() {
    let site = Site::new(&even_tree(&[1]));
    let gateway = site.serve(&[]);
    let mut socket = Socket::open(&gateway, "graphql-ws");
    let greeting =
        json!({ "type": "connection_init", "payload": { "authorization": format!("Bearer {TOKEN}") } });
    assert_eq!(socket.send(greeting).next()["type"], "connection_ack");
    let start = |query| json!({ "type": "start", "id": "1", "payload": { "query": query } });
    let answer = socket.send(start("{ profile(name: \"default\") { name } }")).next();
    assert_eq!(
        (&answer["type"], &answer["payload"]["data"]["profile"]["name"]),
        (&json!("data"), &json!("default"))
    );
    assert_eq!(socket.next()["type"], "complete");
    assert_eq!(socket.send(start(WATCH)).next()["type"], "data");
    assert_eq!(socket.send(json!({ "type": "stop", "id": "1" })).next()["type"], "complete");
}

#[test]
fn unfinished_messages_count_against_the_sockets_share() {
    let site = Site::new(&even_tree(&[1]));
    let gateway = site.serve(&["--max-buffer-mib", "1"]);
    let frame = [&[0x81, 0xff][..], &1_000_000_u64.to_be_bytes(), &[0; 4], &vec![b' '; 900_000]].concat();
    let _hoarders = [800_000, 1_700_000].map(|held| {
        let mut socket = Socket::greeted(&gateway);
        socket.stream().write_all(&frame).unwrap();
        wait_until("it has arrived", || gateway.metric("buffered_bytes") > held);
        socket
    });
    let mut third = Socket::greeted(&gateway);
    assert_eq!(third.subscribe("1", "{ __typename }").next()["type"], "next");
    assert_eq!(third.next()["type"], "complete");
    third.stream().write_all(&frame[..36_000]).unwrap();
    assert_eq!(third.next(), 1013);
}

#[test]
fn large_idle_buffers_keep_no_subscription_out_and_are_let_go() {
    let site = Site::new(&even_tree(&[1]));
    let gateway = site.serve(&["--max-buffer-mib", "1", "--client-timeout", "4"]);
    let mut hoarders = [(); 2].map(|()| Socket::greeted(&gateway));
    for socket in &mut hoarders {
        socket.send(json!({ "type": "pong", "payload": { "padding": " ".repeat(900_000) } }));
        assert!(socket.send(json!({ "type": "ping" })).next()["type"].is_string());
    }
    assert_eq!(Socket::greeted(&gateway).subscribe("1", WATCH).next()["type"], "next");
    let mut is_closed = |index: usize| hoarders[index].next() == 1013;
    wait_until("one is closed", || is_closed(0) || is_closed(1));
}

#[test]
fn a_new_watcher_starts_from_the_present_and_namesakes_are_one_field() {
    let site = Site::new(&even_tree(&[1]));
    let gateway = site.serve(&["--watch-interval", "3600"]);
    let state = |socket: &mut Socket| socket.next()["payload"]["data"]["menuChanged"]["errorCode"].clone();
    let mut first = Socket::greeted(&gateway);
    assert_eq!(state(first.subscribe("1", WATCH)), Value::Null);
    site.sql("UPDATE pages SET hidden = 1");
    let field = "menuChanged(profile: \"default\", uid: 1)";
    let twice = format!("subscription {{ {field} {{ url }} {field} {{ errorCode }} }}");
    assert_eq!(state(Socket::greeted(&gateway).subscribe("1", &twice)), "PAGE_NOT_FOUND");
    assert_eq!(state(&mut first), "PAGE_NOT_FOUND");
    assert_eq!(
        first.subscribe("2", &twice.replacen(field, &format!("a: {field}"), 1)).next()["type"],
        "error"
    );
}
