//! A site's real traffic: each of 1,785 pages asks for the same 105 pages, with its own active trail.

use std::{
    io::Write,
    process::Stdio,
    sync::atomic::{AtomicBool, Ordering::Relaxed},
    time::{Duration, Instant},
};

use crate::{
    comparison::{Comparison, SECONDS},
    delay,
    load::{Load, Measurement},
    peers::Peers,
    support::*,
};

const PAGES: usize = 1785;
const CONNECTIONS: usize = 64;
const SITE: &str = "rootPageId: 1\nbase: https://a.example/\nlanguages: [{languageId: 0, base: /}]";
const QUERY: &str =
    "{ page(uid: 1) { children { uid title url children { uid title url children { uid title url } } } } }";
const SAVE_INTERVAL: Duration = Duration::from_millis(100);

/// What `pages` has in TYPO3 13 with EXT:seo, besides the columns of the tests' tables.
const MORE_COLUMNS: [(&str, &str); 3] = [
    (
        "INT NOT NULL DEFAULT 0",
        "l10n_source t3ver_stage editlock layout cache_timeout newUntil content_from_pid php_tree_stop media \
         categories no_follow og_image twitter_image",
    ),
    (
        "VARCHAR(255) NOT NULL DEFAULT ''",
        "author cache_tags module backend_layout backend_layout_next_level seo_title og_title twitter_title \
         twitter_card sitemap_priority",
    ),
    ("TEXT", "rowDescription l10n_diffsource abstract tsconfig_includes og_description twitter_description"),
];

fn site() -> Site {
    Site::new(&even_tree(&[5, 4, 4, 21])).configured("a", SITE)
}

/// With the profiles `nav` and `cached`.
fn serve(site: &Site, flags: &[&str]) -> Gateway {
    let gateway = site.serve(&[&["--store-url", &format!("sqlite://{}.db", free_port())], flags].concat());
    let attributes = [("title", "field = title"), ("url", "link = 1"), ("active", "field = @active")];
    let text = profile("10.recursive = 0\n20 < 10\n30 < 10\nstartPID = 1\nlinkStyle = site", &attributes);
    gateway.create("nav", &text);
    gateway.create("cached", &format!("{text}maxAge = 60"));
    gateway
}

/// Neighbours in the list are far apart in the tree.
fn paths() -> Vec<String> {
    (0..PAGES).map(|number| format!("/xml/nav?id={}", 2 + number * 577 % PAGES)).collect()
}

fn navigation(gateway: &Gateway, site: &Site) -> Measurement {
    Load::new(&gateway.url("/"), CONNECTIONS).cycling(&paths()).run(SECONDS, site.server())
}

pub fn against_a_file() -> Vec<Comparison> {
    let site = site();
    let gateway = serve(&site, &[]);
    let peers = Peers::start(&site);
    assert_eq!(gateway.attributes(&paths()[0], "uid").len(), 105);
    let run = |url: String, paths: &[String]| {
        Load::new(&url, CONNECTIONS).cycling(paths).run(SECONDS, site.server())
    };
    let cases = [
        ("Navigation for every page, vs. a file on nginx", 0.3, paths()),
        ("Its 105 pages through GraphQL, vs. a file", 0.3, vec![query_path(QUERY)]),
        ("One navigation with `maxAge`, vs. a file", 0.8, vec!["/xml/cached?id=1".into()]),
    ];
    let compare = |(case, goal, paths): (_, _, Vec<String>)| {
        site.write("menu.xml", gateway.xml(&paths[0]));
        let file = || run(peers.url("/"), &["/menu.xml".into()]);
        Comparison::of(case, Some(goal), || run(gateway.url("/"), &paths), file)
    };
    cases.map(compare).into()
}

/// Each against the plain case.
pub fn under_harder_conditions() -> Vec<Comparison> {
    let site = site();
    let gateway = serve(&site, &[]);
    let compare = |case, goal, ours: &dyn Fn() -> Measurement| {
        Comparison::of(case, goal, ours, || navigation(&gateway, &site))
    };

    let edited = || while_an_editor_saves(&site, || navigation(&gateway, &site));
    let with_editor =
        compare("Navigation while an editor saves 10 times a second, vs. without", Some(0.5), &edited);

    let large = large_site();
    let on_large = serve(&large, &[]);
    let with_large_table =
        compare("Navigation in a table of 100,000 full rows, vs. the small one", Some(0.8), &|| {
            navigation(&on_large, &large)
        });

    let restricted = restricted_site();
    let for_members = serve(&restricted, VISITOR_KEY);
    let tokens = [1, 2, 3, 4, 5].map(|group| member_token(&[group]));
    let members = Load::new(&for_members.url("/"), CONNECTIONS).cycling_as(&paths(), &tokens);
    let as_members = compare("Navigation for members of five groups, vs. anonymous", None, &|| {
        members.run(SECONDS, restricted.server())
    });

    let port = site.server().port;
    let url = site
        .url("reader")
        .replace(&format!(":{port}/"), &format!(":{}/", delay::start(port, Duration::from_millis(1))));
    let distant = serve(&site, &["--database-url", &url]);
    let with_latency = compare("Navigation with 1 ms to the database and back, vs. loopback", None, &|| {
        navigation(&distant, &site)
    });

    vec![with_editor, with_large_table, as_members, with_latency]
}

/// Each save changes a title that every response shows.
fn while_an_editor_saves<T>(site: &Site, measure: impl FnOnce() -> T) -> T {
    let is_over = AtomicBool::new(false);
    let save = || {
        let mut client = site.server().client(&site.name).stdin(Stdio::piped()).spawn().unwrap();
        let started = Instant::now();
        for number in (1..).take_while(|_| !is_over.load(Relaxed)) {
            let statement =
                format!("UPDATE pages SET title = LEFT(UUID(), 8) WHERE uid = {};", 2 + number % 105);
            writeln!(client.stdin.as_mut().unwrap(), "{statement}").unwrap();
            std::thread::sleep((started + SAVE_INTERVAL * number).saturating_duration_since(Instant::now()));
        }
        assert!(client.wait().unwrap().success());
    };
    std::thread::scope(|scope| {
        scope.spawn(save);
        let result = measure();
        is_over.store(true, Relaxed);
        result
    })
}

/// The further pages are below those that are requested.
fn large_site() -> Site {
    let site = site();
    let columns = MORE_COLUMNS
        .iter()
        .flat_map(|(kind, names)| names.split_whitespace().map(move |name| format!("ADD {name} {kind}")));
    site.sql(&format!("ALTER TABLE pages {}", columns.collect::<Vec<_>>().join(", ")));
    site.insert_many(1787..=100_000, "107 + n % 1680");
    site.sql(
        "UPDATE pages SET description = REPEAT('word ', 30), abstract = REPEAT('word ', 40), seo_title = title,
           l10n_diffsource = REPEAT('{\"a\":\"\"}', 60); ANALYZE TABLE pages",
    );
    site
}

/// Each group has one more page in its navigation.
fn restricted_site() -> Site {
    let site = site();
    site.sql("CREATE TABLE fe_groups (uid INT PRIMARY KEY, subgroup TEXT, hidden INT, deleted INT)");
    for group in 1..=5 {
        site.sql(&format!("INSERT INTO fe_groups VALUES ({group}, '', 0, 0)"));
        site.insert(&[page(2000 + group, 1).with("fe_group", group.to_string())]);
    }
    site.write("key", VISITOR_SECRET);
    site
}
