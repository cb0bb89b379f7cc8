//! The kinds of menu. The enum `Special` is built from their list, so that a new kind needs no change here.

use std::borrow::Cow;

use async_graphql::{
    ContextSelectionSet, InputType, InputValueError, InputValueResult, Name, OutputType, Positioned,
    ServerResult, SimpleObject, Value,
    parser::types::Field,
    registry::{MetaEnumValue, MetaType, MetaTypeId, Registry},
};

use crate::profile::{KINDS, Kind, Special};

const ENUM_NAME: &str = "Special";

#[derive(Clone, Copy)]
pub struct KindName(pub &'static Kind);

/// A kind of menu.
#[derive(SimpleObject)]
pub struct MenuKind {
    /// The value for `special`.
    special: KindName,
    /// Which pages it lists.
    description: &'static str,
    /// What `specialOptions` can contain.
    options: Vec<MenuKindOption>,
}

/// An option of a kind of menu.
#[derive(SimpleObject)]
struct MenuKindOption {
    /// As in TypoScript, without `special.` before it.
    name: &'static str,
    /// What its value means.
    description: &'static str,
}

impl MenuKind {
    pub fn all() -> Vec<Self> {
        let describe = |kind: &&'static Kind| Self {
            special: KindName(kind),
            description: kind.description,
            options: kind
                .options
                .iter()
                .map(|(name, description)| MenuKindOption { name, description })
                .collect(),
        };
        KINDS.iter().map(describe).collect()
    }
}

impl Default for KindName {
    fn default() -> Self {
        Self(Special::default().kind)
    }
}

fn enum_type() -> MetaType {
    let value = |kind: &Kind| MetaEnumValue {
        name: kind.name.to_uppercase(),
        description: Some(kind.description.into()),
        deprecation: Default::default(),
        visible: None,
        inaccessible: false,
        tags: Vec::new(),
        directive_invocations: Vec::new(),
    };
    MetaType::Enum {
        name: ENUM_NAME.into(),
        description: Some("Which pages a profile lists.".into()),
        enum_values: KINDS.iter().map(|kind| (kind.name.to_uppercase(), value(kind))).collect(),
        visible: None,
        inaccessible: false,
        tags: Vec::new(),
        rust_typename: Some(std::any::type_name::<KindName>()),
        directive_invocations: Vec::new(),
        requires_scopes: Vec::new(),
    }
}

impl InputType for KindName {
    type RawValueType = Self;

    fn type_name() -> Cow<'static, str> {
        ENUM_NAME.into()
    }

    fn create_type_info(registry: &mut Registry) -> String {
        registry.create_input_type::<Self, _>(MetaTypeId::Enum, |_| enum_type())
    }

    fn parse(value: Option<Value>) -> InputValueResult<Self> {
        let value = value.unwrap_or_default();
        let name = match &value {
            Value::Enum(name) => name.as_str(),
            Value::String(name) => name,
            _ => "",
        };
        let kind = KINDS.into_iter().find(|kind| kind.name.eq_ignore_ascii_case(name));
        kind.map(Self).ok_or_else(|| InputValueError::expected_type(value))
    }

    fn to_value(&self) -> Value {
        Value::Enum(Name::new(self.0.name.to_uppercase()))
    }

    fn as_raw_value(&self) -> Option<&Self> {
        Some(self)
    }
}

impl OutputType for KindName {
    fn type_name() -> Cow<'static, str> {
        ENUM_NAME.into()
    }

    fn create_type_info(registry: &mut Registry) -> String {
        registry.create_output_type::<Self, _>(MetaTypeId::Enum, |_| enum_type())
    }

    async fn resolve(&self, _: &ContextSelectionSet<'_>, _: &Positioned<Field>) -> ServerResult<Value> {
        Ok(self.to_value())
    }
}
