//! `cargo bench` measures the gateway against its baselines. With `-- soak`, `-- growth`, `-- forms` or
//! `-- abuse` it runs that module instead, and with the name of a group of cases only those.
//! `docs/performance.md` has the method and the figures.

#![allow(clippy::unwrap_used, clippy::expect_used, clippy::panic)]

mod abuse;
mod comparison;
mod delay;
mod forms;
mod growth;
mod load;
mod menus;
mod navigation;
mod peers;
mod requests;
mod soak;
#[allow(dead_code, unused_imports, reason = "the tests use the rest")]
#[path = "../../tests/gateway/support/mod.rs"]
mod support;

use std::process::ExitCode;

use comparison::Comparison;

type Group = (&'static str, fn() -> Vec<Comparison>);

const GROUPS: [Group; 6] = [
    ("file", navigation::against_a_file),
    ("conditions", navigation::under_harder_conditions),
    ("php", menus::with_nothing_in_common),
    ("php", || menus::live(&[5, 4, 4], "105")),
    ("php", || menus::live(&[10, 10, 9], "1,010")),
    ("large", menus::large_trees),
];

fn main() -> ExitCode {
    let is_named = |name: &str| std::env::args().any(|word| word == name);
    let others: [(_, fn()); 4] =
        [("forms", forms::run), ("soak", soak::run), ("growth", growth::run), ("abuse", abuse::run)];
    if let Some((_, run)) = others.iter().find(|(name, _)| is_named(name)) {
        run();
        return ExitCode::SUCCESS;
    }
    let runs_all = !GROUPS.iter().any(|(name, _)| is_named(name));
    let mut code = ExitCode::SUCCESS;
    println!("{}", comparison::HEAD);
    for comparison in GROUPS.iter().filter(|(name, _)| runs_all || is_named(name)).flat_map(|(_, run)| run())
    {
        println!("{}", comparison.row());
        code = if comparison.is_missed() { ExitCode::FAILURE } else { code };
    }
    code
}
