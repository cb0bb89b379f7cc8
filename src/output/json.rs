//! Elements as JSON. An element is an object with its attributes as keys, and its `children`.

use super::writer::ElementWriter;
use crate::profile::Scalar;

/// No XML name starts with `#` or `@`, so no attribute can have these keys.
const NAME_KEY: &str = "#tag";
const TEXT_KEY: &str = "#text";
const CHILDREN_ATTRIBUTE_KEY: &str = "@children";
const CHILDREN_KEY: &str = "children";

pub struct JsonWriter {
    bytes: Vec<u8>,
    /// Where elements of several kinds are siblings, each needs its name.
    names_elements: bool,
    indent: usize,
    /// The open objects and lists.
    depth: usize,
    /// Whether the innermost element has not reached its `children` yet.
    is_in_head: bool,
    /// That element's text so far.
    text: String,
}

impl JsonWriter {
    pub fn new(names_elements: bool, indent: usize, capacity: usize) -> Self {
        let bytes = Vec::with_capacity(capacity);
        Self { bytes, names_elements, indent, depth: 0, is_in_head: false, text: String::new() }
    }

    fn end_head(&mut self) {
        if std::mem::take(&mut self.is_in_head) {
            let text = std::mem::take(&mut self.text);
            if !text.is_empty() {
                self.key(TEXT_KEY);
                self.string(&text);
            }
            self.key(CHILDREN_KEY);
            self.open(b'[');
        }
    }

    fn key(&mut self, name: &str) {
        self.begin_entry();
        self.string(name);
        self.bytes.extend(if self.indent > 0 { &b": "[..] } else { b":" });
    }

    fn string(&mut self, text: &str) {
        // Writing to a `Vec` cannot fail.
        let _ = serde_json::to_writer(&mut self.bytes, text);
    }

    fn is_empty_so_far(&self) -> bool {
        matches!(self.bytes.last(), Some(b'{' | b'['))
    }

    fn begin_entry(&mut self) {
        if !self.is_empty_so_far() {
            self.bytes.push(b',');
        }
        self.break_line();
    }

    fn open(&mut self, bracket: u8) {
        self.bytes.push(bracket);
        self.depth += 1;
    }

    fn close(&mut self, bracket: u8) {
        self.depth = self.depth.saturating_sub(1);
        if !self.is_empty_so_far() {
            self.break_line();
        }
        self.bytes.push(bracket);
    }

    fn break_line(&mut self) {
        if self.indent > 0 {
            self.bytes.push(b'\n');
            self.bytes.resize(self.bytes.len() + self.depth * self.indent, b' ');
        }
    }
}

impl ElementWriter for JsonWriter {
    fn begin(&mut self, name: &str) {
        self.end_head();
        if self.depth > 0 {
            self.begin_entry();
        }
        self.open(b'{');
        self.is_in_head = true;
        if self.names_elements && !name.is_empty() {
            self.key(NAME_KEY);
            self.string(name);
        }
    }

    fn attribute(&mut self, name: &str, value: &Scalar<'_>, _: bool) {
        self.key(if name == CHILDREN_KEY { CHILDREN_ATTRIBUTE_KEY } else { name });
        match value {
            Scalar::Number(_) => value.with_text(|digits| self.bytes.extend(digits.as_bytes())),
            Scalar::Text(text) => self.string(text),
        }
    }

    fn text(&mut self, text: &str, _: bool) {
        self.text += text;
    }

    fn end(&mut self, _: &str) {
        self.end_head();
        self.close(b']');
        self.close(b'}');
    }

    fn len(&self) -> usize {
        self.bytes.len() + self.text.len()
    }

    fn finish(mut self) -> Vec<u8> {
        self.bytes.push(b'\n');
        self.bytes
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use serde_json::{Value, json};

    use super::*;
    use crate::testing::seeded;

    /// An element as it should be read back.
    fn element() -> impl Strategy<Value = Value> {
        let text = || "[\"\\\\{\\[,\n\0ä😀a]{0,6}";
        let with = move |children: BoxedStrategy<Vec<Value>>| {
            (text(), any::<i64>(), text(), children).prop_map(|(title, number, text, children)| {
                json!({ "#tag": "p", "title": title, "@children": number, "#text": format!("-{text}"), "children": children })
            })
        };
        with(Just(Vec::new()).boxed())
            .prop_recursive(4, 30, 3, move |inner| with(prop::collection::vec(inner, 0..3).boxed()))
    }

    fn write(writer: &mut JsonWriter, element: &Value) {
        writer.begin("p");
        writer.attribute("title", &element["title"].as_str().unwrap().into(), false);
        writer.attribute("children", &Scalar::Number(element["@children"].as_i64().unwrap()), false);
        let (first, rest) = element["#text"].as_str().unwrap().split_at(1);
        writer.text(first, false);
        writer.text(rest, true);
        element["children"].as_array().unwrap().iter().for_each(|child| write(writer, child));
        writer.end("p");
    }

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn any_tree_comes_back_from_a_parser(element in element(), indent in 0..3_usize) {
            let mut writer = JsonWriter::new(true, indent, 0);
            write(&mut writer, &element);
            prop_assert_eq!(serde_json::from_slice::<Value>(&writer.finish()).unwrap(), element);
        }
    }
}
