//! A sitemap, or the index of its parts, as sitemaps.org defines them.

use super::{
    json::JsonWriter,
    writer::{ElementWriter, Format, TooLarge},
    xml::XmlWriter,
};
use crate::{profile::Profile, typo3::SitemapEntry};

const DECLARATION: &str = r#"<?xml version="1.0" encoding="UTF-8"?>"#;
const NAMESPACE: &str = "http://www.sitemaps.org/schemas/sitemap/0.9";
const XHTML: &str = "http://www.w3.org/1999/xhtml";
/// The sitemaps.org limit is 50 MiB. The rest is room for the prolog and the root element.
const MAX_PART_BYTES: usize = 50_000_000;

pub struct SitemapOutput<'a> {
    profile: &'a Profile,
    /// For a URL that has no host, since a sitemap's must be absolute.
    prefix: String,
    /// At least one.
    parts: Vec<&'a [SitemapEntry]>,
}

impl<'a> SitemapOutput<'a> {
    pub fn new(profile: &'a Profile, entries: &'a [SitemapEntry], origin: &str) -> Self {
        let prefix = if profile.link_prefix.is_empty() { origin } else { &profile.link_prefix };
        let mut sitemap =
            Self { profile, prefix: format!("{}/", prefix.trim_end_matches('/')), parts: Vec::new() };
        let mut rest = entries;
        loop {
            let (part, after) = rest.split_at(sitemap.part_length(rest));
            sitemap.parts.push(part);
            rest = after;
            if rest.is_empty() {
                return sitemap;
            }
        }
    }

    /// How many of the entries fit in one part. Its XML decides, so that both formats have the same parts.
    fn part_length(&self, entries: &[SitemapEntry]) -> usize {
        let mut bytes = 0;
        let candidates = &entries[..entries.len().min(self.profile.urls_per_sitemap())];
        let first_over = candidates.iter().position(|entry| {
            let mut writer = XmlWriter::new("", self.profile.indent, Default::default(), 1024);
            writer.begin("_");
            self.write_entry(&mut writer, entry);
            bytes += writer.len();
            bytes > MAX_PART_BYTES
        });
        first_over.map_or(candidates.len(), |index| index.max(1))
    }

    pub fn part_count(&self) -> usize {
        self.parts.len()
    }

    /// One part, counted from 1.
    pub fn render(&self, part: usize, format: Format, max_bytes: usize) -> Result<Vec<u8>, TooLarge> {
        let entries = self.parts.get(part.saturating_sub(1)).copied().unwrap_or_default();
        match format {
            Format::Xml => self.write_part(self.xml_writer(), entries, max_bytes),
            Format::Json => self.write_part(self.json_writer(), entries, max_bytes),
        }
    }

    pub fn render_index(&self, format: Format, url_of_part: impl Fn(usize) -> String) -> Vec<u8> {
        match format {
            Format::Xml => self.write_index(self.xml_writer(), url_of_part),
            Format::Json => self.write_index(self.json_writer(), url_of_part),
        }
    }

    fn xml_writer(&self) -> XmlWriter {
        let Profile { prolog, indent, charset, .. } = self.profile;
        XmlWriter::new(if prolog.is_empty() { DECLARATION } else { prolog }, *indent, charset.clone(), 1024)
    }

    fn json_writer(&self) -> JsonWriter {
        JsonWriter::new(true, self.profile.indent, 1024)
    }

    fn write_part(
        &self,
        mut writer: impl ElementWriter,
        entries: &[SitemapEntry],
        max_bytes: usize,
    ) -> Result<Vec<u8>, TooLarge> {
        writer.begin("urlset");
        writer.attribute("xmlns", &NAMESPACE.into(), false);
        writer.attribute("xmlns:xhtml", &XHTML.into(), false);
        for entry in entries {
            self.write_entry(&mut writer, entry);
            writer.check_size(max_bytes)?;
        }
        writer.end("urlset");
        Ok(writer.finish())
    }

    fn write_entry(&self, writer: &mut impl ElementWriter, entry: &SitemapEntry) {
        writer.begin("url");
        writer.text_element("loc", &entry.link.print_below(&self.prefix, None));
        write_time(writer, entry.modified);
        if let Some(frequency) = &entry.frequency {
            writer.text_element("changefreq", frequency);
        }
        if let Some(priority) = &entry.priority {
            writer.text_element("priority", &format!("{priority:.1}"));
        }
        for (hreflang, link) in &entry.alternates {
            writer.begin("xhtml:link");
            let href = link.print_below(&self.prefix, None);
            for (name, value) in [("rel", "alternate"), ("hreflang", hreflang), ("href", &href)] {
                writer.attribute(name, &value.into(), false);
            }
            writer.end("xhtml:link");
        }
        writer.end("url");
    }

    fn write_index(&self, mut writer: impl ElementWriter, url_of_part: impl Fn(usize) -> String) -> Vec<u8> {
        writer.begin("sitemapindex");
        writer.attribute("xmlns", &NAMESPACE.into(), false);
        for (part, entries) in (1..).zip(&self.parts) {
            writer.begin("sitemap");
            writer.text_element("loc", &url_of_part(part));
            write_time(&mut writer, entries.iter().filter_map(|entry| entry.modified).max());
            writer.end("sitemap");
        }
        writer.end("sitemapindex");
        writer.finish()
    }
}

fn write_time(writer: &mut impl ElementWriter, seconds: Option<i64>) {
    if let Some(time) = seconds.and_then(|seconds| jiff::Timestamp::from_second(seconds).ok()) {
        writer.text_element("lastmod", &time.to_string());
    }
}
