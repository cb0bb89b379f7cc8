//! Different requests share one read, and none of them suffers from another.

use crate::support::*;

const TWO_CONNECTIONS: &[&str] = &["--pool-size", "2", "--connect-timeout", "60", "--query-timeout", "60"];

/// The responses to requests that all wait behind the first two, which fill a pool of two.
fn together(site: &Site, gateway: &Gateway, paths: &[String]) -> Vec<String> {
    let lock = TableLock::take(site);
    let reads = gateway.metric("menu_reads_total");
    let mut streams = Vec::new();
    for (count, path) in (1..).zip(paths) {
        streams.push(gateway.begin_get(path, ""));
        wait_until("the first two read", || gateway.metric("menu_reads_total") >= reads + count.min(2));
    }
    wait_until("all wait", || gateway.metric("waiting_requests") == paths.len() as u64);
    drop(lock);
    streams.into_iter().map(rest_of).collect()
}

fn menus_of(uids: impl IntoIterator<Item = i64>) -> Vec<String> {
    uids.into_iter().map(|uid| format!("/xml/default?id={uid}")).collect()
}

#[test]
fn different_menus_share_a_read_and_each_gets_its_own_pages() {
    let site = Site::new(&even_tree(&[20, 1]));
    let gateway = site.serve(TWO_CONNECTIONS);
    let paths = menus_of(2..22);
    paths.iter().for_each(|path| drop(gateway.xml(path)));
    site.sql("UPDATE pages SET title = 'Changed' WHERE uid % 2 = 0");
    let reads = gateway.metric("menu_reads_total");
    for (child, response) in (22..).zip(together(&site, &gateway, &paths)) {
        assert_eq!(outline(response.split_once("\r\n\r\n").unwrap().1), child.to_string());
        assert_eq!(response.contains("Changed"), child % 2 == 0);
    }
    assert_eq!(gateway.metric("menu_reads_total") - reads, 3);
}

#[test]
fn a_menu_that_has_outgrown_its_limit_or_lost_its_page_fails_alone() {
    let site = Site::new(&even_tree(&[5, 1]));
    let gateway = site.serve(&[TWO_CONNECTIONS, &["--max-pages", "100"]].concat());
    let paths = menus_of([2, 2, 2, 3, 4, 5, 6]);
    paths.iter().for_each(|path| drop(gateway.xml(path)));
    site.sql("DELETE FROM pages WHERE uid = 5");
    // The first fits into a shared read, and the second does not.
    for (uids, pid) in [(100..=300, "3"), (1000..=12_000, "4")] {
        site.insert_many(uids, pid);
        let statuses: Vec<_> =
            together(&site, &gateway, &paths).iter().map(|text| text[9..12].to_owned()).collect();
        assert_eq!(statuses[2..], ["200", "422", if pid == "3" { "200" } else { "422" }, "404", "200"]);
    }
}

#[test]
fn a_locked_table_holds_up_only_the_menus_that_read_it() {
    let site = Site::new(&even_tree(&[2]));
    site.sql(
        "CREATE TABLE sys_category (uid INT); INSERT INTO sys_category VALUES (1);
         CREATE TABLE sys_category_record_mm (uid_local INT, uid_foreign INT, sorting INT, tablenames TEXT, fieldname TEXT)",
    );
    let gateway = site.serve(&["--query-timeout", "60"]);
    let [plain, tagged] = ["", "special = categories\nspecial.value = 1"]
        .map(|options| gateway.route_of(&profile(options, &[])));
    assert_eq!([gateway.outline(&plain), gateway.outline(&tagged)], ["2 3", ""]);
    let lock = TableLock::with(&site, "LOCK TABLES sys_category WRITE");
    let waiting = gateway.begin_get(&tagged, "");
    wait_until("it waits", || gateway.metric("waiting_requests") == 1);
    assert_eq!(gateway.outline(&plain), "2 3");
    assert_eq!(gateway.metric("waiting_requests"), 1);
    drop(lock);
    assert_has(&rest_of(waiting), "200 OK");
}

#[test]
fn a_small_menu_shares_no_read_with_a_larger_one() {
    let site = Site::new(&even_tree(&[4]));
    site.insert_many(10..=1000, "2");
    site.insert_many(2000..=8000, "3");
    let gateway = site.serve(TWO_CONNECTIONS);
    let paths = menus_of([4, 5, 2, 3, 4, 5]);
    paths.iter().for_each(|path| drop(gateway.xml(path)));
    let reads = gateway.metric("menu_reads_total");
    together(&site, &gateway, &paths).iter().for_each(|response| assert_has(response, "200 OK"));
    assert_eq!(gateway.metric("menu_reads_total") - reads, 5, "only the last two share one");
}

#[test]
fn a_stuck_read_does_not_hold_back_the_next_one() {
    let site = Site::new(&even_tree(&[2]));
    let gateway = site.serve(&["--query-timeout", "60"]);
    for path in ["/xml/default?id=1".to_owned(), query_path("{ page(uid: 1) { title } }")] {
        gateway.xml("/xml/default?id=1");
        wait_until("no connection is in use", || gateway.metric("database_connections_in_use") == 0);
        let lock = TableLock::take(&site);
        let streams = [1, 2].map(|count| {
            let stream = gateway.begin_get(&path, "");
            wait_until("it reads", || gateway.metric("database_connections_in_use") == count);
            stream
        });
        drop(lock);
        streams.into_iter().for_each(|stream| assert_has(&rest_of(stream), "200 OK"));
    }
}
