//! A profile: TypoScript, checked and turned into types.

mod cases;
mod charset;
mod compiled;
mod elements;
mod field;
mod filter;
mod headers;
mod model;
mod object;
mod parameters;
mod print;
mod reader;
mod syntax;
#[cfg(test)]
mod tests;

pub use charset::Charset;
pub use compiled::CompiledProfile;
pub use field::{Field, FieldContext};
pub use filter::{Comparison, Filter};
pub use model::{
    Content, Element, Header, Level, LinkStyle, MAX_SITEMAP_URLS, Profile, Source, Special, Tag,
};
pub use object::{BUILT_IN, DEFAULT_OBJECT, page_objects};
pub use print::{Printed, print};
pub use syntax::is_xml_char;
