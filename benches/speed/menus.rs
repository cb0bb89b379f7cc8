//! The classic menu, against a PHP script and against a plain `SELECT`.

use std::time::Instant;

use crate::{
    comparison::{Comparison, SECONDS},
    load::{Load, megabytes},
    peers::Peers,
    support::*,
};

const MENU: &str = "/index.php?type=555&id=1";

pub fn live(widths: &[i64], pages: &str) -> Vec<Comparison> {
    let site = Site::new(&even_tree(widths));
    let gateway = site.serve(&[]);
    let peers = Peers::start(&site);
    assert_eq!(
        gateway.outline(MENU),
        outline(&Gateway::fetch("GET", &peers.url(MENU), &[], b"").unwrap().text())
    );
    let against_php = |(connections, goal)| {
        let run = |url: String| Load::new(&url, connections).run(SECONDS, site.server());
        let case = format!("Menu of {pages} pages, {connections} connection(s), vs. PHP");
        Comparison::of(&case, Some(goal), || run(gateway.url(MENU)), || run(peers.url(MENU)))
    };
    [(1, 12.0), (64, 50.0)].map(against_php).into()
}

pub fn with_nothing_in_common() -> Vec<Comparison> {
    let site = Site::new(&even_tree(&[200, 5, 4, 4]));
    let gateway = site.serve(&[]);
    let peers = Peers::start(&site);
    let paths: Vec<_> = (2..202).map(|uid| format!("/index.php?type=555&id={uid}")).collect();
    let run = |url: String| Load::new(&url, 64).cycling(&paths).run(SECONDS, site.server());
    let case = "200 menus with no page in common, vs. PHP";
    vec![Comparison::of(case, Some(12.0), || run(gateway.url("/")), || run(peers.url("/")))]
}

pub fn large_trees() -> Vec<Comparison> {
    let per_second = |work: &dyn Fn()| {
        let times = (0..5).map(|_| (Instant::now(), work()).0.elapsed());
        1.0 / times.min().unwrap().as_secs_f64()
    };
    let [small, large] = [10, 100].map(|width| Site::new(&even_tree(&[width, 32, 31])));
    let [on_small, on_large] = [&small, &large].map(|site| site.serve(&[]));
    let fetches = |gateway: &Gateway| per_second(&|| assert_eq!(gateway.get(MENU).status, 200));
    let scan =
        "SELECT uid, pid, sorting, title, doktype, hidden, nav_hide, starttime, endtime, fe_group FROM pages";
    let select = || {
        per_second(&|| {
            assert!(large.server().client(&large.name).args(["-e", scan]).output().unwrap().status.success())
        })
    };
    vec![
        Comparison::of(
            "102,500 pages in one response, vs. one `SELECT` of them",
            Some(0.3),
            || fetches(&on_large).into(),
            || select().into(),
        ),
        Comparison::of(
            "Pages per second at 102,500, vs. 10,250",
            Some(0.7),
            || (fetches(&on_large) * 102_500.0).into(),
            || (fetches(&on_small) * 10_250.0).into(),
        ),
        Comparison {
            case: "150 MB, vs. the peak memory for 102,500 pages".into(),
            ours: 150.0.into(),
            baseline: megabytes(&on_large, "VmHWM"),
            goal: Some(1.0),
        },
    ]
}
