//! Reads a JSON object as the post that a browser would have sent.

use serde_json::{Map, Value};

use super::{answer::CHECKED, post::Post};
use crate::{
    error::{Error, Result},
    text::excerpt,
};

/// Names are copied for each value, so these bound the memory.
const MAX_GROUP_BYTES: usize = 64;
const MAX_NAME_BYTES: usize = 140;

impl Post {
    /// A list of objects is a repeating group.
    pub fn parse_json(json: &[u8]) -> Result<Self> {
        let object: Map<String, Value> = serde_json::from_slice(json)
            .map_err(|cause| Error::bad_request(format!("the body is not a JSON object: {cause}")))?;
        let mut post = Self::default();
        for (name, value) in &object {
            match value.as_array().filter(|rows| !rows.is_empty() && rows.iter().all(Value::is_object)) {
                Some(rows) => post.add_rows(name, rows)?,
                None => post.add_values(name, value)?,
            }
        }
        Ok(post)
    }

    fn add_rows(&mut self, group: &str, rows: &[Value]) -> Result<()> {
        if group.len() > MAX_GROUP_BYTES {
            return Err(Error::bad_request(format!("`{}` is too long for a group's name", excerpt(group))));
        }
        self.values.push((group.into(), rows.len().to_string()));
        for (number, row) in (1..).zip(rows.iter().filter_map(Value::as_object)) {
            for (name, value) in row {
                self.add_values(&format!("{group}.{number}.{name}"), value)?;
            }
        }
        Ok(())
    }

    fn add_values(&mut self, name: &str, value: &Value) -> Result<()> {
        let wrong = |cause: &str| Error::bad_request(format!("`{}` {cause}", excerpt(name)));
        let values = match value.as_array() {
            Some(list) if list.is_empty() => &[Value::Null],
            Some(_) if name.len() > MAX_NAME_BYTES => return Err(wrong("is too long for a field's name")),
            Some(list) => &list[..],
            None => std::slice::from_ref(value),
        };
        for value in values {
            let text = match value {
                Value::Null | Value::Bool(false) => String::new(),
                Value::Bool(true) => CHECKED.into(),
                Value::String(text) => text.clone(),
                Value::Number(number) => {
                    self.numbers.push(name.into());
                    match number.as_f64().filter(|_| number.is_f64()) {
                        Some(float) if float.abs() >= 1e15 => {
                            return Err(wrong("has too many digits for a number; send it as a text"));
                        }
                        Some(float) => float.to_string(),
                        None => number.to_string(),
                    }
                }
                _ => return Err(wrong("must be a text, a number, true, false, null or a list of them")),
            };
            self.values.push((name.into(), text));
        }
        Ok(())
    }
}
