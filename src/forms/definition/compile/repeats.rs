//! Compiles a repeating group into one group for each row that it can have. The fields of a row are ordinary
//! fields with names such as `participants.2.age`.

use super::compiler::{Compiler, Row, literal};
use crate::{
    forms::{
        definition::{
            model::{Bound, Element, ElementContent, Field, FieldKind, Group, Repeat, ValidationRules},
            source::{GroupDefinition, RepeatDefinition},
        },
        locale::Message,
    },
    text::yaml::Located,
};

const DEFAULT_MAX_ROWS: usize = 10;
const MAX_ROWS: usize = 100;

impl<'a> Compiler<'a> {
    /// `content` compiles one row.
    pub(super) fn repeating_group(
        &mut self,
        repeat: &Located<RepeatDefinition>,
        source: &GroupDefinition,
        content: impl Fn(&mut Self) -> Option<Group>,
    ) -> Option<Group> {
        if self.row.is_some() {
            self.error(repeat.position, "a repeating group cannot be inside another");
            return None;
        }
        let name = &repeat.name;
        let min = repeat.min.map_or(1, |min| min.0);
        let max = self.max_rows(repeat, min)?;
        let title = source.title.as_ref().filter(|title| !title.contains('{')).map(|title| &title.value);
        let label = match self.fields.get(&name.value).and_then(|field| field.rows.as_ref()) {
            Some((_, declared)) if repeat.label.is_none() => declared.clone(),
            _ => self.translator.text(repeat.label.as_ref().or(title).unwrap_or(name)),
        };
        let mut group = Group::default();
        if !self.is_output_page {
            let count_label = title.map_or_else(|| label.clone(), |title| self.translator.text(title));
            let mut count = [count_field(name, &count_label, min, max)];
            self.declare(name, &mut count, Some((max, label.clone())));
            group.columns =
                vec![vec![Element { condition: None, content: ElementContent::Field(count.into()) }]];
        }
        for number in 1..=max {
            self.count_node(repeat.position)?;
            let label = format!("{label} {number}");
            let title = Some(literal(&label));
            self.row = Some(Row { prefix: format!("{}.{number}.", name.value).into(), label });
            let row = content(self);
            self.row = None;
            group.groups.push(Group { id: None, title, ..row? });
        }
        let own_label = repeat.add.as_ref().map(|text| self.translator.text(text));
        let add_label = own_label.unwrap_or_else(|| self.messages.get(Message::Add).into());
        Some(Group { repeat: Some(Repeat { name: name.value.clone(), min, add_label }), ..group })
    }

    /// An output page shows the rows of a group that a page has declared.
    fn max_rows(&mut self, repeat: &Located<RepeatDefinition>, min: usize) -> Option<usize> {
        if self.is_output_page {
            let known = self.fields.get(&repeat.name.value).and_then(|field| Some(field.rows.as_ref()?.0));
            if known.is_none() {
                self.unknown("repeating group", &repeat.name, []);
            }
            return known;
        }
        let max = repeat.max.map_or(DEFAULT_MAX_ROWS.max(min), |max| max.0);
        if !(min.max(1)..=MAX_ROWS).contains(&max) {
            self.error(repeat.position, format!("`max` must be from 1 to {MAX_ROWS}, and not below `min`"));
            return None;
        }
        Some(max)
    }
}

fn count_field(name: &str, label: &str, min: usize, max: usize) -> Field {
    let bound = |count: usize| Some(Bound { text: count.to_string(), sort_key: count as f64 });
    Field {
        name: name.into(),
        kind: FieldKind::Number,
        counts_rows: true,
        is_left_out_of_summaries: true,
        label: Some(literal(label)),
        default: Some(min.to_string()),
        rules: ValidationRules { min: bound(min), max: bound(max), step: Some(1.0), ..Default::default() },
        ..Field::default()
    }
}
