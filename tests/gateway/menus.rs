//! What a profile makes of a tree, and the manners of the XML routes.

use std::io::Read;

use crate::support::*;

#[test]
fn every_option_of_dre_pt2xml_takes_effect() {
    let site = Site::new(&[
        page(1, 0),
        page(2, 1),
        page(3, 2).titled("Ferns"),
        page(4, 3).titled("R&D"),
        page(5, 2).titled("Skip"),
    ]);
    let gateway = site.serve(&[]);
    gateway.create("old", include_str!("../samples/every-option.typoscript"));
    let expected = "<?xml version=\"1.0\" encoding=\"utf-8\"?>\n<site kind=\"garden\"><rule/><area name=\"Ferns\">\
        <leaf raw=\"https://x.example/index.php?id=4&type=6\" safe=\"https://x.example/index.php?id=4&amp;type=6\">R&amp;D</leaf>\
        <after>end</after></area></site>\n";
    for path in ["/xml/old", "/index.php?id=1&type=555", "/?type=555&id=4"] {
        let reply = gateway.get(path);
        assert_eq!(reply.text(), expected, "{path}");
        assert_eq!(
            [reply.header("content-type"), reply.header("x-menu")],
            ["application/xml; charset=utf-8", "old"]
        );
    }
}

#[test]
fn a_menu_leaves_out_what_typo3_does() {
    let gateway = Site::new(&[
        page(1, 0),
        page(2, 1).with("sorting", 9999),
        page(3, 1).with("nav_hide", 1),
        page(4, 1).with("doktype", 254),
        page(5, 1).with("doktype", 199),
        page(6, 1).shortcut(0, 99),
        page(7, 1)
            .with("sorting", 9999)
            .with("fe_group", "-1")
            .with("starttime", PAST)
            .with("endtime", FUTURE),
        page(8, 4),
    ]);
    let gateway = gateway.serve(&[]);
    for (index, (options, expected)) in [
        ("", "2 7"),
        ("actLikeMenu = 0", "3 4(8) 5 6 2 7"),
        ("includeNotInMenu = 1", "3 2 7"),
        ("actLikeMenu = 0\nexcludeUidList = 2, 4\nexcludeDoktypes = 199", "3 6 7"),
        ("startPID = 4", "8"),
    ]
    .into_iter()
    .enumerate()
    {
        gateway.create(&format!("m{index}"), &profile(options, &[]));
        assert_eq!(gateway.outline(&format!("/xml/m{index}?id=1")), expected, "{options}");
    }
}

#[test]
fn conditions_follow_the_request() {
    let site = Site::new(&[page(1, 0), page(2, 1).with("subtitle", "wide"), page(3, 2)])
        .configured("main", "rootPageId: 1\nbase: /\nlanguages: [{languageId: 0, base: /}, {languageId: 1, locale: nl_NL, base: /nl/, fallbacks: 0}]");
    let gateway = site.serve(&[]);
    for (index, (condition, query, host)) in [
        ("[globalVar = GP:a|b = 1]", "id=1&a%5Bb%5D=1", "x"),
        ("[traverse(request.getQueryParams(), 'list/1') == 'y']", "id=1&list%5B%5D=x&list%5B%5D=y", "x"),
        ("[PIDupinRootline = 2]", "id=3", "x"),
        ("[tree.level == 2 && tree.rootLine[1]['subtitle'] == 'wide']", "id=3", "x"),
        ("[page['subtitle'] == 'wide']", "id=2", "x"),
        ("[siteLanguage('twoLetterIsoCode') == 'nl' && site('identifier') == 'main']", "id=1&L=1", "x"),
        ("[globalString = IENV:HTTP_HOST = *.kiosk.example]", "id=1", "a.kiosk.example"),
    ]
    .into_iter()
    .enumerate()
    {
        gateway
            .create(&format!("c{index}"), &profile(&format!("{condition}\nrootTagName = held\n[END]"), &[]));
        assert_has(&gateway.get_with(&format!("/xml/c{index}?{query}"), &[("host", host)]).text(), "<held");
        assert_has(&gateway.xml(&format!("/xml/c{index}?id=1")), "<menu");
    }
}

#[test]
fn a_breadcrumb_and_a_menu_know_the_requested_page() {
    let site = Site::new(&even_tree(&[2, 1, 1]));
    let gateway = site.serve(&[]);
    assert_eq!(gateway.outline("/xml/breadcrumb?id=6"), "1 2 4 6");
    assert_eq!(gateway.attributes("/xml/breadcrumb?id=6", "current"), ["0", "0", "0", "1"]);
    gateway.create("m", &profile("startPID = 1", &[("on", "field = @active"), ("depth", "field = @level")]));
    assert_eq!(gateway.attributes("/xml/m?id=4", "on").concat(), "110000");
    assert_eq!(gateway.attributes("/xml/m?id=4", "depth").concat(), "123123");
}

#[test]
fn any_title_survives_as_text() {
    let titles =
        ["<b a=\"1\">'&amp;</b>", "]]><!--", "Größe 日本 😀", "a\tb\r\nc", "'); DROP TABLE pages; --"];
    let rows: Vec<_> =
        (2..).zip(titles).map(|(uid, title)| page(uid, 1).titled(title)).chain([page(1, 0)]).collect();
    for server in [Some(Server::shared()), None] {
        let site = Site::on(server, 13, &rows);
        assert_eq!(site.serve(&[]).attributes("/xml/default", "title"), titles);
    }
}

#[test]
fn etag_head_and_gzip_work() {
    let site = Site::new(&even_tree(&[20]));
    let (gateway, path) = (site.serve(&[]), "/xml/default?id=1");
    let plain = gateway.get(path);
    assert_eq!(
        [plain.header("cache-control"), plain.header("vary")],
        ["no-cache", "accept-encoding, x-forwarded-proto"]
    );
    let known = format!("\"other\", {}", plain.header("etag"));
    let unchanged = gateway.get_with(path, &[("if-none-match", &known)]);
    assert_eq!(
        (unchanged.status, unchanged.header("etag"), unchanged.bytes.len()),
        (304, plain.header("etag"), 0)
    );
    let head = gateway.send("HEAD", path, &[], b"");
    assert_eq!((head.header("content-length"), head.bytes.len()), (&*plain.bytes.len().to_string(), 0));

    let (packed, mut unpacked) =
        (gateway.get_with(path, &[("accept-encoding", "br, gzip;q=0.5")]), Vec::new());
    flate2::read::GzDecoder::new(&*packed.bytes).read_to_end(&mut unpacked).unwrap();
    assert_eq!((packed.header("content-encoding"), unpacked), ("gzip", plain.bytes.clone()));
    assert_eq!(gateway.get_with(path, &[("accept-encoding", "gzip;q=0, *")]).bytes, plain.bytes);

    site.sql("UPDATE pages SET title = 'New' WHERE uid = 2");
    assert_eq!(gateway.get_with(path, &[("if-none-match", &known)]).status, 200);
}

#[test]
fn refusals_have_a_status_and_a_code() {
    let site = Site::new(&[even_tree(&[3]), vec![page(9, 1).with("hidden", 1)]].concat());
    let gateway = site.serve(&["--max-pages", "2"]);
    for (path, status, part) in [
        ("/xml/default?id=-1", 400, "`id` must be a whole number"),
        ("/xml/default?id=abc", 400, "BAD_REQUEST"),
        ("/xml/default?id=1&L=%3Cb%3E", 400, "not `&lt;b&gt;`"),
        ("/index.php?type=x", 400, "`type`"),
        ("/xml/%FF%00", 404, "PROFILE_NOT_FOUND"),
        ("/index.php?id=1&type=7", 404, "no profile has the type 7"),
        ("/xml/default?id=99", 404, "PAGE_NOT_FOUND"),
        ("/elsewhere", 404, "NOT_FOUND"),
        ("/xml/default?id=1", 422, "`max-pages` of 2"),
        (&format!("/xml/default?{}", "a".repeat(5000)), 414, "query-string"),
    ] {
        let reply = gateway.get(path);
        assert_eq!(reply.status, status, "{path}");
        assert_has(&reply.text(), part);
        roxmltree::Document::parse(&reply.text()).unwrap();
    }
    assert_eq!(gateway.get("/xml/default?id=9").bytes, gateway.get("/xml/default?id=99").bytes);
}

#[test]
fn statements_do_not_grow_with_pages_or_languages() {
    let statements = |width: i64| {
        let mut rows = even_tree(&[width, width, 2]);
        let count = rows.len() as i64;
        rows.extend((1..=width).map(|n| page(count + n, 1).shortcut(1, 1 + n)));
        rows.extend((1..=width).map(|language| page(9000 + language, 1).translating(2, language)));
        let site = Site::new(&rows);
        let gateway = site.serve(&[]);
        gateway.create("m", &linked_profile());
        let before = gateway.metric("database_statements_total");
        gateway.xml("/xml/m?id=1&L=1");
        gateway.public("{ page(uid: 1) { children { url translations { url } children { parent { uid } children { url } } } } }");
        gateway.metric("database_statements_total") - before
    };
    // Each of the two reads may also have to look at the table's columns again.
    let (few, many) = (statements(2), statements(20));
    assert!(many <= few + 2 && many < 20, "{few} statements for 15 pages, {many} for 1,221");
}
