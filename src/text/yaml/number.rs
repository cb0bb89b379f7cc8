//! A number that may be quoted.

use std::{borrow::Cow, fmt, marker::PhantomData, str::FromStr};

use schemars::{JsonSchema, Schema, SchemaGenerator};
use serde::{
    Deserialize, Deserializer,
    de::{Error, Visitor},
};

use crate::text::diagnostic::excerpt;

#[derive(Clone, Copy, Debug)]
pub struct Number<T>(pub T);

pub trait NumberType: FromStr {
    fn description() -> String;
}

impl NumberType for f64 {
    fn description() -> String {
        "a number such as 2 or 0.5".into()
    }
}

macro_rules! whole {
    ($($kind:ty),*) => {$(
        impl NumberType for $kind {
            fn description() -> String {
                format!("a whole number from 0 to {}", Self::MAX)
            }
        }
    )*};
}
whole!(u16, u32, usize);

struct NumberVisitor<T>(PhantomData<T>);

impl<'de, T: NumberType> Deserialize<'de> for Number<T> {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        from.deserialize_any(NumberVisitor(PhantomData))
    }
}

impl<T: NumberType> Visitor<'_> for NumberVisitor<T> {
    type Value = Number<T>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&T::description())
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<Self::Value, E> {
        let wrong = |_| E::custom(format!("`{}` is not {}", excerpt(text), T::description()));
        text.trim().parse().map(Number).map_err(wrong)
    }

    fn visit_u64<E: Error>(self, number: u64) -> Result<Self::Value, E> {
        self.visit_str(&number.to_string())
    }

    fn visit_i64<E: Error>(self, number: i64) -> Result<Self::Value, E> {
        self.visit_str(&number.to_string())
    }

    fn visit_f64<E: Error>(self, number: f64) -> Result<Self::Value, E> {
        self.visit_str(&number.to_string())
    }
}

impl<T: JsonSchema> JsonSchema for Number<T> {
    fn inline_schema() -> bool {
        true
    }

    fn schema_name() -> Cow<'static, str> {
        T::schema_name()
    }

    fn json_schema(generator: &mut SchemaGenerator) -> Schema {
        let mut schema = generator.subschema_for::<T>();
        let own = schema.remove("type");
        schema.insert("type".into(), serde_json::json!([own, "string"]));
        schema
    }
}
