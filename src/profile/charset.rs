//! The encoding of a document, as its XML declaration names it.

use std::fmt::Write;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

#[derive(Clone, Debug, PartialEq)]
pub struct Charset {
    /// As declared, in lower case.
    pub label: String,
    encoding: &'static Encoding,
}

impl Default for Charset {
    fn default() -> Self {
        Self { label: "utf-8".into(), encoding: UTF_8 }
    }
}

impl Charset {
    pub fn named(label: &str) -> Option<Self> {
        let encoding = Encoding::for_label_no_replacement(label.as_bytes())?;
        let is_usable = encoding.is_ascii_compatible() || encoding == UTF_16BE || encoding == UTF_16LE;
        is_usable.then(|| Self { label: label.trim().to_ascii_lowercase(), encoding })
    }

    fn is_unicode(&self) -> bool {
        [UTF_8, UTF_16BE, UTF_16LE].contains(&self.encoding)
    }

    /// Whether the text can be written without character references, as names must be.
    pub fn can_encode(&self, text: &str) -> bool {
        self.is_unicode() || text.chars().all(|c| c.is_ascii() || self.encode_char(c, &mut Vec::new()))
    }

    /// Characters that the encoding lacks become references.
    pub fn encode(&self, xml: String) -> Vec<u8> {
        if self.encoding == UTF_8 {
            return xml.into_bytes();
        }
        if self.is_unicode() {
            let mark = (self.label == "utf-16").then_some(0xFEFF);
            let bytes = if self.encoding == UTF_16BE { u16::to_be_bytes } else { u16::to_le_bytes };
            return mark.into_iter().chain(xml.encode_utf16()).flat_map(bytes).collect();
        }
        let mut bytes = Vec::with_capacity(xml.len());
        let mut reference = String::new();
        for c in xml.chars() {
            if c.is_ascii() {
                bytes.push(c as u8);
            } else if !self.encode_char(c, &mut bytes) {
                reference.clear();
                let _ = write!(reference, "&#{};", u32::from(c));
                bytes.extend(reference.bytes());
            }
        }
        bytes
    }

    pub fn decode(&self, xml: &[u8]) -> String {
        self.encoding.decode(xml).0.into_owned()
    }

    /// Browsers read `ISO-8859-1` and `US-ASCII` as Windows-1252, and so does `encoding_rs`.
    /// XML parsers do not, so a byte is only used if the encoding as declared has it.
    fn encode_char(&self, c: char, into: &mut Vec<u8>) -> bool {
        let mut buffer = [0; 4];
        let text = &*c.encode_utf8(&mut buffer);
        let (bytes, _, is_lost) = self.encoding.encode(text);
        let is_windows = self.label.contains("125") || self.label.contains("874");
        let is_borrowed =
            self.encoding.name().starts_with("windows") && !is_windows && matches!(*bytes, [0x80..=0x9F]);
        // The Asian encodings have variants that differ outside ASCII; references are safe in all.
        let is_safe = self.encoding.is_single_byte() && !self.label.contains("ascii") && !c.is_control();
        let fits = is_safe && !is_lost && !is_borrowed;
        into.extend(bytes.iter().filter(|_| fits));
        fits
    }
}
