//! A menu, in the shape that its profile gives it.

use super::{TooLarge, writer::Writer};
use crate::{
    profile::{Content, Element, LinkStyle, Profile, Source, Subject},
    typo3::{Entry, Link, Selection, Uid},
};

/// A guess that saves most menus from growing their buffer.
const BYTES_PER_PAGE: usize = 96;

pub struct Menu<'a> {
    pub profile: &'a Profile,
    pub entries: &'a [Entry],
    pub selection: &'a Selection,
    pub language: i64,
    /// From the site's root to the requested page.
    pub trail: &'a [Uid],
}

struct Output<'a> {
    menu: &'a Menu<'a>,
    writer: Writer,
    link: String,
    max_bytes: usize,
}

impl Menu<'_> {
    pub fn render(&self, max_bytes: usize) -> Result<Vec<u8>, TooLarge> {
        let profile = self.profile;
        let writer = Writer::new(&profile.prolog, profile.indent, 256 + self.entries.len() * BYTES_PER_PAGE);
        let mut output = Output { menu: self, writer, link: String::new(), max_bytes };
        if let Some(root) = &profile.root_name {
            output.writer.begin(root);
            profile
                .root_attributes
                .iter()
                .for_each(|(name, value)| output.writer.attribute(name, value, false));
        }
        let mut open: Vec<&Entry> = Vec::new();
        for entry in self.entries {
            while let Some(done) = open.pop_if(|last| last.depth >= entry.depth) {
                output.leave(done)?;
            }
            output.enter(entry)?;
            open.push(entry);
        }
        open.into_iter().rev().try_for_each(|done| output.leave(done))?;
        profile.root_name.iter().for_each(|root| output.writer.end(root));
        Ok(output.writer.finish(&profile.charset))
    }

    fn subject<'a>(&'a self, entry: &'a Entry) -> Subject<'a> {
        Subject { page: &entry.page, depth: entry.depth, selection: self.selection, trail: self.trail }
    }

    fn write_link(&self, link: &mut String, entry: &Entry, type_num: Option<i64>) {
        let prefix = &self.profile.link_prefix;
        match (self.profile.link_style, &entry.link) {
            (LinkStyle::Classic, _) => {
                *link += prefix;
                Link::write_classic(link, entry.page.uid(), type_num, self.language);
            }
            (LinkStyle::Site, Some(found)) => *link += &found.print_below(prefix, type_num),
            (LinkStyle::Site, None) => {}
        }
    }
}

impl Output<'_> {
    fn enter(&mut self, entry: &Entry) -> Result<(), TooLarge> {
        self.tags(entry, true)?;
        self.menu.profile.level(entry.depth).map_or(Ok(()), |level| self.begin(&level.element, entry))
    }

    fn leave(&mut self, entry: &Entry) -> Result<(), TooLarge> {
        if let Some(level) = self.menu.profile.level(entry.depth) {
            self.writer.end(&level.element.name);
        }
        self.tags(entry, false)
    }

    fn tags(&mut self, entry: &Entry, are_before: bool) -> Result<(), TooLarge> {
        let menu = self.menu;
        for tag in menu.profile.level(entry.depth).map_or(&[][..], |level| &level.tags) {
            if tag.is_before == are_before && tag.element.is_for(&menu.subject(entry)) {
                self.begin(&tag.element, entry)?;
                self.writer.end(&tag.element.name);
            }
        }
        Ok(())
    }

    fn begin(&mut self, element: &Element, entry: &Entry) -> Result<(), TooLarge> {
        self.writer.begin(&element.name);
        for (name, content) in &element.attributes {
            self.content(content, entry, |writer, value| {
                if !(content.is_required && value.is_empty()) {
                    writer.attribute(name, value, content.has_plain_ampersand);
                }
            })?;
        }
        for content in &element.texts {
            self.content(content, entry, |writer, text| writer.text(text, content.has_plain_ampersand))?;
        }
        self.check_size()
    }

    fn content(
        &mut self,
        content: &Content,
        entry: &Entry,
        write: impl FnOnce(&mut Writer, &str),
    ) -> Result<(), TooLarge> {
        match &content.source {
            Source::Value(value) => write(&mut self.writer, value),
            Source::Fields(fields) => {
                let subject = self.menu.subject(entry);
                let (last, earlier) = fields.split_last().unzip();
                let filled = earlier
                    .into_iter()
                    .flatten()
                    .find(|field| field.with_text(&subject, |text| !text.trim().is_empty()));
                if let Some(field) = filled.or(last) {
                    field.with_text(&subject, |text| write(&mut self.writer, text));
                }
            }
            Source::Link { type_num } => {
                self.link.clear();
                self.menu.write_link(&mut self.link, entry, *type_num);
                write(&mut self.writer, &self.link);
            }
        }
        self.check_size()
    }

    fn check_size(&self) -> Result<(), TooLarge> {
        if self.writer.len() > self.max_bytes { Err(TooLarge) } else { Ok(()) }
    }
}
