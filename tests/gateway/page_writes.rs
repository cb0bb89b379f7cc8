//! Page mutations leave rows as TYPO3's backend would.

use crate::support::*;

const WRITES: &[&str] = &["--allow-page-writes"];

#[test]
fn writes_need_the_flag_and_an_account_that_may_write() {
    let site = Site::new(&even_tree(&[1]));
    let delete = json!({ "query": "mutation { deletePage(uid: 2) { page { uid } } }" });
    for gateway in
        [site.serve(&[]), site.serve(&["--allow-page-writes", "--database-url", &site.url("reader")])]
    {
        let reply = gateway.post(&delete, Some(TOKEN));
        assert_eq!(reply.json()["errors"][0]["extensions"]["code"], "FORBIDDEN");
        assert!(!reply.text().contains("reader"), "{}", reply.text());
    }
    assert_eq!(site.sql("SELECT SUM(deleted) FROM pages"), "0");
}

#[test]
fn a_new_page_gets_its_place_slug_and_permissions() {
    let rows = [
        page(1, 0),
        page(2, 1).with("slug", "/news"),
        page(3, 2).with("doktype", 254).with("perms_groupid", 7),
        page(4, 0),
        page(5, 4).with("slug", "/news/a-b"),
    ];
    let site = Site::new(&rows);
    let gateway = site.serve(WRITES);
    for more in ["", "hidden: false", "afterUid: 6, slug: \"Über/Uns\""] {
        assert_eq!(gateway.mutate(&format!("createPage(input: {{pid: 3, title: \" A & B \", {more}}})")), "");
    }
    assert_eq!(
        site.sql("SELECT title, slug, sorting, hidden, perms_groupid, perms_user, perms_group, crdate > 0, tstamp > 0 FROM pages WHERE uid > 5"),
        "A & B /news/a-b 256 1 7 31 27 1 1\nA & B /news/a-b-1 512 0 7 31 27 1 1\nA & B /ueber/uns 384 1 7 31 27 1 1"
    );
}

#[test]
fn a_mistake_names_its_field_and_changes_nothing() {
    let site = Site::new(&[even_tree(&[2, 1]), vec![page(9, 1).translating(2, 1)]].concat());
    site.sql("ALTER TABLE pages CONVERT TO CHARACTER SET latin1");
    let (gateway, before) = (site.serve(WRITES), site.sql("SELECT * FROM pages"));
    for (call, expected) in [
        ("createPage(input: {pid: 77, title: \"x\"})", "NOT_FOUND pid"),
        ("createPage(input: {pid: 1, title: \" \"})", "INVALID title"),
        ("createPage(input: {pid: 1, title: \"x\", afterUid: 4})", "INVALID afterUid"),
        ("updatePage(input: {uid: 9, title: \"x\"})", "NOT_FOUND uid"),
        (&format!("updatePage(input: {{uid: 2, navTitle: \"{}\"}})", "x".repeat(256)), "INVALID navTitle"),
        ("updatePage(input: {uid: 2, navHide: true, navTitle: \"😀\"})", "INVALID navTitle"),
        ("updatePage(input: {uid: 2, endTime: \"2200-01-01T00:00:00Z\"})", "INVALID endTime"),
        ("updatePage(input: {uid: 2, kind: SHORTCUT, shortcutUid: 77})", "NOT_FOUND shortcutUid"),
        ("updatePage(input: {uid: 2, title: \"x\", expectedVersion: \"old\"})", "STALE expectedVersion"),
        ("updatePage(input: {uid: 2, title: \"Page 2\"})", ""),
        ("movePage(input: {uid: 2, pid: 4})", "LOOP pid"),
        ("deletePage(uid: 2)", "HAS_SUBPAGES recursive"),
        ("restorePage(uid: 2)", "NOT_FOUND uid"),
    ] {
        assert_eq!(gateway.mutate(call), expected, "{call}");
    }
    assert_eq!(site.sql("SELECT * FROM pages"), before);
}

#[test]
fn translations_follow_and_a_version_refuses_a_lost_update() {
    let own = page(9, 1).translating(2, 2).with("l10n_state", r#"{"nav_hide":"custom"}"#);
    let site = Site::new(&[page(1, 0), page(2, 1), page(8, 1).translating(2, 1), own]);
    let gateway = site.serve(WRITES);
    let version = gateway.admin("{ page(uid: 2) { version } }")["version"].clone();
    let edit = format!(
        "updatePage(input: {{uid: 2, title: \"New\", navHide: true, hidden: true, extendToSubpages: true, expectedVersion: {version}}})"
    );
    assert_eq!([gateway.mutate(&edit), gateway.mutate(&edit)], ["", "STALE expectedVersion"]);
    let rows = site.sql("SELECT title, slug, nav_hide, hidden, extendToSubpages FROM pages WHERE uid > 1");
    assert_eq!(rows, "New /p2 1 1 1\nPage 8 /p8 1 0 1\nPage 9 /p9 0 0 1");
}

#[test]
fn a_move_makes_room_and_keeps_slugs_unique_in_the_new_site() {
    let tight = |uid| page(uid, 1).with("sorting", 5);
    let site = Site::new(&[
        page(1, 0),
        tight(2),
        tight(3),
        page(7, 0),
        page(8, 7).with("slug", "/p3"),
        page(9, 7).translating(8, 1),
    ]);
    assert_eq!(site.serve(WRITES).mutate("movePage(input: {uid: 8, pid: 1, afterUid: 2})"), "");
    let rows =
        site.sql("SELECT uid, sorting, slug, tstamp > 0 FROM pages WHERE pid = 1 ORDER BY sorting, uid");
    assert_eq!(rows, "2 5 /p2 0\n8 261 /p3-1 1\n9 261 /p9 1\n3 517 /p3 0");
}

#[test]
fn two_moves_at_once_cannot_make_a_loop() {
    let site = Site::new(&even_tree(&[2]));
    let (one, other) = (site.serve(WRITES), site.serve(WRITES));
    for _ in 0..15 {
        site.sql("UPDATE pages SET pid = 1 WHERE uid > 1");
        let mut outcomes = std::thread::scope(|scope| {
            let first = scope.spawn(|| one.mutate("movePage(input: {uid: 2, pid: 3})"));
            [other.mutate("movePage(input: {uid: 3, pid: 2})"), first.join().unwrap()]
        });
        outcomes.sort();
        assert_eq!(outcomes, ["", "LOOP pid"]);
    }
}

#[test]
fn a_branch_goes_and_comes_back_with_its_translations_and_records() {
    for (server, version) in [(Some(Server::shared()), 13), (Some(Server::shared()), 8), (None, 13)] {
        let rows = [
            page(1, 0),
            page(2, 1),
            page(3, 2),
            page(4, 2).with("deleted", 1),
            page(9, 2).translating(3, 1).titled("Drei"),
        ];
        let site = Site::on(server.clone(), version, &rows);
        site.sql("CREATE TABLE tt_content (uid INT, pid INT, deleted INT, tstamp INT); INSERT INTO tt_content VALUES (1, 3, 0, 0), (2, 3, 1, 0), (3, 1, 0, 0)");
        let (gateway, records) =
            (site.serve(WRITES), || site.sql("SELECT GROUP_CONCAT(deleted) FROM tt_content"));
        assert_eq!(gateway.mutate("deletePage(uid: 2, recursive: true)"), "");
        assert_eq!(gateway.outline("/xml/default?id=1"), "");
        assert!(server.is_none() || records() == "1,1,0");
        assert_eq!(
            [gateway.mutate("restorePage(uid: 3)"), gateway.mutate("restorePage(uid: 2)")],
            ["PARENT_DELETED uid", ""]
        );
        assert_eq!(gateway.attributes("/xml/default?id=1&L=1", "title"), ["Page 2", "Drei"]);
        assert!(server.is_none() || records() == "0,1,0");
    }
}

#[test]
fn history_is_written_and_caches_are_cleared() {
    let site = Site::new(&even_tree(&[2, 1]));
    site.sql(
        "CREATE TABLE sys_history (uid SERIAL, tstamp INT, actiontype INT, usertype TEXT, recuid INT, tablename TEXT, history_data TEXT, userid INT NOT NULL);
         CREATE TABLE cache_pages (identifier VARCHAR(9)); CREATE TABLE cache_pages_tags (identifier VARCHAR(9), tag VARCHAR(20));
         INSERT INTO cache_pages VALUES ('own'), ('parent'), ('far');
         INSERT INTO cache_pages_tags VALUES ('own', 'pageId_4'), ('own', 'other'), ('parent', 'pageId_2'), ('far', 'pageId_5')",
    );
    let gateway = site.serve(WRITES);
    gateway.mutate("updatePage(input: {uid: 4, title: \"Größe\"})");
    assert_eq!(
        site.sql("SELECT identifier FROM cache_pages; SELECT identifier FROM cache_pages_tags"),
        "far\nfar"
    );
    gateway.mutate("deletePage(uid: 4)");
    let history = site.sql("SELECT actiontype, tablename, recuid, history_data FROM sys_history");
    assert_eq!(
        history,
        "2 pages 4 {\"oldRecord\":{\"title\":\"Page 4\"},\"newRecord\":{\"title\":\"Größe\"}}\n4 pages 4 NULL"
    );

    // A failure in the last step takes the first ones back.
    site.sql("CREATE TRIGGER refuse BEFORE INSERT ON sys_history FOR EACH ROW SIGNAL SQLSTATE '45000'");
    let reply =
        gateway.post(&json!({ "query": "mutation { deletePage(uid: 5) { page { uid } } }" }), Some(TOKEN));
    assert_eq!(reply.json()["errors"][0]["message"], "something went wrong; the gateway's log has the cause");
    assert_eq!(gateway.outline("/xml/default?id=1"), "2 3(5)");
}

#[test]
fn up_to_typo3_8_an_edit_is_logged_in_phps_format() {
    let site = Site::of_version(8, &even_tree(&[1]));
    site.sql(
        "CREATE TABLE sys_log (uid SERIAL, action INT, recuid INT); CREATE TABLE sys_history (sys_log_uid INT, fieldlist TEXT, history_data TEXT);
         CREATE TABLE cache_pagesection (page_id INT); INSERT INTO cache_pagesection VALUES (2), (7)",
    );
    site.serve(WRITES).mutate("updatePage(input: {uid: 2, title: \"Größe\"})");
    let expected = r#"2 title a:2:{s:9:"oldRecord";a:1:{s:5:"title";s:6:"Page 2";}s:9:"newRecord";a:1:{s:5:"title";s:7:"Größe";}}"#;
    assert_eq!(
        site.sql("SELECT action, fieldlist, history_data FROM sys_history JOIN sys_log ON uid = sys_log_uid"),
        expected
    );
    assert_eq!(site.sql("SELECT page_id FROM cache_pagesection"), "7");
}
