//! Every table layout, unconfigured, on both kinds of database.

use crate::support::*;

#[test]
fn each_layout_gives_the_same_menu() {
    let rows = [
        page(1, 0),
        page(2, 1),
        page(3, 2),
        page(4, 1).with("hidden", 1),
        page(5, 1).with("t3ver_wsid", 1).with("t3ver_state", 1),
        page(6, -1).with("t3ver_oid", 2),
        page(7, 1).with("fe_group", Value::Null),
        page(20, 1).translating(2, 1).titled("Zwei"),
        page(21, 2).translating(3, 1).titled("Drei").with("hidden", 1),
    ];
    for (version, detected) in [(4, "4"), (8, "6 to 8"), (11, "9 to 13"), (13, "9 to 13"), (14, "14")] {
        for server in [Some(Server::shared()), None] {
            let site = Site::on(server, version, &rows);
            let gateway = site.serve(&[]);
            assert_eq!(gateway.outline("/index.php?id=1&type=555"), "2(3) 7", "{version}");
            assert_eq!(
                gateway.attributes("/xml/default?id=1&L=1", "title"),
                ["Zwei", "Page 3", "Page 7"],
                "{version}"
            );
            assert_eq!(
                gateway.public("{ pages(search: \"zwei\", language: 1) { nodes { uid } } }"),
                json!({ "nodes": [{ "uid": 2 }] })
            );
            assert_has(&succeed(&mut site.command(&["doctor"])), &format!("TYPO3 {detected}"));
        }
    }
}

#[test]
fn old_doktypes_depend_on_the_version() {
    let rows = [page(1, 0), page(2, 1).with("doktype", 5), page(3, 1).with("doktype", 201)];
    for (version, flags, expected) in
        [(4, &[][..], ""), (8, &[], "2"), (13, &[], "2 3"), (13, &["--typo3-version", "9"], "2")]
    {
        let site = Site::of_version(version, &rows);
        assert_eq!(site.serve(flags).outline("/xml/default?id=1"), expected, "{version} {flags:?}");
    }
}

#[test]
fn an_alias_stands_for_an_id() {
    let rows = [
        page(1, 0),
        page(2, 1).with("alias", "news"),
        page(3, 2),
        page(4, 1).with("alias", "off").with("hidden", 1),
    ];
    let site = Site::of_version(8, &rows);
    let gateway = site.serve(&[]);
    assert_eq!(gateway.outline("/index.php?id=news&type=555"), "3");
    assert_eq!(
        ["off", "none"].map(|alias| gateway.get(&format!("/xml/default?id={alias}")).status),
        [404, 404]
    );
}

#[test]
fn columns_come_and_go_without_a_restart() {
    for server in [Some(Server::shared()), None] {
        let site = Site::on(server, 13, &even_tree(&[1]));
        let gateway = site.serve(&[]);
        assert_eq!(gateway.outline("/xml/default?id=1"), "2");
        site.sql("ALTER TABLE pages ADD tx_icon VARCHAR(9) DEFAULT 'leaf'");
        assert_eq!(gateway.admin("{ page(uid: 2) { field(name: \"tx_icon\") } }")["field"], "leaf");
        gateway.create("icons", &profile("", &[("icon", "field = tx_icon")]));
        assert_eq!(gateway.attributes("/xml/icons?id=1", "icon"), ["leaf"]);
        site.sql("ALTER TABLE pages DROP tx_icon");
        assert_eq!(gateway.attributes("/xml/icons?id=1", "icon"), [""]);
        site.sql("ALTER TABLE pages DROP nav_hide");
        assert_eq!(gateway.public("{ page(uid: 2) { navHide } }")["navHide"], false);
    }
}

#[test]
fn latin1_tables_read_correctly_and_a_flag_repairs_utf8_in_them() {
    let site = Site::of_version(
        4,
        &[page(1, 0), page(2, 1).titled("Café €"), page(3, 1), page(9, 1).translating(2, 1).titled("Größe")],
    );
    site.sql("ALTER TABLE pages CONVERT TO CHARACTER SET latin1; UPDATE pages SET title = _latin1 x'4bc3a46665' WHERE uid = 3");
    let plain = site.serve(&[]);
    assert_eq!(plain.attributes("/xml/default?id=1", "title"), ["Café €", "KÃ¤fe"]);
    assert_eq!(plain.attributes("/xml/default?id=1&L=1", "title")[0], "Größe");
    assert_eq!(plain.public("{ pages(search: \"日本\") { nodes { uid } } }")["nodes"], json!([]));
    assert_eq!(
        site.serve(&["--utf8-in-latin1"]).attributes("/xml/default?id=1", "title"),
        ["Café €", "Käfe"]
    );
    assert_has(&succeed(&mut site.command(&["doctor"])), "try --utf8-in-latin1");
}

#[test]
fn loops_and_dangling_targets_end_cleanly() {
    let site = Site::new(&[
        page(1, 0),
        page(2, 1).shortcut(0, 3),
        page(3, 1).shortcut(0, 2),
        page(4, 1).mounting(1, false),
        page(5, 1).mounting(77, true),
        page(8, 9),
        page(9, 8),
    ]);
    let gateway = site.serve(&[]);
    gateway.create("m", &linked_profile());
    assert_eq!(gateway.outline("/xml/m?id=1"), "2 3 4(2 3 4 5) 5");
    assert_eq!([gateway.get("/xml/m?id=8").status, gateway.get("/xml/sitemap?id=1").status], [404, 200]);
}
