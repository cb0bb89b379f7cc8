//! `special = updated`.

use std::sync::Arc;

use super::{
    branch_search::{self, BranchSearch},
    kind::{Kind, KindContext, Listing, Selector},
    options::KindOptions,
};
use crate::typo3::{Absence, AbsenceReason, MenuItem, Row, Uid};

pub static KIND: Kind = Kind {
    name: "updated",
    description: "The pages of some branches that were changed last.",
    options: &[
        ("value", "The uids of the start pages, with commas between. By default the requested page."),
        branch_search::MODE,
        branch_search::DEPTH,
        branch_search::BEGIN_AT_LEVEL,
        ("maxAge", "Only pages changed within so many seconds, such as `3600*24*7`."),
        ("limit", "At most this many pages: 10 by default, and up to 100."),
        branch_search::NO_SEARCH,
    ],
    read,
};

const DEFAULT_LIMIT: usize = 10;

#[derive(Debug)]
struct Updated {
    starts: Vec<Uid>,
    search: BranchSearch,
    max_age: Option<i64>,
}

fn read(options: &mut KindOptions<'_, '_>) -> Listing {
    Listing::Menu(Arc::new(Updated {
        starts: options.numbers("value"),
        search: BranchSearch::read(options, DEFAULT_LIMIT),
        max_age: options
            .parsed("maxAge", "seconds, such as 3600*24", calculate)
            .filter(|seconds| *seconds > 0),
    }))
}

/// Whole numbers with `+`, `-`, `*` and `/`, from left to right as in TYPO3.
fn calculate(text: &str) -> Option<i64> {
    const OPERATORS: [char; 4] = ['+', '-', '*', '/'];
    let mut numbers = text.split(OPERATORS).map(|number| number.trim().parse::<i64>().ok());
    let first = numbers.next()??;
    text.matches(OPERATORS).zip(numbers).try_fold(first, |result, (operator, number)| match operator {
        "+" => result.checked_add(number?),
        "-" => result.checked_sub(number?),
        "*" => result.checked_mul(number?),
        _ => result.checked_div(number?),
    })
}

impl Selector for Updated {
    fn select(&self, context: &KindContext<'_>) -> Result<Vec<MenuItem>, Absence> {
        let menu = context.menu;
        let tree = menu.tree;
        let check = |row: &Row| {
            self.search.check(menu, row)?;
            let Some(max_age) = self.max_age else { return Ok(()) };
            let end = tree.projection().value(row, self.search.time_column).int().saturating_add(max_age);
            tree.changes_at(end);
            tree.clock.takes_effect(end).map(drop).ok_or(AbsenceReason::NotSelected)
        };
        let requested = [menu.requested.page.uid()];
        let starts = if self.starts.is_empty() { &requested[..] } else { &self.starts };
        let rows = starts.iter().flat_map(|start| tree.descendants(*start, self.search.levels.clone()));
        // TYPO3 asks the same of a shortcut's target as of the shortcut.
        let checked = |row: &Row| {
            check(row).and_then(|()| tree.check_target(row, menu.rules, |target| check(target).is_ok()))
        };
        Ok(self.search.items(menu, rows.filter(|row| menu.keep(row.uid, checked(row)).is_some()).collect()))
    }

    fn columns(&self) -> Vec<&str> {
        self.search.columns()
    }
}
