//! quick-xml's writer, with what it leaves to its caller: forbidden characters, and indentation
//! that never enters an element's text.

use std::borrow::Cow;

use quick_xml::{
    events::{BytesEnd, BytesStart, BytesText, Event, attributes::Attribute},
    name::QName,
};

use super::writer::ElementWriter;
use crate::profile::{Charset, Scalar, is_xml_char};

pub struct XmlWriter {
    inner: quick_xml::Writer<Vec<u8>>,
    /// The element that has been started, while it may still turn out to be empty.
    start: BytesStart<'static>,
    is_starting: bool,
    /// For each open element, whether it has text. White space there would change that text.
    open: Vec<bool>,
    indent: usize,
    charset: Charset,
}

impl XmlWriter {
    pub fn new(prolog: &str, indent: usize, charset: Charset, capacity: usize) -> Self {
        let mut buffer = Vec::with_capacity(capacity);
        buffer.extend(prolog.as_bytes());
        if !prolog.is_empty() {
            buffer.push(b'\n');
        }
        let inner = quick_xml::Writer::new(buffer);
        Self {
            inner,
            start: BytesStart::new(String::new()),
            is_starting: false,
            open: Vec::new(),
            indent,
            charset,
        }
    }

    fn end_start_tag(&mut self) {
        if std::mem::take(&mut self.is_starting) {
            let _ = self.inner.write_event(Event::Start(self.start.borrow()));
        }
    }

    fn break_line(&mut self, depth: usize) {
        if self.indent > 0 && self.open.last() != Some(&true) {
            let buffer = self.inner.get_mut();
            buffer.push(b'\n');
            buffer.resize(buffer.len() + depth * self.indent, b' ');
        }
    }

    /// Writing to a `Vec` cannot fail.
    fn write(&mut self, event: Event<'_>) {
        let _ = self.inner.write_event(event);
    }
}

impl ElementWriter for XmlWriter {
    fn len(&self) -> usize {
        self.inner.get_ref().len() + self.start.len()
    }

    fn begin(&mut self, name: &str) {
        self.end_start_tag();
        if self.inner.get_ref().last().is_some_and(|last| *last != b'\n') {
            self.break_line(self.open.len());
        }
        self.start.clear_attributes().set_name(name);
        self.is_starting = true;
        self.open.push(false);
    }

    fn attribute(&mut self, name: &str, value: &Scalar<'_>, has_plain_ampersand: bool) {
        value.with_text(|text| {
            self.start.push_attribute(Attribute {
                key: QName(name),
                value: match value {
                    Scalar::Number(_) => text.into(),
                    Scalar::Text(_) => escape(text, true, has_plain_ampersand),
                },
            })
        });
    }

    fn text(&mut self, text: &str, has_plain_ampersand: bool) {
        if !text.is_empty() {
            self.end_start_tag();
            if let Some(has_text) = self.open.last_mut() {
                *has_text = true;
            }
            self.write(Event::Text(BytesText::from_escaped(escape(text, false, has_plain_ampersand))));
        }
    }

    fn end(&mut self, name: &str) {
        if std::mem::take(&mut self.is_starting) {
            let _ = self.inner.write_event(Event::Empty(self.start.borrow()));
        } else {
            self.break_line(self.open.len().saturating_sub(1));
            self.write(Event::End(BytesEnd::new(name)));
        }
        self.open.pop();
    }

    fn finish(self) -> Vec<u8> {
        let mut bytes = self.inner.into_inner();
        bytes.push(b'\n');
        String::from_utf8(bytes)
            .map(|xml| self.charset.encode(xml))
            .unwrap_or_else(|invalid| invalid.into_bytes())
    }
}

/// Escapes so that a parser reads the same text back, without the characters that XML forbids.
fn escape(text: &str, is_attribute: bool, has_plain_ampersand: bool) -> Cow<'_, str> {
    // 0xEF starts U+FFFE and U+FFFF.
    let may_need_escaping = |byte: u8| (byte < b' ') | matches!(byte, b'&' | b'<' | b'>' | b'"' | 0xEF);
    if !text.bytes().fold(false, |found, byte| found | may_need_escaping(byte)) {
        return text.into();
    }
    let mut escaped = String::with_capacity(text.len() + 16);
    for c in text.chars().filter(|c| is_xml_char(*c)) {
        match c {
            '&' if !has_plain_ampersand => escaped += "&amp;",
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            '"' if is_attribute || has_plain_ampersand => escaped += "&quot;",
            '\r' => escaped += "&#13;",
            '\n' if is_attribute => escaped += "&#10;",
            '\t' if is_attribute => escaped += "&#9;",
            _ => escaped.push(c),
        }
    }
    escaped.into()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    fn any_text() -> impl Strategy<Value = String> {
        let awkward = prop::sample::select(
            "<>&\"'\r\n\t ]\0\u{b}\u{85}\u{fffe}\u{ffff}\u{fffd}ä€😀".chars().collect::<Vec<_>>(),
        );
        prop::collection::vec(prop_oneof![awkward, any::<char>()], 0..20).prop_map(String::from_iter)
    }

    proptest! {
        #![proptest_config(seeded(1000))]

        #[test]
        fn any_text_comes_back_from_another_parser(
            text in any_text(),
            indent in 0..3_usize,
            label in prop::sample::select(vec!["utf-8", "iso-8859-1", "us-ascii", "koi8-r", "shift_jis", "utf-16"]),
        ) {
            let mut writer = XmlWriter::new("", indent, Charset::named(label).unwrap(), 0);
            writer.begin("root");
            writer.begin("page");
            writer.attribute("title", &text.as_str().into(), false);
            writer.text(&format!("-{text}"), false);
            writer.text_element("child", "");
            writer.end("page");
            writer.end("root");
            let bytes = writer.finish();
            let xml = encoding_rs::Encoding::for_label(label.as_bytes()).unwrap().decode(&bytes).0;
            let document = roxmltree::Document::parse(&xml).unwrap();
            let page = document.root_element().first_element_child().unwrap();
            let allowed: String = text.chars().filter(|c| !matches!(c, '\0'..='\u{8}' | '\u{b}' | '\u{c}' | '\u{e}'..='\u{1f}' | '\u{fffe}' | '\u{ffff}')).collect();
            prop_assert_eq!(page.attribute("title"), Some(allowed.as_str()));
            prop_assert_eq!(page.children().filter_map(|node| node.text()).collect::<String>(), format!("-{allowed}"));
        }
    }
}
