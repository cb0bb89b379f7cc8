//! A profile: TypoScript, checked and turned into types.

mod cases;
mod charset;
mod compiled;
mod elements;
mod field;
mod filter;
mod headers;
mod kinds;
mod menu_options;
mod model;
mod needs;
mod object;
mod parameters;
mod print;
mod reader;
mod syntax;
#[cfg(test)]
mod tests;

pub use charset::Charset;
pub use compiled::CompiledProfile;
pub use field::{Field, FieldContext, Scalar};
pub use filter::{Comparison, Filter};
pub use kinds::{KINDS, Kind, KindContext, Listing, Special};
pub use model::{Content, Element, Header, Level, LinkStyle, Profile, Source, Tag};
pub use needs::ReadNeeds;
pub use object::{BUILT_IN, DEFAULT_OBJECT, page_objects};
pub use print::{Printed, print};
pub use syntax::is_xml_char;
