//! Substitutes variables in arguments, and checks the input rules that apollo-compiler leaves out.

use apollo_compiler::{
    Schema,
    ast::{self, InputValueDefinition, Type},
    executable::Operation,
    response::{JsonMap, serde_json_bytes},
};
use async_graphql::{InputType, Name, Value};
use indexmap::IndexMap;

use crate::graphql::scalars::DateTime;

type Result<T> = std::result::Result<T, String>;

pub struct Inputs<'a> {
    pub schema: &'a Schema,
    pub operation: &'a Operation,
    /// Coerced, and with their defaults.
    pub variables: &'a JsonMap,
}

impl Inputs<'_> {
    /// `None` for a variable that was left out. That is not null: the default applies, or nothing changes.
    pub fn value(&self, literal: &ast::Value, definition: &InputValueDefinition) -> Result<Option<Value>> {
        self.check_variables(literal, &definition.ty, definition.default_value.is_some())?;
        let value = self.constant(literal)?;
        if let Some(value) = &value {
            self.check_value(value, &definition.ty)?;
        }
        Ok(value)
    }

    pub fn constant(&self, literal: &ast::Value) -> Result<Option<Value>> {
        let number = |text: &str| text.parse().map(Value::Number).map_err(|_| format!("{text} is too large"));
        Ok(Some(match literal {
            ast::Value::Variable(name) => {
                let given = self.variables.get(name.as_str()).cloned();
                return given
                    .map(serde_json_bytes::from_value)
                    .transpose()
                    .map_err(|cause| cause.to_string());
            }
            ast::Value::Null => Value::Null,
            ast::Value::Boolean(flag) => Value::Boolean(*flag),
            ast::Value::Int(digits) => number(digits.as_str())?,
            ast::Value::Float(digits) => number(digits.as_str())?,
            ast::Value::String(text) => Value::String(text.clone()),
            ast::Value::Enum(name) => Value::Enum(Name::new(name)),
            ast::Value::List(items) => {
                let item = |item: &ast::Value| Ok(self.constant(item)?.unwrap_or_default());
                Value::List(items.iter().map(|it| item(it)).collect::<Result<_>>()?)
            }
            ast::Value::Object(entries) => {
                let mut object = IndexMap::new();
                for (name, value) in entries {
                    if object.insert(name, self.constant(value)?).is_some() {
                        return Err(format!("it has the field `{name}` twice"));
                    }
                }
                Value::Object(
                    object.into_iter().filter_map(|(name, value)| Some((Name::new(name), value?))).collect(),
                )
            }
        }))
    }

    /// The specification's `IsVariableUsageAllowed`, also inside lists and objects.
    fn check_variables(&self, literal: &ast::Value, ty: &Type, has_default: bool) -> Result<()> {
        match literal {
            ast::Value::Variable(name) => {
                let Some(variable) = self.operation.variables.iter().find(|known| known.name == *name) else {
                    return Err(format!("the variable `${name}` is not defined"));
                };
                let falls_back =
                    has_default || variable.default_value.as_ref().is_some_and(|it| !it.is_null());
                let wanted = if falls_back { ty.clone().nullable() } else { ty.clone() };
                let misplaced =
                    || format!("the variable `${name}` of type `{}` cannot be used as `{ty}`", variable.ty);
                variable.ty.is_assignable_to(&wanted).then_some(()).ok_or_else(misplaced)
            }
            ast::Value::List(items) => {
                items.iter().try_for_each(|item| self.check_variables(item, ty.item_type(), false))
            }
            ast::Value::Object(entries) => entries.iter().try_for_each(|(name, value)| {
                let Some(definition) = self.field(ty.inner_named_type(), name) else { return Ok(()) };
                self.check_variables(value, &definition.ty, definition.default_value.is_some())
            }),
            _ => Ok(()),
        }
    }

    /// So that a wrong value in a second mutation is rejected before the first has run.
    fn check_value(&self, value: &Value, ty: &Type) -> Result<()> {
        match value {
            Value::Null if ty.is_non_null() && self.operation.is_mutation() => {
                Err("it cannot be null".into())
            }
            Value::Null => Ok(()),
            _ if ty.inner_named_type().as_str() == <DateTime as InputType>::type_name() => {
                DateTime::read(value).map(drop).map_err(str::to_owned)
            }
            Value::List(items) => items.iter().try_for_each(|item| self.check_value(item, ty.item_type())),
            Value::Object(entries) => entries.iter().try_for_each(|(name, value)| {
                let Some(definition) = self.field(ty.inner_named_type(), name) else { return Ok(()) };
                self.check_value(value, &definition.ty).map_err(|why| format!("`{name}`: {why}"))
            }),
            _ => Ok(()),
        }
    }

    fn field(&self, type_name: &str, name: &str) -> Option<&InputValueDefinition> {
        Some(self.schema.get_input_object(type_name)?.fields.get(name)?)
    }
}
