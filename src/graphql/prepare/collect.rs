//! The specification's `CollectFields`, done once for the whole operation.
//!
//! That is possible because the schema has no interfaces or unions: a valid fragment always applies.

use apollo_compiler::{
    Node,
    ast::DirectiveList,
    executable::{self, ExecutableDocument, Selection, SelectionSet},
};
use async_graphql::{Name, Positioned, ServerError, Value};
use indexmap::IndexMap;

use super::{inputs::Inputs, tokens::Positions};
use crate::graphql::operation::Field;

/// The fields that share a name in the response, in the order of their first appearance.
type Groups<'a> = IndexMap<&'a str, Vec<&'a Node<executable::Field>>>;

pub struct Collector<'a> {
    pub document: &'a ExecutableDocument,
    pub inputs: Inputs<'a>,
    pub positions: &'a Positions,
}

impl<'a> Collector<'a> {
    pub fn fields(
        &self,
        sets: impl IntoIterator<Item = &'a SelectionSet>,
    ) -> Result<Vec<Field>, ServerError> {
        let mut groups = Groups::new();
        sets.into_iter().try_for_each(|set| self.group(set, &mut groups))?;
        groups.into_iter().map(|(key, group)| self.merged(key, group)).collect()
    }

    fn group(&self, set: &'a SelectionSet, groups: &mut Groups<'a>) -> Result<(), ServerError> {
        for selection in &set.selections {
            match selection {
                _ if self.is_skipped(selection.directives())? => {}
                Selection::Field(field) => groups.entry(field.response_key()).or_default().push(field),
                Selection::InlineFragment(inline) => self.group(&inline.selection_set, groups)?,
                Selection::FragmentSpread(spread) => {
                    if let Some(fragment) = spread.fragment_def(self.document) {
                        self.group(&fragment.selection_set, groups)?;
                    }
                }
            }
        }
        Ok(())
    }

    /// Validation guarantees that they are the same field with the same arguments.
    fn merged(&self, key: &str, group: Vec<&'a Node<executable::Field>>) -> Result<Field, ServerError> {
        let first = group[0];
        let mut arguments = Vec::new();
        for argument in &first.arguments {
            let Some(definition) = first.definition.argument_by_name(&argument.name) else { continue };
            let position = self.positions.of(argument.location());
            let value = self.inputs.value(&argument.value, definition).map_err(|error| {
                ServerError::new(format!("the argument `{}` is wrong: {error}", argument.name), position)
            })?;
            let positioned = |value| Positioned::new(value, position.unwrap_or_default());
            arguments.extend(value.map(|value| (Name::new(&argument.name), positioned(value))));
        }
        Ok(Field {
            key: Name::new(key),
            name: Name::new(&first.name),
            ty: first.ty().clone(),
            position: self.positions.of(first.location()).unwrap_or_default(),
            arguments,
            is_leaf: first.selection_set.is_empty(),
            fields: self.fields(group.into_iter().map(|field| &field.selection_set))?,
        })
    }

    fn is_skipped(&self, directives: &DirectiveList) -> Result<bool, ServerError> {
        let mut is_skipped = false;
        for (name, skips_if) in [("skip", true), ("include", false)] {
            let Some(test) = directives.get(name).and_then(|it| it.specified_argument_by_name("if")) else {
                continue;
            };
            let Ok(Some(Value::Boolean(holds))) = self.inputs.constant(test) else {
                let message = format!("`@{name}(if:)` must be true or false, not null");
                return Err(ServerError::new(message, self.positions.of(test.location())));
            };
            is_skipped |= holds == skips_if;
        }
        Ok(is_skipped)
    }
}
