//! The combinations of condition results for which a text is checked.

/// Up to this many conditions, every combination of their results is checked.
pub const MAX_COMBINED: usize = 5;
/// The work of evaluating the script, summed over all the cases that are checked.
pub const MAX_CHECKING_WORK: usize = 64 << 20;

/// No condition is true; then each one alone.
pub fn single_cases(conditions: usize) -> impl Iterator<Item = Vec<bool>> {
    (0..=conditions).map(move |case| (1..=conditions).map(|condition| condition == case).collect())
}

pub fn combined_cases(conditions: usize) -> Vec<Vec<bool>> {
    if conditions > MAX_COMBINED {
        return vec![vec![true; conditions]];
    }
    let several = (0..1_u32 << conditions).filter(|bits| bits.count_ones() > 1);
    several.map(|bits| (0..conditions).map(|condition| bits >> condition & 1 == 1).collect()).collect()
}
