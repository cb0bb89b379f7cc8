//! Nothing of an invisible page reaches a visitor by any path.

use std::collections::BTreeSet;

use proptest::{prelude::*, test_runner::TestRunner};

use crate::support::*;

const PAGES: i64 = 14;
const FIELDS: &str = "uid title navTitle url field(name: \"title\")";

/// Ways to make a row invisible, and whether each also locks the branch without `extendToSubpages`.
fn faults() -> [(&'static str, Value, bool); 8] {
    [
        ("hidden", 1.into(), false),
        ("starttime", FUTURE.into(), false),
        ("endtime", PAST.into(), false),
        ("fe_group", "-2".into(), false),
        ("deleted", 1.into(), true),
        ("t3ver_wsid", 1.into(), true),
        ("doktype", 6.into(), true),
        ("doktype", 255.into(), true),
    ]
}

#[derive(Clone, Debug)]
struct Sketch {
    parent: prop::sample::Index,
    fault: Option<usize>,
    extends: bool,
    kind: u8,
    target: i64,
    /// A translation, and its own fault.
    translation: Option<Option<usize>>,
}

fn sketch() -> impl Strategy<Value = Sketch> {
    let translation = prop::option::of(prop::option::of(0..6_usize));
    (
        any::<prop::sample::Index>(),
        prop::option::weighted(0.3, 0..8_usize),
        any::<bool>(),
        0..14_u8,
        1..=PAGES,
        translation,
    )
        .prop_map(|(parent, fault, extends, kind, target, translation)| Sketch {
            parent,
            fault,
            extends,
            kind,
            target,
            translation,
        })
}

/// The rows, with SECRET in all that must not be seen, and the uids that a visitor may request.
fn build(sketches: &[Sketch]) -> (Vec<Row>, BTreeSet<i64>) {
    let (mut rows, mut visible, mut locked) = (vec![page(1, 0)], BTreeSet::from([1]), BTreeSet::new());
    for (uid, sketch) in (2..).zip(sketches) {
        let (pid, fault) = (
            1 + sketch.parent.index(uid as usize - 1) as i64,
            sketch.fault.map(|index| faults()[index].clone()),
        );
        if locked.contains(&pid) || fault.as_ref().is_some_and(|(.., locks)| *locks || sketch.extends) {
            locked.insert(uid);
        }
        let is_visible = fault.is_none() && !locked.contains(&pid);
        visible.extend(is_visible.then_some(uid));
        // Like TYPO3, a shortcut's URL does not look up its target's rootline. So only a page's own fault hides its slug.
        let marked = |row: Row, fault: Option<(&'static str, Value, bool)>, is_page_at_fault: bool| {
            let row = if is_visible && fault.is_none() {
                row
            } else {
                row.titled("SECRET").with("nav_title", "SECRET")
            };
            let row = if is_page_at_fault || fault.is_some() { row.with("slug", "/SECRET") } else { row };
            fault.into_iter().fold(row, |row, (column, value, _)| row.with(column, value))
        };
        let row = page(uid, pid).with("extendToSubpages", i64::from(sketch.extends));
        let row = match sketch.kind {
            mode @ 0..4 => row.shortcut(mode.into(), sketch.target),
            kind @ 4..6 => row.mounting(sketch.target, kind == 5),
            6 => row.with("doktype", 254),
            _ => row,
        };
        if let Some(own) = sketch.translation {
            let translation = row.clone().with("uid", 100 + uid).translating(uid, 1);
            rows.push(marked(translation, own.map(|index| faults()[index].clone()), fault.is_some()));
        }
        rows.push(marked(row, fault, false));
    }
    (rows, visible)
}

#[test]
fn no_invisible_page_shows_anywhere() {
    let yaml = "rootPageId: 1\nbase: /\nlanguages: [{languageId: 0, base: /, hreflang: en}, {languageId: 1, base: /de/, hreflang: de, fallbacks: 0}]";
    let site = Site::new(&[]).configured("a", yaml);
    let gateway = site.serve(&[]);
    gateway.create("menu", &linked_profile());
    gateway.create("all", &format!("{}actLikeMenu = 0", linked_profile()));
    let all_uids = (1..=PAGES).map(|uid| uid.to_string()).collect::<Vec<_>>().join(",");
    let kinds = [
        format!("list\nspecial.value = {all_uids}"),
        format!("directory\nspecial.value = {all_uids}"),
        format!("updated\nspecial.limit = 100\nspecial.value = {all_uids}"),
        "keywords\nspecial.keywordsField = slug\nspecial.setKeywords = /".into(),
        "browse\nspecial.items = prev|next|up|index|prevsection|nextsection".into(),
        "language".into(),
        "tree\nentryLevel = -2".into(),
    ];
    let kinds = kinds.map(|kind| gateway.route_of(&format!("{}special = {kind}", linked_profile())));
    let related = [
        "parent",
        "rootline",
        "translations",
        "shortcutTarget",
        "mountedPage",
        "children(actLikeMenu: false)",
    ];
    let related = related.map(|field| format!("{field} {{ {FIELDS} children {{ {FIELDS} }} }}")).join(" ");

    let check = |sketches: Vec<Sketch>| {
        let (rows, visible) = build(&sketches);
        site.sql("DELETE FROM pages");
        site.insert(&rows);
        for language in 0..2 {
            let mut seen = String::new();
            for uid in 1..=PAGES {
                let name = if uid == 1 { "sitemap" } else { "breadcrumb" };
                for reply in ["menu", "all", name]
                    .map(|name| gateway.get(&format!("/xml/{name}?id={uid}&L={language}")))
                {
                    prop_assert_eq!(
                        reply.status,
                        if visible.contains(&uid) { 200 } else { 404 },
                        "page {}",
                        uid
                    );
                    seen += &reply.text();
                }
                // Each kind with two of the pages, and through the first mount point if that leads there.
                let mount = (2..).zip(&sketches).find(|(_, sketch)| (4..6).contains(&sketch.kind));
                let mount =
                    mount.map(|(point, sketch)| format!("{}-{point}", sketch.target)).unwrap_or_default();
                let reply = gateway
                    .get(&format!("{}?id={uid}&L={language}&MP={mount}", kinds[uid as usize % kinds.len()]));
                prop_assert_eq!(reply.status, if visible.contains(&uid) { 200 } else { 404 });
                seen += &reply.text();
            }
            let each =
                (1..=PAGES).map(|uid| format!("p{uid}: page(uid: {uid}, language: {language}) {{ ...all }}"));
            let answer = gateway.ask(&format!(
                "{{ {} pages(language: {language}) {{ nodes {{ ...all }} }} \
                 found: pages(search: \"SECRET\", first: 0, language: {language}) {{ pageInfo {{ hasNextPage }} }} \
                 pageBySlug(slug: \"SECRET\", language: {language}) {{ uid }} }} \
                 fragment all on Page {{ {FIELDS} {related} subpages {{ nodes {{ {FIELDS} }} }} }}",
                each.collect::<String>()
            ));
            prop_assert_eq!(&answer["errors"], &Value::Null);
            let listed = answer["data"]["pages"]["nodes"]
                .as_array()
                .unwrap()
                .iter()
                .map(|page| page["uid"].as_i64().unwrap());
            let is_page = |uid: &i64| *uid == 1 || sketches[*uid as usize - 2].kind != 6;
            prop_assert_eq!(
                listed.collect::<BTreeSet<_>>(),
                visible.iter().copied().filter(is_page).collect()
            );
            prop_assert_eq!(&answer["data"]["found"]["pageInfo"]["hasNextPage"], false);
            prop_assert_eq!(&answer["data"]["pageBySlug"], &Value::Null);
            seen += &answer.to_string();
            prop_assert!(
                !seen.contains("SECRET"),
                "{}",
                seen.lines().find(|line| line.contains("SECRET")).unwrap()
            );
        }
        Ok(())
    };
    TestRunner::new(seeded(40)).run(&prop::collection::vec(sketch(), PAGES as usize - 1), check).unwrap();
}

#[test]
fn invisible_pages_count_against_no_limit() {
    let locked = page(3, 1).with("hidden", 1).with("extendToSubpages", 1);
    let site = Site::new(&[
        page(1, 0),
        page(30_000, 1),
        locked,
        page(4, 3).with("sorting", -1),
        page(5, 1).shortcut(1, 3),
    ]);
    let gateway = site.serve(&["--max-graphql-pages", "5", "--max-pages", "5"]);
    let answers = || {
        let queries = [
            "{ pages(search: \"Leaf\", first: 1) { nodes { uid } } }",
            "{ pages(first: 2) { nodes { uid } pageInfo { hasNextPage } } }",
            "{ page(uid: 1) { children { uid } subpages { totalCount } } }",
            "{ pageBySlug(slug: \"p30000\") { uid } }",
        ];
        let menus = ["/xml/default?id=1", "/xml/sitemap?id=1", "/xml/default?id=3"];
        (queries.map(|query| gateway.ask(query)), menus.map(|path| gateway.get(path).text()))
    };
    let before = answers();
    assert!(!format!("{before:?}").contains("LIMIT_EXCEEDED"));
    // More of each than the limits allow: in a locked branch, and hidden in one of two ways.
    site.insert_many(10..=22_000, "IF(n % 2, 1, 3)");
    site.sql("UPDATE pages SET slug = '/p30000', hidden = uid % 99 = 0, l18n_cfg = pid = 1 WHERE title LIKE 'Leaf%'");
    assert_eq!(answers(), before);
    site.sql("UPDATE pages SET hidden = 0, l18n_cfg = 0");
    assert_eq!(format!("{:?}", answers()).matches("LIMIT_EXCEEDED").count(), 4);
}

#[test]
fn lists_and_searches_have_only_what_typo3_serves() {
    let site = Site::new(&[
        page(1, 0),
        page(2, 1).with("doktype", 254).with("description", "For editors"),
        page(3, 1).with("doktype", 199),
        page(4, 2),
        page(5, 1).with("no_search", 1),
    ]);
    let gateway = site.serve(&[]);
    let query = |more: &str| {
        format!(
            "{{ all: pages(first: 9, {more}) {{ nodes {{ uid }} }} found: pages(search: \"page\", {more}) {{ nodes {{ uid }} }}
               page(uid: 1, {more}) {{ subpages {{ nodes {{ uid }} }} }} way: page(uid: 4, {more}) {{ rootline {{ uid }} }}
               pageBySlug(slug: \"p2\") {{ uid }} pageByUrl(url: \"/?id=3\") {{ uid }} }}"
        )
    };
    let uids = |answer: Value| {
        let digits = |value: &Value| value.to_string().replace(|c: char| !c.is_ascii_digit(), "");
        answer["data"].as_object().unwrap().values().map(digits).collect::<Vec<_>>()
    };
    assert_eq!(uids(gateway.ask(&query(""))), ["145", "14", "5", "14", "", ""]);
    let for_admin = gateway.post(&json!({ "query": query("includeInvisible: true") }), Some(TOKEN));
    assert_eq!(uids(for_admin.json()), ["12345", "12345", "235", "124", "", ""]);
    let folder = "{ page(uid: 2) { field(name: \"Description\") children { uid } } }";
    assert_eq!(gateway.public(folder), json!({ "field": null, "children": [{ "uid": 4 }] }));
    assert_eq!(gateway.admin(folder)["field"], "For editors");
}

#[test]
fn the_time_of_a_hidden_page_does_not_shorten_max_age() {
    let soon = std::time::UNIX_EPOCH.elapsed().unwrap().as_secs() + 600;
    let site = Site::new(&[page(1, 0), page(2, 1).with("hidden", 1).with("starttime", soon)]);
    let gateway = site.serve(&[]);
    gateway.create("m", &profile("maxAge = 86400", &[]));
    let reply = gateway.get("/xml/m?id=1");
    assert!(reply.header("cache-control").rsplit('=').next().unwrap().parse::<u32>().unwrap() > 80_000);
}

#[test]
fn no_script_link_comes_out_of_the_writer() {
    let urls = ["java\u{fffe}script:alert(1)", "\u{ffff}javascript:alert(1)", "javascript&#58;alert(1)"];
    let links = (2..).zip(urls).map(|(uid, url)| page(uid, 1).with("doktype", 3).with("url", url));
    let site = Site::new(&[page(1, 0)].into_iter().chain(links).collect::<Vec<_>>());
    let gateway = site.serve(&[]);
    gateway.create("m", &format!("{}10.url.ampercentNotEncoded = 1", linked_profile()));
    assert_eq!(gateway.outline("/xml/m?id=1"), "2 3 4");
    assert!(!gateway.xml("/xml/m?id=1").contains("script"));
}
