//! A profile and its pages, turned into bytes. No I/O happens here.

mod menu;
mod sitemap;
mod writer;

pub use menu::MenuXml;
pub use sitemap::SitemapXml;
pub use writer::TooLarge;

/// The body of an error response.
pub fn error(code: &str, message: &str) -> Vec<u8> {
    let mut writer = writer::XmlWriter::new("", 0, 128);
    writer.begin("error");
    writer.attribute("code", code, false);
    writer.text(message, false);
    writer.end("error");
    writer.finish(&Default::default())
}
