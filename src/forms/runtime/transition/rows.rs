//! Adds and removes the rows of a repeating group.

use super::navigation::Transition;
use crate::forms::{
    render::row_id,
    session::Evaluation,
    values::{Answer, Post, params},
};

impl Transition<'_> {
    /// Returns the id of the element that the visitor goes on with.
    pub(super) fn change_rows(&mut self, post: &Post, evaluation: &Evaluation<'_>) -> Option<String> {
        let removed = post.get(params::REMOVE_ROW).split_once('.');
        let group = removed.map_or(post.get(params::ADD_ROW), |(group, _)| group);
        let counter =
            evaluation.pages.last()?.inputs().find(|it| it.field.counts_rows && it.field.name == group)?;
        let count = counter.field.row_count(&counter.answer);
        let (new_count, row) = match removed {
            Some((_, row)) => {
                (count.checked_sub(1)?, row.parse().ok().filter(|row| (1..=count).contains(row))?)
            }
            None => (count + 1, count + 1),
        };
        let new_answer = Answer::Text(new_count.to_string());
        if counter.field.row_count(&new_answer) != new_count {
            return None;
        }
        // A new row starts empty too.
        self.drop_row(group, row);
        self.session.answers.insert(group.into(), new_answer);
        Some(if removed.is_some() { row_id(group) } else { row_id(&format!("{group}.{row}")) })
    }

    /// The rows after it move up.
    fn drop_row(&mut self, group: &str, dropped: usize) {
        let moved = |(name, answer): (String, Answer)| match name.split('.').collect::<Vec<_>>()[..] {
            [own, row, field] if own == group => {
                let row = row.parse::<usize>().ok().filter(|row| *row != dropped)?;
                Some((format!("{group}.{}.{field}", row - usize::from(row > dropped)), answer))
            }
            _ => Some((name, answer)),
        };
        self.session.answers =
            std::mem::take(&mut self.session.answers).into_iter().filter_map(moved).collect();
    }
}
