//! `cargo bench` measures the gateway against its baselines. With `-- soak`, `-- growth` or
//! `-- abuse` it runs that module instead. `docs/performance.md` has the method and the figures.

#![allow(clippy::unwrap_used, clippy::expect_used, clippy::panic)]

mod abuse;
mod growth;
mod load;
mod peers;
mod requests;
mod soak;
#[allow(dead_code, unused_imports, reason = "the tests use the rest")]
#[path = "../../tests/gateway/support/mod.rs"]
mod support;

use std::{process::ExitCode, time::Instant};

use load::{Load, megabytes};
use peers::Peers;
use support::*;

const MENU: &str = "/index.php?type=555&id=1";
const ROUNDS: usize = 9;
const TREE_QUERY: &str = "{page(uid:1){children{uid title children{uid title children{uid title}}}}}";

/// One line of the table: both figures, and the minimum ratio.
struct Line(String, f64, f64, f64);

/// Measures both sides alternately, and takes the round with the median ratio.
fn compare(case: &str, least: f64, ours: impl Fn() -> f64, theirs: impl Fn() -> f64) -> Line {
    let mut rounds: Vec<_> = (0..ROUNDS).map(|_| (ours(), theirs())).collect();
    rounds.sort_by(|a, b| (a.0 / a.1).total_cmp(&(b.0 / b.1)));
    Line(case.into(), rounds[ROUNDS / 2].0, rounds[ROUNDS / 2].1, least)
}

fn live_menu(widths: &[i64], pages: &str) -> Vec<Line> {
    let site = Site::new(&even_tree(widths));
    let gateway = site.serve(&[]);
    let peers = Peers::start(&site);
    assert_eq!(
        gateway.outline(MENU),
        outline(&Gateway::fetch("GET", &peers.url(MENU), &[], b"").unwrap().text())
    );
    let against_php = |(connections, least)| {
        let rate = |url: String| Load::new(&url, connections).rate();
        let case = format!("live menu of {pages} pages, {connections} connection(s), against PHP");
        compare(&case, least, || rate(gateway.url(MENU)), || rate(peers.url(MENU)))
    };
    let query = gateway.url(&format!(
        "/graphql?query={}",
        TREE_QUERY.replace(' ', "+").replace('{', "%7B").replace('}', "%7D")
    ));
    let case = format!("the {pages} pages through GraphQL, 1 connection, against the XML");
    let graphql =
        compare(&case, 0.2, || Load::new(&query, 1).rate(), || Load::new(&gateway.url(MENU), 1).rate());
    [(1, 3.0), (64, 40.0)].map(against_php).into_iter().chain([graphql]).collect()
}

fn different_menus() -> Vec<Line> {
    let site = Site::new(&even_tree(&[200, 5, 4, 4]));
    let gateway = site.serve(&[]);
    let peers = Peers::start(&site);
    let paths: Vec<_> = (2..202).map(|uid| format!("/index.php?type=555&id={uid}")).collect();
    let rate = |url: String| Load::new(&url, 64).cycling(&paths).rate();
    vec![compare(
        "200 different live menus, 64 connections, against PHP",
        3.0,
        || rate(gateway.url("/")),
        || rate(peers.url("/")),
    )]
}

fn cached_menu() -> Vec<Line> {
    let site = Site::new(&even_tree(&[5, 4, 4]));
    let gateway = site.serve(&[]);
    let peers = Peers::start(&site);
    gateway.create("cached", "dre_pt2xml.10.parameters.maxAge = 60");
    site.write("menu.xml", gateway.xml(MENU));
    let rate = |url: String| Load::new(&url, 64).rate();
    vec![compare(
        "`maxAge` menu, 64 connections, against nginx and a file",
        0.8,
        || rate(gateway.url(MENU)),
        || rate(peers.url("/menu.xml")),
    )]
}

fn large_trees() -> Vec<Line> {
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
        compare(
            "102,500 pages in one response, against one `SELECT` of them",
            0.3,
            || fetches(&on_large),
            select,
        ),
        compare(
            "pages a second at 102,500, against 10,250",
            0.7,
            || fetches(&on_large) * 102_500.0,
            || fetches(&on_small) * 10_250.0,
        ),
        Line(
            "150 MB, against the peak memory for 102,500 pages".into(),
            150.0,
            megabytes(&on_large, "VmHWM"),
            1.0,
        ),
    ]
}

fn main() -> ExitCode {
    let others: [(_, fn()); 3] = [("soak", soak::run), ("growth", growth::run), ("abuse", abuse::run)];
    if let Some((_, run)) = others.iter().find(|(name, _)| std::env::args().any(|word| word == *name)) {
        run();
        return ExitCode::SUCCESS;
    }
    let cases: [fn() -> Vec<Line>; 5] = [
        || live_menu(&[5, 4, 4], "105"),
        || live_menu(&[10, 10, 9], "1,010"),
        different_menus,
        cached_menu,
        large_trees,
    ];
    let mut code = ExitCode::SUCCESS;
    println!("| Case | Per second | Baseline | Ratio | Goal |\n| --- | ---: | ---: | ---: | ---: |");
    for Line(case, ours, theirs, least) in cases.into_iter().flat_map(|case| case()) {
        let is_missed = ours / theirs < least;
        println!(
            "| {case} | {ours:.0} | {theirs:.0} | {:.2} | {least}{} |",
            ours / theirs,
            if is_missed { ", missed" } else { "" }
        );
        code = if is_missed { ExitCode::FAILURE } else { code };
    }
    code
}
