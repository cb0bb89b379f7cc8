//! The kinds of menu, and the options that they share.

use crate::support::*;

/// ```text
/// 1 ─ 2 (20 (200) 21 22*) ─ 3 (30 31) ─ 4 hidden (40) ─ 5 locked (50) ─ 6 folder (60)     * nav_hide
/// ```
fn site() -> Site {
    let changed = |row: Row, day: i64| row.with("SYS_LASTCHANGED", PAST + day * 86_400);
    Site::new(&[
        page(1, 0),
        page(2, 1).titled("zebra"),
        changed(page(20, 2), 1).with("keywords", "Fern, moss"),
        changed(page(200, 20), 5).with("keywords", "ferns").with("no_search", 1),
        changed(page(21, 2), 3).with("lastUpdated", FUTURE).with("subtitle", "moss"),
        changed(page(22, 2), 9).with("nav_hide", 1).with("keywords", "moss"),
        page(3, 1).titled("Äpfel"),
        changed(page(30, 3), 2).with("keywords", "MÖSS").titled("Item 10"),
        page(31, 3).titled("item 9"),
        page(4, 1).with("hidden", 1),
        changed(page(40, 4), 4).with("keywords", "fern"),
        page(5, 1).with("hidden", 1).with("extendToSubpages", 1),
        changed(page(50, 5), 8).with("keywords", "fern"),
        page(6, 1).with("doktype", 254),
        page(60, 6),
        german(1, 0),
        german(2, 1),
        german(21, 2).with("slug", "/einundzwanzig"),
    ])
    .configured("a", THREE_LANGUAGES)
}

/// Each case is the options with `;` between, the query string, and the outline.
#[track_caller]
fn assert_menus(gateway: &Gateway, common: &str, cases: &[(&str, &str, &str)]) {
    for (options, query, expected) in cases {
        let route = gateway.route_of(&profile(&format!("{common};{options}").replace(';', "\n"), &[]));
        // The second request reuses the first one's fetch set.
        for _ in 0..2 {
            assert_eq!(gateway.outline(&format!("{route}?{query}")), *expected, "{options} at {query}");
        }
    }
}

const ONE_LEVEL: &str = "10.recursive = 0";

#[test]
fn a_tree_can_start_in_the_rootline_and_be_collapsed_cut_and_sorted() {
    assert_menus(
        &site().serve(&[]),
        "",
        &[
            ("entryLevel = 0", "id=200", "2(20(200) 21) 3(30 31)"),
            ("entryLevel = 1", "id=200", "20(200) 21"),
            ("entryLevel = -2", "id=200", "200"),
            ("entryLevel = -9", "id=30", "2(20(200) 21) 3(30 31)"),
            ("entryLevel = 5", "id=200", ""),
            ("entryLevel = 0; expandAll = 0", "id=21", "2(20 21) 3"),
            ("entryLevel = 0; expandAll = 0; alwaysActivePIDlist = 3", "id=20", "2(20(200) 21) 3(30 31)"),
            ("maxItems = 1", "id=1", "2(20(200))"),
            ("begin = 2", "id=1", "3(31)"),
            ("begin = 2; 10.condition = uid != 20", "id=2", ""),
            ("alternativeSortingField = title", "id=1", "3(30 31) 2(20(200) 21)"),
            ("alternativeSortingField = doktype, pages.uid desc", "id=1", "3(31 30) 2(21 20(200))"),
        ],
    );
}

#[test]
fn lists_and_directories_never_reach_into_a_locked_branch() {
    assert_menus(
        &site().serve(&[]),
        "",
        &[
            ("special = directory", "id=2", "20(200) 21"),
            ("special = directory; special.value = 6,3,4,5,999", "id=1", "60 30 31 40"),
            ("special = directory; special.value = 2", "id=1&L=1", "21"),
            ("special = list; special.value = 31,50,40,4,22,6,3,31,121", "id=1", "31 40 3(30 31)"),
            ("special = list; special.value = 22; includeNotInMenu = 1", "id=1", "22"),
            ("special = list; entryLevel = 1", "id=30", "3(30 31)"),
        ],
    );
}

#[test]
fn a_rootline_has_a_range_and_a_direction() {
    let gateway = site().serve(&[]);
    assert_menus(
        &gateway,
        "special = rootline; 10.recursive = 0",
        &[
            ("", "id=200", "1 2 20 200"),
            ("special.range = 1|-2", "id=200", "2 20"),
            ("special.range = 2", "id=200", "20 200"),
            ("special.range = 2|0", "id=200", "20"),
            ("special.range = 1|-1", "id=1", ""),
            ("special.range = 1|9; special.reverseOrder = 1", "id=200", "200 20 2"),
            ("special.range = 1|2", "id=40", "40"),
        ],
    );
    let route = gateway
        .route_of(&profile("special = rootline\nspecial.targets.1 = _top", &[("t", "field = target")]));
    assert_eq!(gateway.attributes(&format!("{route}?id=20"), "t"), ["", "_top", ""]);
}

#[test]
fn a_browse_menu_finds_the_pages_around_one() {
    let gateway = site().serve(&[]);
    assert_menus(
        &gateway,
        &format!("special = browse;{ONE_LEVEL}"),
        &[
            ("", "id=20", "1 2 21"),
            ("", "id=1", ""),
            ("special.items = prev|next|first|last", "id=21", "20 20 21"),
            ("special.items = prev|next; includeNotInMenu = 1", "id=21", "20 22"),
            ("special.items = prev|next; special.items.prevnextToSection = 1", "id=21", "20 30"),
            ("special.items = prev|next; special.items.prevnextToSection = 1", "id=30", "21 31"),
            ("special.items = nextsection_last|prevsection", "id=20", "31"),
            ("special.items = next; special.value = 30", "id=1", "31"),
            ("special.items = first; special.value = 50", "id=1", ""),
            ("special.items = first; special.excludeNoSearchPages = 1", "id=200", ""),
            ("special.items = up|index; special.index.uid = 3; special.up.uid = 50", "id=20", "3"),
            ("special.items = up|index", "id=40", ""),
        ],
    );
    let options =
        format!("special = browse\nspecial.items = up|next\nspecial.next.fields.title = On\n{ONE_LEVEL}");
    let route = gateway.route_of(&profile(&options, &[("r", "field = @relation"), ("t", "field = title")]));
    assert_has(
        &gateway.xml(&format!("{route}?id=20")),
        r#"<p uid="2" r="up" t="zebra"/><p uid="21" r="next" t="On"/>"#,
    );
}

#[test]
fn updated_pages_come_newest_first() {
    let site = site();
    let gateway = site.serve(&[]);
    assert_menus(
        &gateway,
        &format!("special = updated;{ONE_LEVEL}"),
        &[
            ("special.limit = 4", "id=1", "200 40 21 30"),
            ("special.limit = 2; special.excludeNoSearchPages = 1", "id=1", "40 21"),
            ("special.value = 3,2,5; special.depth = 2", "id=1", "21 30 20 2 3 31"),
            ("special.beginAtLevel = 2; special.depth = 1; special.limit = 3", "id=1", "40 21 30"),
            ("special.mode = lastUpdated; special.maxAge = 3600*24", "id=1", "21"),
            ("special.value = 3; alternativeSortingField = uid DESC", "id=1", "31 30 3"),
            ("special.limit = 3", "id=1&L=1", "21"),
        ],
    );
    let now = jiff::Timestamp::now().as_second();
    site.sql(&format!("UPDATE pages SET tstamp = {now} WHERE uid = 31"));
    let route = gateway.route_of(&profile(
        "special = updated\nspecial.mode = tstamp\nspecial.maxAge = 600\nmaxAge = 9000",
        &[],
    ));
    let reply = gateway.get(&route);
    let seconds: i64 =
        reply.header("cache-control").strip_prefix("public, max-age=").unwrap().parse().unwrap();
    assert!(outline(&reply.text()) == "31" && seconds <= 660, "the cache outlives the page's age: {seconds}");
}

#[test]
fn keywords_match_parts_of_words_in_any_case() {
    assert_menus(
        &site().serve(&[]),
        &format!("special = keywords;{ONE_LEVEL}"),
        &[
            ("", "id=20", "200 40 30"),
            ("", "id=21", ""),
            ("special.value = 40; special.limit = 1", "id=1", "200"),
            ("special.value = 50", "id=1", ""),
            ("special.setKeywords = moss", "id=1", "30 20"),
            ("special.setKeywords = fern; special.entryLevel = 1; special.depth = 2", "id=21", "20"),
            ("special.keywordsField = subtitle", "id=20", "21"),
            ("special.keywordsField.sourceField = subtitle", "id=21", "30 20"),
        ],
    );
}

fn add_categories(site: &Site) {
    site.sql(
        "CREATE TABLE sys_category (uid INT, hidden INT, deleted INT);
         INSERT INTO sys_category VALUES (1, 0, 0), (2, 0, 0), (3, 1, 0), (4, 0, 1);
         CREATE TABLE sys_category_record_mm (uid_local INT, uid_foreign INT, sorting INT, tablenames VARCHAR(64), fieldname VARCHAR(64));
         INSERT INTO sys_category_record_mm VALUES (1, 30, 2, 'pages', 'categories'), (1, 31, 1, 'pages', 'categories'),
           (1, 50, 3, 'pages', 'categories'), (1, 20, 4, 'tt_content', 'categories'), (1, 2, 5, 'pages', 'topics'),
           (2, 21, 1, 'pages', 'categories'), (2, 30, 2, 'pages', 'categories'),
           (3, 20, 1, 'pages', 'categories'), (4, 20, 1, 'pages', 'categories')",
    );
}

#[test]
fn categories_list_their_pages_and_every_edit_shows_at_once() {
    let site = site();
    add_categories(&site);
    let gateway = site.serve(&[]);
    assert_menus(
        &gateway,
        &format!("special = categories;{ONE_LEVEL}"),
        &[
            ("special.value = 1", "id=1", "31 30"),
            ("special.value = 2,1,3,4,9", "id=1", "21 30 31"),
            ("special.value = 1; special.relation = topics", "id=1", "2"),
            ("special.value = 2,1; special.sorting = title", "id=1", "31 30 21"),
            ("special.value = 2,1; special.sorting = title; special.order = DESC", "id=1", "21 30 31"),
        ],
    );
    let route = gateway.route_of(&profile(
        "special = categories\nspecial.value = 2,3\nlinkStyle = site",
        &[("url", "link = 1")],
    ));
    assert_eq!(
        gateway.attributes(&format!("{route}?id=1&L=2"), "url"),
        ["https://a.example/de/einundzwanzig", "https://a.example/ch/p30"]
    );
    assert_eq!(gateway.outline(&route), "21 30");
    site.sql("UPDATE sys_category SET hidden = 0; DELETE FROM sys_category_record_mm WHERE uid_foreign = 21");
    assert_eq!(gateway.outline(&route), "30 20(200)");
}

#[test]
fn another_table_is_read_only_when_needed_and_a_missing_grant_is_named() {
    let site = site();
    add_categories(&site);
    let url = site.url_with_grants(&["pages", "sys_category"]);
    let gateway = site.serve(&["--database-url", &url]);
    let reply = gateway.get(&gateway.route_of(&profile("special = categories\nspecial.value = 1", &[])));
    assert_eq!(reply.status, 403);
    assert_has(&reply.text(), "lacks SELECT on the table `sys_category_record_mm`");
    assert_eq!(gateway.outline("/xml/default?id=3"), "30 31");
    let answer = gateway.ask("{ redirect(url: \"/a\") { status } page(uid: 3) { title } }");
    assert_has(answer["errors"][0]["message"].as_str().unwrap(), "`sys_redirect`");
    assert_eq!(answer["data"]["page"]["title"], "Äpfel");
    let report = succeed(&mut site.command(&["doctor", "--database-url", &url]));
    assert_has(&report, "readable  sys_category,");
    assert_has(&report, "no SELECT grant  sys_category_record_mm");
}

#[test]
fn a_language_menu_says_where_the_page_is_available() {
    let site = site();
    site.insert(&[page(7, 1).with("l18n_cfg", 1).titled("Not for visitors"), german(7, 1)]);
    let gateway = site.serve(&[]);
    let fields = ["languageId", "languageTitle", "hreflang", "active", "available"]
        .map(|name| format!("field = @{name}"));
    let attributes = [
        ("i", &*fields[0]),
        ("l", &fields[1]),
        ("h", &fields[2]),
        ("a", &fields[3]),
        ("v", &fields[4]),
        ("url", "link = 1"),
        ("t", "field = title"),
    ];
    let route =
        |options: &str| gateway.route_of(&profile(&format!("special = language\n{options}"), &attributes));
    let all = route("linkStyle = site");
    assert_has(
        &gateway.xml(&format!("{all}?id=21&L=1")),
        r#"<p uid="21" i="0" l="English" h="en-GB" a="0" v="1" url="https://a.example/p21" t="Page 21"/><p uid="21" i="1" l="Deutsch" h="de-DE" a="1" v="1" url="https://a.example/de/einundzwanzig" t="Page 121"/>"#,
    );
    let column = |route: &str, query: &str, name| gateway.attributes(&format!("{route}?{query}"), name);
    assert_eq!(column(&all, "id=3", "v"), ["1", "0", "0"]);
    assert_eq!(column(&all, "id=3", "url"), ["https://a.example/p3", "", "https://a.example/ch/p3"]);
    assert_eq!(column(&all, "id=6", "v"), [""; 0]);
    assert_eq!(column(&all, "id=7&L=1", "v"), ["0", "1", "1"]);
    assert_eq!(column(&all, "id=7&L=1", "t"), ["Page 107"; 3]);
    let some = route("special.value = 2,9,1\nspecial.normalWhenNoLanguage = 1");
    assert_eq!(column(&some, "id=3", "v"), ["1", "0"]);
    assert_eq!(column(&some, "id=3", "url"), ["index.php?id=3&L=2", "index.php?id=3&L=1"]);
    assert_eq!(gateway.get(&route("startPID = 4")).status, 404);
}

#[test]
fn has_children_counts_only_what_a_menu_would_list() {
    let site = Site::new(&[
        page(1, 0),
        page(2, 1),
        page(20, 2),
        page(3, 1),
        page(30, 3).with("nav_hide", 1),
        page(31, 3).with("hidden", 1),
        page(4, 1).mounting(2, false),
    ]);
    let gateway = site.serve(&[]);
    let route = gateway.route_of(&profile(ONE_LEVEL, &[("c", "field = @hasChildren")]));
    assert_eq!(gateway.attributes(&route, "c"), ["1", "0", "1"]);
}

#[test]
fn explain_knows_every_kind() {
    let site = site();
    add_categories(&site);
    let gateway = site.serve(&[]);
    for (options, requested, uid, expected) in [
        ("entryLevel = 1", 20, 30, "OUTSIDE_START 30"),
        ("entryLevel = 0; expandAll = 0", 20, 30, "COLLAPSED 3"),
        ("maxItems = 1", 1, 30, "OUTSIDE_RANGE 3"),
        ("special = directory; special.value = 6", 1, 60, ""),
        ("special = directory; special.value = 5", 1, 50, "HIDDEN 5"),
        ("special = list; special.value = 22", 1, 22, "NOT_IN_MENU 22"),
        ("special = list; special.value = 22", 1, 30, "NOT_SELECTED 30"),
        ("special = rootline", 20, 2, ""),
        ("special = rootline", 20, 21, "NOT_SELECTED 21"),
        ("special = browse; special.items = next; 10.recursive = 0", 20, 30, "NOT_SELECTED 30"),
        ("special = updated; special.limit = 1; 10.recursive = 0", 1, 21, "OUTSIDE_RANGE 21"),
        ("special = keywords; 10.recursive = 0", 20, 22, "NOT_IN_MENU 22"),
        ("special = categories; special.value = 1", 1, 30, ""),
        ("special = language", 20, 20, ""),
        ("special = sitemap", 1, 22, ""),
        ("special = sitemap", 1, 6, "NOT_INDEXED 6"),
        ("special = sitemap; excludeUidList = 2", 1, 200, "EXCLUDED 2"),
    ] {
        let absence = gateway.admin_with(
            &format!("query($t: String) {{ explain(uid: {uid}, startUid: {requested}, typoscript: $t) {{ reason pageUid }} }}"),
            json!({ "t": profile(&options.replace(';', "\n"), &[]) }),
        );
        let found = absence["reason"].as_str().map(|reason| format!("{reason} {}", absence["pageUid"]));
        assert_eq!(found.unwrap_or_default(), expected, "{options}: page {uid}");
    }
    gateway.create("next", &profile("special = browse\nspecial.items = next", &[]));
    let doctor =
        |id| succeed(&mut site.command(&["doctor", "--page", "21", "--profile", "next", "--id", id]));
    assert_has(&doctor("20"), "In the menu    yes (profile `next`, asked for page 20)");
    assert_has(&doctor("30"), "no: page 21 is not among the pages that `special` selects");
}

#[test]
fn every_kind_and_listed_option_survives_the_structure() {
    let gateway = site().serve(&[]);
    let shared = json!({
        "entryLevel": -1, "expandAll": false, "alwaysActivePidList": [2], "begin": 2, "maxItems": 3, "rootTagName": "m",
        "alternativeSortingField": "title DESC, uid", "showAccessRestrictedPages": "3", "accessRestrictedParams": "&a=###PAGE_ID###",
    });
    let names: Vec<_> = shared.as_object().unwrap().keys().cloned().collect();
    let query = format!(
        "query($s: ProfileStructureInput) {{ validate(structure: $s) {{ diagnostics {{ message }} structure {{ {} special specialOptions {{ name value }} }} }} }}",
        names.join(" ")
    );
    let kinds = gateway.admin("{ menuKinds { special options { name } } }");
    assert_eq!(kinds.as_array().unwrap().len(), 10);
    for kind in kinds.as_array().unwrap() {
        let option = |option: &Value| {
            let value = match option["name"].as_str().unwrap() {
                "items" => "index|next",
                "mode" => "crdate",
                "order" => "desc",
                "sorting" | "keywordsField" | "keywordsField.sourceField" => "title",
                _ => "1",
            };
            json!({ "name": option["name"], "value": value })
        };
        let mut structure = shared.clone();
        structure["special"] = kind["special"].clone();
        structure["specialOptions"] = kind["options"].as_array().unwrap().iter().map(option).collect();
        let mut input = structure.clone();
        input["levels"] = if kind["special"] == "SITEMAP" { json!([]) } else { json!([{ "tagName": "p" }]) };
        assert_eq!(
            gateway.admin_with(&query, json!({ "s": input })),
            json!({ "diagnostics": [], "structure": structure })
        );
    }
    let broken = json!({ "special": "LIST", "specialOptions": [{ "name": "value = 1\n10", "value": "" }] });
    let checked = gateway.admin_with(
        "query($s: ProfileStructureInput) { validate(structure: $s) { diagnostics { path } } }",
        json!({ "s": broken }),
    );
    assert_eq!(checked["diagnostics"][0]["path"], "specialOptions.0.name");
}
