//! Sums up the answers to a number field.

const MAX_RANGES: f64 = 10.0;

pub struct NumberSummary {
    pub min: f64,
    pub max: f64,
    pub mean: f64,
    pub median: f64,
    /// The start, the end (which belongs to the next range) and the count. The width is a round number.
    pub ranges: Vec<(f64, f64, u32)>,
    pub are_whole: bool,
}

impl NumberSummary {
    pub fn of(mut numbers: Vec<f64>) -> Option<Self> {
        numbers.sort_unstable_by(f64::total_cmp);
        let (min, max, count) = (*numbers.first()?, *numbers.last()?, numbers.len());
        let are_whole = numbers.iter().all(|number| number.fract() == 0.0);
        let width =
            round_width((max - min) / MAX_RANGES).max(if are_whole || min == max { 1.0 } else { 1e-6 });
        // Rounding keeps 0.3 out of the range that ends at 3 × 0.1.
        let index = |number: f64| rounded(number / width).floor();
        let range = |step: u32| {
            let at = index(min) + f64::from(step);
            let start = numbers.partition_point(|number| index(*number) < at);
            let end = numbers.partition_point(|number| index(*number) <= at);
            (rounded(at * width), rounded((at + 1.0) * width), (end - start) as u32)
        };
        Some(Self {
            ranges: (0..=(index(max) - index(min)) as u32).map(range).collect(),
            mean: numbers.iter().map(|number| number / count as f64).sum(),
            median: numbers[(count - 1) / 2].midpoint(numbers[count / 2]),
            min,
            max,
            are_whole,
        })
    }
}

/// The next of 1, 2, 5, 10, 20 and so on.
fn round_width(least: f64) -> f64 {
    let power = 10_f64.powf(least.log10().floor());
    [1.0, 2.0, 5.0]
        .map(|factor| factor * power)
        .into_iter()
        .find(|width| *width >= least)
        .unwrap_or(10.0 * power)
}

fn rounded(number: f64) -> f64 {
    if number.abs() < 1e6 { (number * 1e9).round() / 1e9 } else { number }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::NumberSummary;

    #[test]
    fn ranges_have_round_widths() {
        let ranges = |numbers: &[f64]| NumberSummary::of(numbers.into()).unwrap().ranges;
        assert_eq!(ranges(&[3.0, 1.0, 1.0]), [(1.0, 2.0, 2), (2.0, 3.0, 0), (3.0, 4.0, 1)]);
        assert_eq!(ranges(&[1.5, 1.5]), [(1.0, 2.0, 2)]);
        assert_eq!(ranges(&[7.0]), [(7.0, 8.0, 1)]);
        assert_eq!(ranges(&[-5.0, 86.0])[0], (-10.0, 0.0, 1));
        assert_eq!(ranges(&[0.0, 0.3, 0.9])[3], (0.3, 0.4, 1));
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(256))]

        #[test]
        fn every_number_is_in_one_of_few_ranges(numbers in prop::collection::vec(prop_oneof![-1e15..1e15, -2.0..2.0], 1..20)) {
            let ranges = NumberSummary::of(numbers.clone()).unwrap().ranges;
            prop_assert!(ranges.len() <= 12);
            prop_assert_eq!(ranges.iter().map(|range| range.2 as usize).sum::<usize>(), numbers.len());
        }
    }
}
