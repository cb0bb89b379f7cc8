//! A live response is sent again only while it is what a new read would give.

use std::time::Duration;

use proptest::{prelude::*, sample::select, strategy::ValueTree, test_runner::TestRunner};

use crate::support::*;

const WRITES: usize = 100;
const CLIENTS: usize = 8;
const TREE: &str = "{ page(uid: 1) { children { title children { title } } } }";

/// A statement in which `#a` and `#b` stand for pages, `#n` for 1 to 3, and `#s` for the step.
const EDITS: &[&str] = &[
    "UPDATE pages SET title = 'Title #s' WHERE uid = #a",
    "UPDATE pages SET slug = '/slug#s' WHERE uid = #a",
    "UPDATE pages SET sorting = -#s WHERE uid = #a",
    "UPDATE pages SET pid = GREATEST(1, #b % #a) WHERE uid = #a",
    "UPDATE pages SET hidden = 1 - hidden, extendToSubpages = 1 WHERE uid = 1 + #n",
    "UPDATE pages SET hidden = 1 WHERE uid = #a",
    "UPDATE pages SET nav_hide = 1 WHERE uid = #a",
    "UPDATE pages SET deleted = 1 WHERE uid = #a",
    "UPDATE pages SET endtime = 1 WHERE uid = #a",
    "UPDATE pages SET hidden = 0, nav_hide = 0, deleted = 0, endtime = 0, fe_group = '0', doktype = 1",
    "UPDATE pages SET doktype = 4, shortcut_mode = #n % 2, shortcut = #b WHERE uid = #a",
    "UPDATE pages SET doktype = 7, mount_pid = #b, mount_pid_ol = #n % 2 WHERE uid = #a",
    "INSERT INTO pages (uid, pid, title) VALUES (1000 + #s, #a, 'New #s')",
    "DELETE FROM pages WHERE uid > 1000",
    "REPLACE INTO pages (uid, pid, l10n_parent, sys_language_uid, title, slug) \
     VALUES (100 + #a, 1, #a, 1 + #n % 2, 'Titel #s', '/seite#s')",
    "UPDATE pages SET hidden = 1 - hidden WHERE uid = 100 + #a",
    "DELETE FROM pages WHERE uid = 100 + #a",
    "UPDATE pages SET fe_group = '#n', extendToSubpages = #s % 2 WHERE uid = #a",
    "UPDATE fe_groups SET subgroup = '#n' WHERE uid = 1",
    "UPDATE fe_groups SET hidden = 1 - hidden WHERE uid = #n",
    "INSERT INTO sys_category_record_mm VALUES (#n, #a, #s, 'pages', 'categories')",
    "DELETE FROM sys_category_record_mm WHERE uid_foreign % 3 = #n - 1",
    "UPDATE sys_category SET hidden = 1 - hidden WHERE uid = #n",
    "UPDATE sys_redirect SET target = 't3://page?uid=#a'",
];

/// 21 pages on three levels, of which every second one is translated.
fn site() -> Site {
    let translations = (1..=22).step_by(2).map(|uid| german(uid, 1));
    let site = Site::new(&even_tree(&[3, 2, 2]).into_iter().chain(translations).collect::<Vec<_>>());
    site.sql(
        "CREATE TABLE fe_groups (uid INT, subgroup TEXT, hidden INT);
         INSERT INTO fe_groups VALUES (1, '', 0), (2, '3', 0), (3, '', 0);
         CREATE TABLE sys_category (uid INT, hidden INT);
         INSERT INTO sys_category VALUES (1, 0), (2, 0), (3, 0);
         CREATE TABLE sys_category_record_mm (uid_local INT, uid_foreign INT, sorting INT, tablenames TEXT, fieldname TEXT);
         INSERT INTO sys_category_record_mm VALUES (1, 5, 1, 'pages', 'categories');
         CREATE TABLE sys_redirect (uid INT, source_host TEXT, source_path TEXT, target TEXT, target_statuscode INT);
         INSERT INTO sys_redirect VALUES (1, '*', '/old', 't3://page?uid=5', 301)",
    );
    site.write("key", VISITOR_SECRET);
    site.configured("a", THREE_LANGUAGES)
}

/// Each is a path, and the groups of its visitor.
fn requests(gateway: &Gateway) -> Vec<(String, &'static [i64])> {
    let attributes = [("title", "field = title"), ("url", "link = 1"), ("active", "field = @active")];
    for (name, options) in [
        ("nav", "startPID = 1"),
        ("trail", "startPID = 1\nexpAll = 0"),
        ("tagged", "special = categories\nspecial.value = 1,2"),
        ("browse", "special = browse\nspecial.items = prev|next|up"),
        ("languages", "special = language"),
    ] {
        gateway.create(name, &profile(&format!("linkStyle = site\n{options}"), &attributes));
    }
    let mut requests = Vec::new();
    for (id, language, groups) in [(2, 0, &[][..]), (7, 1, &[]), (13, 2, &[1]), (19, 0, &[2])] {
        let menus = ["xml/nav", "xml/trail", "xml/tagged", "json/browse", "xml/languages", "xml/default"];
        let queries = [
            format!(
                "{{ page(uid: {id}, language: {language}) {{ rootline {{ title }} children {{ url }} }} }}"
            ),
            format!(
                "{{ menu(profile: \"trail\", uid: {id}) pageBySlug(slug: \"/p{id}\") {{ translations {{ title }} }} }}"
            ),
        ];
        let paths = menus.map(|menu| format!("/{menu}?id={id}&L={language}"));
        requests.extend(
            paths.into_iter().chain(queries.map(|query| query_path(&query))).map(|path| (path, groups)),
        );
    }
    let others = [
        "/xml/sitemap?id=1".into(),
        query_path(TREE),
        query_path("{ pages(search: \"Tit\") { nodes { uid } } }"),
        query_path("{ redirect(url: \"https://a.example/old\") { status location } }"),
    ];
    requests.extend(others.map(|path| (path, &[][..])));
    requests
}

/// From several clients at once, so that they share reads.
fn answers(gateway: &Gateway, requests: &[(String, &[i64])]) -> Vec<(u16, String)> {
    let answer = |(path, groups): &(String, &[i64])| {
        let token = format!("Bearer {}", member_token(groups));
        let headers = [("host", "a.example"), ("authorization", &token)];
        let reply = gateway.get_with(path, &headers[..if groups.is_empty() { 1 } else { 2 }]);
        (reply.status, reply.text())
    };
    std::thread::scope(|scope| {
        let parts = requests.chunks(requests.len().div_ceil(CLIENTS));
        let clients: Vec<_> =
            parts.map(|part| scope.spawn(|| part.iter().map(answer).collect::<Vec<_>>())).collect();
        clients.into_iter().flat_map(|client| client.join().unwrap()).collect()
    })
}

#[test]
fn after_any_write_each_answer_equals_that_of_a_gateway_without_reuse() {
    let site = site();
    let gateway = site.serve(VISITOR_KEY);
    let requests = requests(&gateway);
    let plain = site.serve(&[VISITOR_KEY, &["--cache-mib", "0"]].concat());
    let mut last = answers(&gateway, &requests);
    for (status, text) in &last {
        assert!(*status == 200 && !text.contains("errors"), "{text}");
    }
    let mut runner = TestRunner::new(seeded(1));
    let writes = (select(EDITS), 2..=22, 1..=22, 1..=3);
    let mut changes = 0;
    for step in 1..=WRITES {
        let (edit, a, b, n) = writes.new_tree(&mut runner).unwrap().current();
        let values = [("#a", a), ("#b", b), ("#n", n), ("#s", step as i32)];
        let edit =
            values.iter().fold(edit.to_owned(), |edit, (mark, value)| edit.replace(mark, &value.to_string()));
        site.sql(&edit);
        let expected = answers(&plain, &requests);
        for ((request, found), expected) in requests.iter().zip(answers(&gateway, &requests)).zip(&expected) {
            assert_eq!(found, *expected, "{request:?} after step {step}: {edit}");
        }
        changes += last.iter().zip(&expected).filter(|(before, after)| before != after).count();
        last = expected;
    }
    let reused = gateway.metric("reused_responses_total") as usize;
    assert!(changes > WRITES && reused > 5 * WRITES, "{changes} answers changed, and {reused} were reused");
    assert_eq!((plain.metric("reused_responses_total"), plain.metric("cache_bytes")), (0, 0));
}

#[test]
fn only_a_change_of_its_own_rows_makes_an_answer_anew() {
    let site = Site::new(&even_tree(&[2, 2, 2]));
    let gateway = site.serve(&[]);
    for path in ["/xml/default?id=2".into(), query_path("{ page(uid: 2) { children { title } } }")] {
        let is_reused = || {
            let before = gateway.metric("reused_responses_total");
            gateway.xml(&path);
            gateway.metric("reused_responses_total") > before
        };
        assert_eq!([is_reused(), is_reused()], [false, true], "{path}");
        site.sql("UPDATE pages SET title = UUID() WHERE uid = 6; UPDATE pages SET tstamp = tstamp + 1");
        assert!(is_reused(), "{path}");
        site.sql("UPDATE pages SET title = UUID() WHERE uid = 4");
        assert_eq!([is_reused(), is_reused()], [false, true], "{path}");
    }
}

#[test]
fn an_answer_is_not_reused_past_a_start_an_end_or_a_time_condition() {
    // TYPO3 counts whole minutes, so this waits for the next one.
    let minute = (jiff::Timestamp::now().as_second() + 15) / 60 * 60 + 60;
    let rows = [page(1, 0), page(2, 1).with("starttime", minute), page(3, 1).with("endtime", minute)];
    let site = Site::new(&[&rows[..], &[page(4, 0), page(5, 4), page(6, 4)]].concat());
    let gateway = site.serve(&[]);
    let timed =
        gateway.route_of(&profile(&format!("[date('U') >= {minute}]\nexcludeUidList = 5\n[end]"), &[]));
    let answers = || {
        let query = gateway.public("{ page(uid: 1) { children { uid } } }")["children"][0]["uid"].to_string();
        [gateway.outline("/xml/default?id=1"), query, gateway.outline(&format!("{timed}?id=4"))]
    };
    assert_eq!([answers(), answers()], [["3", "3", "5 6"]; 2]);
    while jiff::Timestamp::now().as_second() < minute {
        std::thread::sleep(Duration::from_millis(100));
    }
    assert_eq!(answers(), ["2", "2", "6"]);
}

#[test]
fn a_query_is_not_reused_past_a_change_of_its_profile_its_site_or_the_table() {
    let site = Site::new(&even_tree(&[2])).configured("a", THREE_LANGUAGES);
    let gateway = site.serve(&[]);
    gateway.create("m", &profile("", &[("word", "field = keywords")]));
    let ask = || gateway.ask("{ menu(profile: \"m\", uid: 1) page(uid: 2) { url } }").to_string();
    let menu = || gateway.xml("/xml/m?id=1");
    assert_eq!([ask(), menu()], [ask(), menu()]);
    assert_eq!(gateway.metric("reused_responses_total"), 2);
    site.sql("ALTER TABLE pages DROP keywords");
    assert_has(&menu(), "word=\"\"");
    site.sql("ALTER TABLE pages ADD keywords VARCHAR(9) DEFAULT 'back'");
    wait_until("the column shows", || ask().contains("back") && menu().contains("back"));
    let text = json!(profile("", &[("word", "value = changed")]));
    assert_eq!(gateway.mutate(&format!("updateProfile(input: {{name: \"m\", typoscript: {text}}})")), "");
    assert_has(&ask(), "changed");
    site.write("sites/a/config.yaml", "rootPageId: 1\nbase: https://b.example/");
    wait_until("the base shows", || ask().contains("https://b.example/p2"));
}

#[test]
fn an_administrators_answer_is_never_kept() {
    let site = Site::new(&[page(1, 0), page(2, 1).with("hidden", 1).titled("SECRET")]);
    let gateway = site.serve(&[]);
    let body = json!({ "query": "{ page(uid: 2, includeInvisible: true) { title } }" });
    for token in [Some(TOKEN), None, Some(TOKEN), Some("another-token-than-that"), None] {
        assert_eq!(gateway.post(&body, token).text().contains("SECRET"), token == Some(TOKEN));
    }
    assert_eq!(gateway.metric("cache_bytes"), 0);
}

#[test]
fn what_is_kept_stays_within_the_size_of_the_cache() {
    let site = Site::new(&even_tree(&[10]));
    let gateway = site.serve(&["--cache-mib", "1"]);
    let padding = "x".repeat(3000);
    let route =
        gateway.route_of(&profile("", &[("url", "link = 1"), ("padding", &format!("value = {padding}"))]));
    for number in 0..400 {
        assert_eq!(
            gateway.get_with(&format!("{route}?id=1&L={number}"), &[("accept-encoding", "gzip")]).status,
            200
        );
        gateway.public(&format!("{{ a{number}: page(uid: 1) {{ title }} }}"));
    }
    assert!(
        (700_000..=1 << 20).contains(&gateway.metric("cache_bytes")),
        "{}",
        gateway.metric("cache_bytes")
    );
}

#[test]
fn queries_do_not_push_out_a_menu() {
    let site = Site::new(&even_tree(&[100]));
    site.sql("UPDATE pages SET description = REPEAT('x', 1000)");
    let gateway = site.serve(&["--cache-mib", "1"]);
    let route = gateway.route_of(&profile("maxAge = 3600", &[]));
    gateway.xml(&route);
    for number in 0..20 {
        gateway.public(&format!(
            "{{ a{number}: page(uid: 1) {{ children {{ field(name: \"description\") }} }} }}"
        ));
    }
    gateway.xml(&route);
    assert_eq!(gateway.metric("cache_hits_total"), 1);
}
