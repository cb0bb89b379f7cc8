//! A sitemap, or the index of its parts, as sitemaps.org defines them.

use super::writer::{TooLarge, XmlWriter};
use crate::{profile::Profile, typo3::SitemapEntry};

const DECLARATION: &str = r#"<?xml version="1.0" encoding="UTF-8"?>"#;
const NAMESPACE: &str = "http://www.sitemaps.org/schemas/sitemap/0.9";
const XHTML: &str = "http://www.w3.org/1999/xhtml";

pub struct SitemapXml<'a> {
    pub profile: &'a Profile,
    pub entries: &'a [SitemapEntry],
    /// The prefix for a URL that has no host, since a sitemap's must be absolute.
    pub origin: &'a str,
}

impl SitemapXml<'_> {
    pub fn parts(&self) -> usize {
        self.entries.len().div_ceil(self.profile.urls_per_sitemap).max(1)
    }

    /// One part, counted from 1.
    pub fn render(&self, part: usize, max_bytes: usize) -> Result<Vec<u8>, TooLarge> {
        let entries = self
            .entries
            .chunks(self.profile.urls_per_sitemap)
            .nth(part.saturating_sub(1))
            .unwrap_or_default();
        let prefix =
            if self.profile.link_prefix.is_empty() { self.origin } else { &self.profile.link_prefix };
        let prefix = format!("{}/", prefix.trim_end_matches('/'));
        let mut writer = self.begin("urlset");
        writer.attribute("xmlns:xhtml", XHTML, false);
        for entry in entries {
            writer.begin("url");
            writer.text_element("loc", &entry.link.print_below(&prefix, None));
            write_time(&mut writer, entry.modified);
            if let Some(frequency) = &entry.frequency {
                writer.text_element("changefreq", frequency);
            }
            if let Some(priority) = &entry.priority {
                writer.text_element("priority", &format!("{priority:.1}"));
            }
            for (hreflang, link) in &entry.alternates {
                writer.begin("xhtml:link");
                writer.attribute("rel", "alternate", false);
                writer.attribute("hreflang", hreflang, false);
                writer.attribute("href", &link.print_below(&prefix, None), false);
                writer.end("xhtml:link");
            }
            writer.end("url");
            if writer.len() > max_bytes {
                return Err(TooLarge);
            }
        }
        writer.end("urlset");
        Ok(writer.finish(&self.profile.charset))
    }

    pub fn render_index(&self, url_of_part: impl Fn(usize) -> String) -> Vec<u8> {
        let mut writer = self.begin("sitemapindex");
        for (part, entries) in (1..).zip(self.entries.chunks(self.profile.urls_per_sitemap)) {
            writer.begin("sitemap");
            writer.text_element("loc", &url_of_part(part));
            write_time(&mut writer, entries.iter().filter_map(|entry| entry.modified).max());
            writer.end("sitemap");
        }
        writer.end("sitemapindex");
        writer.finish(&self.profile.charset)
    }

    fn begin(&self, root: &str) -> XmlWriter {
        let prolog = if self.profile.prolog.is_empty() { DECLARATION } else { &self.profile.prolog };
        let mut writer = XmlWriter::new(prolog, self.profile.indent, 1024);
        writer.begin(root);
        writer.attribute("xmlns", NAMESPACE, false);
        writer
    }
}

fn write_time(writer: &mut XmlWriter, seconds: Option<i64>) {
    if let Some(time) = seconds.and_then(|seconds| jiff::Timestamp::from_second(seconds).ok()) {
        writer.text_element("lastmod", &time.to_string());
    }
}
