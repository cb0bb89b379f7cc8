//! Databases as they are really run: failing over, rationed, full, and with mixed engines.

use std::{
    net::{Shutdown, TcpListener, TcpStream},
    sync::{
        Arc,
        atomic::{AtomicU16, Ordering::SeqCst},
    },
    thread,
};

use crate::support::*;

const MENU: &str = "/xml/default?id=1";
const RENAME: &str = "updatePage(input: {uid: 2, title: \"New\"})";

/// A port whose new connections go to `target`, as those to a name or a virtual address do.
fn movable_port(target: Arc<AtomicU16>) -> u16 {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = listener.local_addr().unwrap().port();
    thread::spawn(move || {
        for client in listener.incoming().flatten() {
            let server = TcpStream::connect(("127.0.0.1", target.load(SeqCst))).unwrap();
            for (mut from, mut to) in
                [(client.try_clone().unwrap(), server.try_clone().unwrap()), (server, client)]
            {
                thread::spawn(move || (std::io::copy(&mut from, &mut to), to.shutdown(Shutdown::Both)));
            }
        }
    });
    port
}

#[test]
fn reads_and_writes_follow_a_failover_whether_or_not_the_old_primary_says_so() {
    let (site, other) = (Site::on(Some(Server::own(&[])), 13, &even_tree(&[2])), Server::shared());
    let copy = Site::on(Some(other.clone()), 13, &even_tree(&[1]));
    other.sql("", &format!("CREATE DATABASE {0}; RENAME TABLE {1}.pages TO {0}.pages", site.name, copy.name));
    site.server().add_user("editor", "SELECT, INSERT, UPDATE, DELETE", "");
    other.add_user("editor", "SELECT, INSERT, UPDATE, DELETE", "");
    let (first, target) = (site.server().port, Arc::new(AtomicU16::new(site.server().port)));
    let url =
        site.url("editor").replace(&format!(":{first}/"), &format!(":{}/", movable_port(target.clone())));
    let gateway = site.serve(&["--allow-page-writes", "--database-url", &url]);
    assert_eq!(gateway.outline(MENU), "2 3");

    target.store(other.port, SeqCst);
    site.sql("SET GLOBAL read_only = 1");
    assert_eq!(gateway.mutate(RENAME), "");
    assert_eq!(other.sql(&site.name, "SELECT title FROM pages WHERE uid = 2"), "New");
    wait_until("reads leave the demoted server", || gateway.outline(MENU) == "2");

    target.store(first, SeqCst);
    wait_until("they leave one that has noticed nothing", || gateway.outline(MENU) == "2 3");
    let rename = json!({ "query": format!("mutation {{ {RENAME} {{ __typename }} }}") });
    wait_until("a write to a read-only server is an outage", || {
        gateway.post(&rename, Some(TOKEN)).text().contains("UNAVAILABLE")
    });
}

#[test]
fn requests_wait_at_the_accounts_connection_limit_which_the_store_shares() {
    let site = Site::new(&even_tree(&[8]));
    site.server().add_user("rationed", "ALL", "WITH MAX_USER_CONNECTIONS 2");
    let url = site.url("rationed");
    let gateway = site.serve(&["--database-url", &url, "--store-url", &url, "--query-timeout", "60"]);
    let lock = TableLock::take(&site);
    let get = |uid| gateway.begin(&format!("GET /xml/default?id={uid} HTTP/1.0\r\n\r\n"));
    let streams: Vec<_> = (1..=8).map(get).collect();
    wait_until("all wait", || gateway.metric("waiting_requests") == 8);
    drop(lock);
    streams.into_iter().for_each(|stream| assert_has(&rest_of(stream), "200 OK"));
    gateway.create("stored", &profile("", &[]));
}

#[test]
fn a_server_that_is_out_of_prepared_statements_is_an_outage() {
    let site = Site::on(Some(Server::own(&[])), 13, &even_tree(&[1]));
    let gateway = site.serve(&[]);
    site.sql("SET GLOBAL max_prepared_stmt_count = 0");
    assert_eq!(gateway.get(MENU).status, 503);
    site.sql("SET GLOBAL max_prepared_stmt_count = 100");
    assert_eq!(gateway.outline(MENU), "2");
}

#[test]
fn an_emoji_for_a_utf8mb3_column_is_a_mistake_at_its_field() {
    let site = Site::new(&even_tree(&[1]));
    site.sql("ALTER TABLE pages CONVERT TO CHARACTER SET utf8");
    let gateway = site.serve(&["--allow-page-writes"]);
    assert_eq!(
        gateway.mutate("updatePage(input: {uid: 2, title: \"Größe €\", subtitle: \"😀\"})"),
        "INVALID subtitle"
    );
    let search = gateway.ask("{ pages(search: \"😀\") { nodes { uid } } pageBySlug(slug: \"😀\") { uid } }");
    assert_eq!(search, json!({ "data": { "pages": { "nodes": [] }, "pageBySlug": null } }));
}

#[test]
fn with_gtids_a_change_reaches_tables_of_any_engine_and_says_what_has_happened() {
    let gtids = [
        "--log-bin",
        "--server-id=1",
        "--gtid-mode=ON",
        "--enforce-gtid-consistency",
        "--binlog-format=MIXED",
    ];
    let server = Server::of(Product::MySql, &gtids);
    for engine in ["InnoDB", "MyISAM"] {
        let site = Site::on(Some(server.clone()), 13, &even_tree(&[1]));
        site.sql(&format!(
            "ALTER TABLE pages ENGINE = {engine};
             CREATE TABLE sys_log (uid INT PRIMARY KEY AUTO_INCREMENT, details TEXT) ENGINE = InnoDB;
             CREATE TABLE cache_treelist (md5hash TEXT) ENGINE = MyISAM; INSERT INTO cache_treelist VALUES ('stale')"
        ));
        let gateway = site.serve(&["--allow-page-writes"]);
        assert_eq!(gateway.mutate(RENAME), "");
        let state = "SELECT title FROM pages WHERE uid = 2; SELECT COUNT(*) FROM sys_log; SELECT COUNT(*) FROM cache_treelist";
        assert_eq!((site.sql(state), gateway.log().contains("ERROR")), ("New\n1\n0".into(), false));

        // The log now refuses every entry. Only InnoDB can take the change back.
        site.sql("DELETE FROM sys_log; ALTER TABLE sys_log MODIFY details CHAR(1)");
        let answer = gateway
            .post(&json!({ "query": "mutation { deletePage(uid: 2) { page { uid } } }" }), Some(TOKEN))
            .json();
        assert_eq!(answer["errors"].is_null(), site.sql("SELECT SUM(deleted) FROM pages") == "1", "{answer}");
        assert_eq!(gateway.log().contains("page 2 was changed, but"), engine == "MyISAM");
    }
}

#[test]
fn no_statement_of_a_menu_a_lookup_or_a_change_reads_the_whole_table() {
    let yaml = "rootPageId: 1\nbase: /\nlanguages: [{languageId: 0, base: /}, {languageId: 1, base: /de/, fallbacks: 0}]";
    let rows = [even_tree(&[40, 20]), vec![page(900, 0), page(901, 1).translating(2, 1)]].concat();
    let site = Site::on(Some(Server::own(&[])), 13, &rows).configured("a", yaml);
    site.insert_many(1000..=50_000, "IF(n < 1010, 900, 899 + n DIV 10)");
    // As TYPO3 has them.
    site.sql("CREATE INDEX slug ON pages (slug(127)); CREATE INDEX determineSiteRoot ON pages (is_siteroot); ANALYZE TABLE pages");
    site.sql(
        "CREATE TABLE cache_pages (identifier VARCHAR(99), KEY (identifier)) SELECT slug AS identifier FROM pages;
         CREATE TABLE cache_pages_tags (identifier VARCHAR(99), tag VARCHAR(99), KEY (identifier), KEY (tag))
           SELECT slug AS identifier, CONCAT('pageId_', uid) AS tag FROM pages;
         ANALYZE TABLE cache_pages, cache_pages_tags",
    );
    site.server().log_statements();
    let gateway = site.serve(&["--allow-page-writes", "--store-url", &site.url("writer")]);
    for path in [MENU, "/xml/default?id=1&L=1", "/xml/breadcrumb?id=50&L=1", "/xml/sitemap?id=1"].repeat(2) {
        gateway.xml(path);
    }
    for query in [
        "{ pageBySlug(slug: \"p50\") { children { translations { uid } } } }",
        "{ pageByUrl(url: \"/de/p901\") { rootline { url } } }",
        "{ pages(first: 10, language: 1) { nodes { uid } } }",
    ] {
        assert!(gateway.public(query).is_object());
    }
    for call in [
        "createPage(input: {pid: 2, title: \"New\"})",
        "movePage(input: {uid: 50, pid: 3})",
        "deletePage(uid: 2, recursive: true)",
    ] {
        assert_eq!(gateway.mutate(call), "");
    }
    assert_eq!(site.server().statements_reading_over(10_000), "");
    assert_has(&site.server().statements_reading_over(800), "SELECT");
    site.sql("DROP INDEX parent ON pages");
    assert_eq!(gateway.attributes(MENU, "uid").len(), 39 * 21 + 1);
}
