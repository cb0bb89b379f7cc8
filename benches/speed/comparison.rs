//! One line of the benchmark's table.

use crate::load::Measurement;

const ROUNDS: usize = 9;
/// Of one round of load.
pub const SECONDS: u64 = 2;
pub const HEAD: &str = "| Case | Per second | Baseline | Ratio | Goal | p99 ms | Database µs |\n\
    | --- | ---: | ---: | ---: | ---: | ---: | ---: |";

pub struct Comparison {
    pub case: String,
    pub ours: Measurement,
    pub baseline: f64,
    /// The least ratio, if there is one.
    pub goal: Option<f64>,
}

impl Comparison {
    /// Measures both sides alternately, and takes the round with the median ratio.
    pub fn of(
        case: &str,
        goal: Option<f64>,
        ours: impl Fn() -> Measurement,
        baseline: impl Fn() -> Measurement,
    ) -> Self {
        let round = |_| Self { case: case.into(), ours: ours(), baseline: baseline().per_second, goal };
        let mut rounds: Vec<_> = (0..ROUNDS).map(round).collect();
        rounds.sort_by(|a, b| a.ratio().total_cmp(&b.ratio()));
        rounds.swap_remove(ROUNDS / 2)
    }

    fn ratio(&self) -> f64 {
        self.ours.per_second / self.baseline
    }

    pub fn is_missed(&self) -> bool {
        self.goal.is_some_and(|goal| self.ratio() < goal)
    }

    pub fn row(&self) -> String {
        let Self { case, ours, baseline, goal } = self;
        let cell =
            |figure: Option<f64>, digits| figure.map_or(String::new(), |figure| format!("{figure:.digits$}"));
        format!(
            "| {case} | {:.0} | {baseline:.0} | {:.2} | {}{} | {} | {} |",
            ours.per_second,
            self.ratio(),
            cell(*goal, 1),
            if self.is_missed() { ", missed" } else { "" },
            cell(ours.p99_milliseconds, 1),
            cell(ours.database_microseconds, 0),
        )
    }
}
