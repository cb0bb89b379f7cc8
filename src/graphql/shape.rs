//! Puts an answer into the form that the specification asks for.
//!
//! async-graphql lists fields in the order in which they finish, and leaves out one that failed.
//! Here they get the query's order, a failed field becomes null, and a null in a field that
//! cannot be null moves up to the nearest one that can.

use std::collections::HashMap;

use async_graphql::{
    Name, Request, Response, Value,
    indexmap::IndexMap,
    parser::types::{
        BaseType, ExecutableDocument, OperationDefinition, OperationType, Selection, SelectionSet, Type,
        TypeKind, TypeSystemDefinition,
    },
};

/// The type of every field of every object.
pub struct Types(HashMap<Name, HashMap<Name, Type>>);

/// The fields that a query selects on an object, by their names in the answer.
#[derive(Default)]
struct Shape<'a>(IndexMap<&'a Name, (Option<&'a Type>, Shape<'a>)>);

struct Query<'a> {
    types: &'a Types,
    document: &'a ExecutableDocument,
    operation: &'a OperationDefinition,
    request: &'a Request,
}

/// The operation that a request runs.
pub fn operation<'a>(
    document: &'a ExecutableDocument,
    name: Option<&str>,
) -> Option<&'a OperationDefinition> {
    let mut all =
        document.operations.iter().filter(|(own, _)| name.is_none() || own.map(Name::as_str) == name);
    all.next().filter(|_| all.next().is_none()).map(|(_, operation)| &operation.node)
}

impl Types {
    pub fn of(sdl: &str) -> Self {
        let definitions =
            async_graphql::parser::parse_schema(sdl).into_iter().flat_map(|schema| schema.definitions);
        let objects = definitions.filter_map(|definition| {
            let TypeSystemDefinition::Type(definition) = definition else { return None };
            let TypeKind::Object(object) = definition.node.kind else { return None };
            let fields = object.fields.into_iter().map(|field| (field.node.name.node, field.node.ty.node));
            Some((definition.node.name.node, fields.collect()))
        });
        Self(objects.collect())
    }

    pub fn put_in_order(&self, response: &mut Response, document: &ExecutableDocument, request: &Request) {
        let has_run =
            response.errors.is_empty() || response.errors.iter().any(|error| !error.path.is_empty());
        let Some(operation) = operation(document, request.operation_name.as_deref()) else { return };
        if !has_run && response.data == Value::Null {
            return;
        }
        let root = match operation.ty {
            OperationType::Query => "Query",
            OperationType::Mutation => "Mutation",
            OperationType::Subscription => "Subscription",
        };
        let mut shape = Shape::default();
        Query { types: self, document, operation, request }.collect(
            &operation.selection_set.node,
            root,
            &mut shape,
        );
        if response.data == Value::Null {
            response.data = Value::Object(IndexMap::new());
        }
        shape.conform(&mut response.data, None);
    }
}

impl<'a> Query<'a> {
    fn collect(&self, set: &'a SelectionSet, object: &str, shape: &mut Shape<'a>) {
        for selection in set.items.iter().map(|item| &item.node).filter(|selection| self.includes(selection))
        {
            match selection {
                Selection::Field(field) => {
                    let ty = self.types.0.get(object).and_then(|fields| fields.get(&field.node.name.node));
                    let (_, below) =
                        shape.0.entry(&field.node.response_key().node).or_insert((ty, Shape::default()));
                    if let Some(ty) = ty {
                        self.collect(&field.node.selection_set.node, name_of(ty), below);
                    }
                }
                Selection::InlineFragment(inline) => {
                    self.collect(&inline.node.selection_set.node, object, shape)
                }
                Selection::FragmentSpread(spread) => {
                    if let Some(fragment) = self.document.fragments.get(&spread.node.fragment_name.node) {
                        self.collect(&fragment.node.selection_set.node, object, shape);
                    }
                }
            }
        }
    }

    fn includes(&self, selection: &Selection) -> bool {
        let variable = |name: Name| {
            let definition =
                self.operation.variable_definitions.iter().find(|known| known.node.name.node == name);
            let default = definition.and_then(|definition| definition.node.default_value());
            self.request.variables.get(&name).or(default).cloned().ok_or(())
        };
        selection.directives().iter().all(|directive| {
            let test =
                directive.node.get_argument("if").map(|test| test.node.clone().into_const_with(variable));
            let is_true = test == Some(Ok(Value::Boolean(true)));
            match directive.node.name.node.as_str() {
                "skip" => !is_true,
                "include" => is_true,
                _ => true,
            }
        })
    }
}

fn name_of(ty: &Type) -> &str {
    match &ty.base {
        BaseType::Named(name) => name,
        BaseType::List(item) => name_of(item),
    }
}

impl Shape<'_> {
    /// False if the value is null where its type forbids that.
    fn conform(&self, value: &mut Value, ty: Option<&Type>) -> bool {
        let is_whole = match (&mut *value, ty.map(|ty| &ty.base)) {
            (Value::List(items), Some(BaseType::List(item))) => {
                items.iter_mut().all(|value| self.conform(value, Some(item)))
            }
            (Value::Object(fields), _) => self.0.iter().enumerate().all(|(place, (name, (ty, below)))| {
                if fields.get_index(place).is_none_or(|(found, _)| found != *name) {
                    let entry = fields.entry((*name).clone());
                    let found = entry.index();
                    entry.or_default();
                    fields.swap_indices(place, found);
                }
                below.conform(&mut fields[place], *ty)
            }),
            _ => true,
        };
        if !is_whole {
            *value = Value::Null;
        }
        *value != Value::Null || ty.is_none_or(|ty| ty.nullable)
    }
}
