//! A prepared operation: its resolved fields, and the shape that its response must have.

use std::collections::HashMap;

use apollo_compiler::ast::Type;
use async_graphql::{
    Name, Pos, Positioned, Value,
    indexmap::IndexMap,
    parser::types::{
        self as syntax, DocumentOperations, ExecutableDocument, OperationDefinition, OperationType,
        Selection, SelectionSet,
    },
};

/// No client can use this alias, since it is not a GraphQL name.
const PLACEHOLDER: &str = "-";
const FIELD_BYTES: usize = 1024;

pub type OperationKind = apollo_compiler::ast::OperationType;

pub struct Operation {
    pub kind: OperationKind,
    pub fields: Vec<Field>,
}

/// With fragments, `@skip`, `@include` and variables resolved, and fields of the same name merged.
#[derive(Clone)]
pub struct Field {
    /// Its name in the response.
    pub key: Name,
    pub name: Name,
    pub ty: Type,
    pub position: Pos,
    pub arguments: Vec<(Name, Positioned<Value>)>,
    pub is_leaf: bool,
    pub fields: Vec<Field>,
}

impl Field {
    pub fn argument(&self, name: &str) -> Option<&Value> {
        self.arguments.iter().find(|(known, _)| known == name).map(|(_, value)| &value.node)
    }

    /// An estimate of the memory that it uses while it runs.
    pub fn bytes(&self) -> usize {
        let arguments = self.arguments.iter().map(|(_, value)| match &value.node {
            Value::String(text) => 3 * text.len(),
            _ => 0,
        });
        FIELD_BYTES + arguments.chain(self.fields.iter().map(Self::bytes)).sum::<usize>()
    }

    fn to_syntax(&self) -> syntax::Field {
        let mut below: Vec<_> = self.fields.iter().map(Self::to_syntax).collect();
        // async-graphql returns null for an object whose fields are all skipped or have all failed.
        if !self.is_leaf && self.fields.iter().all(|field| !field.ty.is_non_null()) {
            below.push(plain_field(Name::new(PLACEHOLDER), Name::new("__typename"), self.position));
        }
        let argument = |(name, value): &(Name, Positioned<Value>)| {
            (value.position_node(name.clone()), value.clone().map(Value::into_value))
        };
        syntax::Field {
            arguments: self.arguments.iter().map(argument).collect(),
            selection_set: selection_set(below),
            ..plain_field(self.key.clone(), self.name.clone(), self.position)
        }
    }
}

fn plain_field(key: Name, name: Name, position: Pos) -> syntax::Field {
    syntax::Field {
        alias: Some(Positioned::new(key, position)),
        name: Positioned::new(name, position),
        arguments: Vec::new(),
        directives: Vec::new(),
        selection_set: Positioned::default(),
    }
}

fn selection_set(fields: Vec<syntax::Field>) -> Positioned<SelectionSet> {
    let selection = |field: syntax::Field| {
        let position = field.name.pos;
        Positioned::new(Selection::Field(Positioned::new(field, position)), position)
    };
    Positioned::new(SelectionSet { items: fields.into_iter().map(selection).collect() }, Pos::default())
}

/// The document that async-graphql executes.
pub fn document(kind: OperationKind, fields: &[Field]) -> ExecutableDocument {
    let operation = OperationDefinition {
        ty: match kind {
            OperationKind::Query => OperationType::Query,
            OperationKind::Mutation => OperationType::Mutation,
            OperationKind::Subscription => OperationType::Subscription,
        },
        variable_definitions: Vec::new(),
        directives: Vec::new(),
        selection_set: selection_set(fields.iter().map(Field::to_syntax).collect()),
    };
    let operations = DocumentOperations::Single(Positioned::new(operation, Pos::default()));
    ExecutableDocument { operations, fragments: HashMap::new() }
}

/// async-graphql lists fields in the order in which they finish, and leaves out one that failed.
/// Here they get the query's order, a failed field becomes null, and a null in a field that cannot
/// be null moves up to the nearest one that can.
pub fn complete(data: Value, fields: &[Field]) -> Value {
    let mut object = match data {
        Value::Object(object) => object,
        _ => IndexMap::new(),
    };
    if complete_object(&mut object, fields) { Value::Object(object) } else { Value::Null }
}

fn complete_object(object: &mut IndexMap<Name, Value>, fields: &[Field]) -> bool {
    let is_whole = fields.iter().enumerate().all(|(index, field)| {
        if object.get_index(index).is_none_or(|(found, _)| *found != field.key) {
            let entry = object.entry(field.key.clone());
            let found = entry.index();
            entry.or_default();
            object.swap_indices(index, found);
        }
        complete_value(&mut object[index], &field.ty, &field.fields)
    });
    object.truncate(fields.len());
    is_whole
}

/// False if the value is null where its type forbids that.
fn complete_value(value: &mut Value, ty: &Type, fields: &[Field]) -> bool {
    let is_whole = match value {
        // A value of the scalar `JSON`.
        Value::Object(_) if fields.is_empty() && ty.inner_named_type() == "JSON" => true,
        Value::List(items) => items.iter_mut().all(|item| complete_value(item, ty.item_type(), fields)),
        Value::Object(object) => complete_object(object, fields),
        _ => true,
    };
    if !is_whole {
        *value = Value::Null;
    }
    *value != Value::Null || !ty.is_non_null()
}
