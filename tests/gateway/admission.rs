//! No class of request can starve another, or keep much in memory.

use std::{io::Read, net::TcpStream};

use crate::support::*;

const PAGE: &str = "/graphql?query=%7Bpage(uid:1)%7Buid%7D%7D";

/// A client that reads no more than the status.
fn stalled(gateway: &Gateway, path: &str) -> (String, TcpStream) {
    let (mut stream, mut start) = (gateway.begin_get(path, ""), [0; 12]);
    stream.read_exact(&mut start).unwrap();
    (String::from_utf8_lossy(&start[9..]).into_owned(), stream)
}

#[test]
fn each_class_has_a_share_of_its_own() {
    let site = Site::new(&even_tree(&[2]));
    let gateway = site.serve(&["--max-waiting", "2", "--query-timeout", "60"]);
    let (lock, mut waiting) = (TableLock::take(&site), Vec::new());
    let token = format!("authorization: Bearer {TOKEN}\r\n");
    for (path, more) in [(PAGE, ""), (PAGE, &token), ("/xml/default?id=1", "")] {
        waiting.extend([(); 2].map(|()| gateway.begin_get(path, more)));
        wait_until("both are admitted", || gateway.metric("waiting_requests") == waiting.len() as u64);
        assert_has(&rest_of(gateway.begin_get(path, more)), "max-waiting");
    }
    assert_eq!((gateway.get("/forms/none").status, gateway.metric("turned_away_total")), (404, 3));
    drop(lock);
    waiting.into_iter().for_each(|stream| assert_has(&rest_of(stream), "200 OK"));
}

#[test]
fn work_counts_and_ends_after_its_client_has_left() {
    let site = Site::new(&even_tree(&[2]));
    let gateway = site.serve(&["--allow-page-writes", "--query-timeout", "60"]);
    let lock = TableLock::take(&site);
    let body = json!({ "query": "mutation { a: deletePage(uid: 2) { __typename } b: deletePage(uid: 3) { __typename } }" });
    let leaver = gateway.begin(&format!(
        "POST /graphql HTTP/1.1\r\nhost: x\r\nauthorization: Bearer {TOKEN}\r\ncontent-type: application/json\r\n\
         content-length: {}\r\n\r\n{body}",
        body.to_string().len()
    ));
    let waiting_for_the_lock =
        "SELECT COUNT(*) FROM information_schema.processlist WHERE db = DATABASE() AND state LIKE '%lock'";
    wait_until("it runs", || site.sql(waiting_for_the_lock) == "1");
    drop(leaver);
    wait_until("the client has left", || gateway.metric("open_connections") == 1);
    assert_eq!(gateway.metric("waiting_requests"), 1);
    drop(lock);
    wait_until("it has ended", || gateway.metric("waiting_requests") == 0);
    assert_eq!(site.sql("SELECT SUM(deleted) FROM pages"), "2");
}

#[test]
fn cancelled_operations_of_a_socket_take_nothing_from_the_menus() {
    let site = Site::new(&even_tree(&[2]));
    let gateway = site.serve(&["--max-waiting", "8", "--query-timeout", "60"]);
    let (lock, mut socket) = (TableLock::take(&site), Socket::greeted(&gateway));
    for id in (0..500).map(|id| id.to_string()) {
        socket.subscribe(&id, "{ page(uid: 1) { uid } }").send(json!({ "type": "complete", "id": id }));
    }
    socket.send(json!({ "type": "ping" }));
    while socket.next()["type"] != "pong" {}
    wait_until("only those that run are left", || gateway.metric("waiting_requests") <= 4);
    let menus = [(); 8].map(|()| gateway.begin_get("/xml/default?id=1", ""));
    drop(lock);
    menus.into_iter().for_each(|stream| assert_has(&rest_of(stream), "200 OK"));
}

#[test]
fn slow_readers_share_one_copy_and_fill_only_the_share_of_large_menus() {
    let site = Site::new(&even_tree(&[100]));
    let gateway = site.serve(&["--max-buffer-mib", "20"]);
    for (name, bytes) in [("large", 150_000), ("medium", 1000)] {
        gateway.create(
            name,
            &profile("", &[("title", "field = title"), ("a", &format!("value = {}", "x".repeat(bytes)))]),
        );
    }
    let size = gateway.xml("/xml/large").len() as u64;
    let mut readers: Vec<_> = (0..5).map(|_| stalled(&gateway, "/xml/large")).collect();
    assert_eq!(gateway.metric("buffered_bytes"), size);
    for title in ["Page a", "Page b"] {
        site.sql(&format!("UPDATE pages SET title = '{title}' WHERE uid = 2"));
        readers.push(stalled(&gateway, "/xml/large"));
    }
    assert_eq!(readers.iter().map(|(status, _)| &**status).collect::<Vec<_>>()[4..], ["200", "200", "503"]);
    assert_has(&gateway.get("/xml/large").text(), "max-buffer-mib");
    assert_has(&gateway.xml("/xml/medium"), "Page b");
    drop(readers);
    wait_until("all is given back", || gateway.metric("buffered_bytes") == 0);
}

#[test]
fn slow_senders_keep_out_only_large_bodies() {
    let site = Site::new(&even_tree(&[1]));
    let gateway = site.serve(&["--max-buffer-mib", "1"]);
    let head = "POST /graphql HTTP/1.1\r\nhost: x\r\ncontent-type: application/json\r\ncontent-length: 1000000\r\n\r\n";
    let _senders = [(); 2].map(|()| gateway.begin(&format!("{head}{}", " ".repeat(900_000))));
    wait_until("both have arrived", || gateway.metric("buffered_bytes") > 1_700_000);
    let status = |padding, token| {
        gateway.post(&json!({ "query": "{ __typename }".to_owned() + &" ".repeat(padding) }), token).status
    };
    assert_eq!([status(100_000, None), status(0, None), status(100_000, Some(TOKEN))], [503, 200, 200]);
}

#[test]
fn a_menu_that_outgrows_the_small_ones_is_read_once_from_then_on() {
    let site = Site::new(&even_tree(&[2]));
    let gateway = site.serve(&[]);
    let count = || gateway.attributes("/xml/default?id=1", "uid").len();
    assert_eq!(count(), 2);
    let reads = gateway.metric("menu_reads_total");
    site.insert_many(4..=6003, "2");
    assert_eq!((count(), gateway.metric("menu_reads_total")), (6002, reads + 2));
    assert_eq!((count(), gateway.metric("menu_reads_total")), (6002, reads + 3));
}
