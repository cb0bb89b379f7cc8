//! An answer holds every earlier commit and one moment, unless a profile opts into the cache.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::SeqCst};

use crate::support::*;

#[test]
fn each_edit_shows_in_the_very_next_answer() {
    for server in [Some(Server::shared()), None] {
        let site = Site::on(server, 13, &even_tree(&[2]));
        let gateway = site.serve(&[]);
        for (edit, expected) in [
            ("UPDATE pages SET hidden = 0", "2 3"),
            ("INSERT INTO pages (uid, pid) VALUES (4, 2), (5, 4)", "2(4(5)) 3"),
            ("UPDATE pages SET pid = 3 WHERE uid = 4", "2 3(4(5))"),
            ("UPDATE pages SET hidden = 1 WHERE uid = 3", "2"),
            ("UPDATE pages SET hidden = 0, sorting = -uid", "3(4(5)) 2"),
        ] {
            site.sql(edit);
            assert_eq!(gateway.outline("/xml/default?id=1"), expected, "{edit}");
        }
        assert_eq!(gateway.outline("/xml/default?id=4"), "5");
        site.sql("UPDATE pages SET hidden = 1, extendToSubpages = 1 WHERE uid = 1");
        assert_eq!(gateway.get("/xml/default?id=4").status, 404);
    }
}

#[test]
fn with_a_writer_running_no_answer_is_stale_or_torn() {
    let site = Site::new(&even_tree(&[4, 4, 4]));
    site.sql("UPDATE pages SET title = '0'");
    let (gateway, committed, is_done) = (site.serve(&[]), AtomicU64::new(0), AtomicBool::new(false));
    let read = |by_graphql: bool| {
        while !is_done.load(SeqCst) {
            let known = committed.load(SeqCst);
            let titles = if by_graphql {
                let answer = gateway.ask("{ a: page(uid: 1) { children { title children { title children { title } } } } b: page(uid: 1) { title } }");
                answer
                    .to_string()
                    .split("\"title\":\"")
                    .skip(1)
                    .map(|rest| rest.split('"').next().unwrap().to_owned())
                    .collect()
            } else {
                gateway.attributes("/xml/default?id=1", "title")
            };
            assert!(titles.len() >= 84 && titles.iter().all(|title| *title == titles[0]), "torn: {titles:?}");
            assert!(titles[0].parse::<u64>().unwrap() >= known, "stale: {} after {known}", titles[0]);
        }
    };
    std::thread::scope(|scope| {
        for reader in 0..8 {
            scope.spawn(move || read(reader == 0));
        }
        for commit in 1..=25 {
            // New uids spoil the plan of the last read, so both ways of reading are tried.
            let shift = commit % 2 * 100;
            site.sql(&format!("UPDATE pages SET title = '{commit}', uid = uid + {shift} * (uid > 1), pid = pid + {shift} * (pid > 1)"));
            committed.store(commit, SeqCst);
        }
        is_done.store(true, SeqCst);
    });
}

#[test]
fn max_age_caches_until_the_profile_changes() {
    let site = Site::new(&even_tree(&[2]));
    let gateway = site.serve(&[]);
    gateway.create("m", &profile("maxAge = 3600\n[globalVar = GP:one = 1]\nexcludeUidList = 2\n[END]", &[]));
    let first = gateway.get("/xml/m?id=1");
    assert!(
        first.header("cache-control").starts_with("public, max-age=3"),
        "{}",
        first.header("cache-control")
    );
    assert_eq!(gateway.outline("/xml/m?id=1&one=1"), "3");
    site.sql("DELETE FROM pages WHERE uid = 3");
    gateway.create("other", &profile("", &[]));
    assert_eq!((gateway.outline("/xml/m?id=1"), gateway.metric("cache_hits_total")), ("2 3".into(), 1));
    gateway.mutate(&format!(
        "updateProfile(input: {{name: \"m\", typoscript: {}}})",
        json!(profile("maxAge = 1", &[]))
    ));
    assert_eq!(gateway.outline("/xml/m?id=1"), "2");
    site.sql("DELETE FROM pages WHERE uid = 2");
    wait_until("the entry expires", || gateway.outline("/xml/m?id=1").is_empty());
}

#[test]
fn a_cached_answer_ends_when_a_page_starts_or_ends() {
    let soon = jiff::Timestamp::now().as_second() + 600;
    for column in ["starttime", "endtime"] {
        let site = Site::new(&[page(1, 0), page(2, 1).with(column, soon)]);
        let gateway = site.serve(&[]);
        gateway.create("m", &profile("maxAge = 86400", &[]));
        let seconds: i64 =
            gateway.get("/xml/m").header("cache-control").rsplit('=').next().unwrap().parse().unwrap();
        assert!((1..=660).contains(&seconds), "{column}: {seconds}");
    }
}

#[test]
fn the_cache_stays_within_its_size() {
    let site = Site::new(&even_tree(&[10]));
    let gateway = site.serve(&["--cache-mib", "1"]);
    gateway
        .create("m", &profile("maxAge = 3600", &[("padding", &format!("value = {}", "x".repeat(10_000)))]));
    (0..40).for_each(|language| drop(gateway.xml(&format!("/xml/m?id=1&L={language}"))));
    assert!((100_000..=1 << 20).contains(&gateway.metric("cache_bytes")));
}
