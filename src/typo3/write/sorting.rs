//! A page's position among its siblings.

use std::sync::Arc;

use crate::typo3::data::{Row, Uid};

const STEP: i64 = 256;

/// The `sorting` for a page that is inserted before `siblings[index]`, and new values for the siblings
/// that have to make room.
pub fn sorting_at(siblings: &[&Arc<Row>], index: usize) -> (i64, Vec<(Uid, i64)>) {
    let (before, after) = siblings.split_at(index.min(siblings.len()));
    let low = before.last().map_or(0, |row| row.sorting);
    match after.first().map(|row| row.sorting) {
        None => (low + STEP, Vec::new()),
        Some(high) if high - low >= 2 => (low + (high - low) / 2, Vec::new()),
        Some(high) => {
            let shift = 2 * STEP + (low - high).max(0);
            (low + STEP, after.iter().map(|row| (row.uid, row.sorting + shift)).collect())
        }
    }
}
