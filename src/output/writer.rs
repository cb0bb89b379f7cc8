//! What the formats share.

use crate::profile::Scalar;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Format {
    Xml,
    Json,
}

/// A document exceeds its size limit.
#[derive(Debug)]
pub struct TooLarge;

/// Takes the elements of a document in their order. An element's attributes come first, then its text,
/// and then its children.
pub trait ElementWriter {
    /// The name must be one that XML allows.
    fn begin(&mut self, name: &str);

    fn attribute(&mut self, name: &str, value: &Scalar<'_>, has_plain_ampersand: bool);

    fn text(&mut self, text: &str, has_plain_ampersand: bool);

    fn end(&mut self, name: &str);

    /// The bytes so far.
    fn len(&self) -> usize;

    fn finish(self) -> Vec<u8>;

    fn text_element(&mut self, name: &str, text: &str) {
        self.begin(name);
        self.text(text, false);
        self.end(name);
    }

    fn check_size(&self, max_bytes: usize) -> Result<(), TooLarge> {
        if self.len() > max_bytes { Err(TooLarge) } else { Ok(()) }
    }
}
