//! A profile and its pages, turned into bytes. No I/O happens here.
//!
//! A menu or a sitemap is a stream of elements, which an `ElementWriter` writes as XML or as JSON.

mod json;
mod menu;
mod sitemap;
mod writer;
mod xml;

pub use menu::MenuOutput;
pub use sitemap::SitemapOutput;
use writer::ElementWriter;
pub use writer::{Format, TooLarge};
use xml::XmlWriter;

/// The body of an error response.
pub fn error(format: Format, code: &str, message: &str) -> Vec<u8> {
    if format == Format::Json {
        return format!("{}\n", serde_json::json!({ "error": { "code": code, "message": message } })).into();
    }
    let mut writer = XmlWriter::new("", 0, Default::default(), 128);
    writer.begin("error");
    writer.attribute("code", &code.into(), false);
    writer.text(message, false);
    writer.end("error");
    writer.finish()
}
