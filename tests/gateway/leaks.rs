//! On random trees, nothing of an invisible page reaches a visitor by any path.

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
            prop_assert_eq!(&listed.collect::<BTreeSet<_>>(), &visible);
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
