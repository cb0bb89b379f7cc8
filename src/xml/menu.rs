//! A menu, in the shape that its profile gives it.

use super::writer::{TooLarge, XmlWriter};
use crate::{
    profile::{Content, Element, FieldContext, LinkStyle, Profile, Source},
    typo3::{MenuItem, PageLink, Projection, Uid},
};

/// An estimate that saves most menus from reallocating their buffer.
const BYTES_PER_PAGE: usize = 96;

pub struct MenuXml<'a> {
    pub profile: &'a Profile,
    pub entries: &'a [MenuItem],
    pub projection: &'a Projection,
    pub language: i64,
    /// From the site's root to the requested page.
    pub rootline: &'a [Uid],
}

struct MenuWriter<'a> {
    menu: &'a MenuXml<'a>,
    writer: XmlWriter,
    link: String,
    max_bytes: usize,
}

impl MenuXml<'_> {
    pub fn render(&self, max_bytes: usize) -> Result<Vec<u8>, TooLarge> {
        let profile = self.profile;
        let writer =
            XmlWriter::new(&profile.prolog, profile.indent, 256 + self.entries.len() * BYTES_PER_PAGE);
        let mut output = MenuWriter { menu: self, writer, link: String::new(), max_bytes };
        if let Some(root) = &profile.root_name {
            output.writer.begin(root);
            for (name, value) in &profile.root_attributes {
                output.writer.attribute(name, value, false);
            }
        }
        let mut open: Vec<&MenuItem> = Vec::new();
        for entry in self.entries {
            while let Some(done) = open.pop_if(|last| last.depth >= entry.depth) {
                output.leave(done)?;
            }
            output.enter(entry)?;
            open.push(entry);
        }
        open.into_iter().rev().try_for_each(|done| output.leave(done))?;
        if let Some(root) = &profile.root_name {
            output.writer.end(root);
        }
        Ok(output.writer.finish(&profile.charset))
    }

    fn context<'a>(&'a self, entry: &'a MenuItem) -> FieldContext<'a> {
        FieldContext {
            page: &entry.page,
            depth: entry.depth,
            projection: self.projection,
            rootline: self.rootline,
        }
    }

    fn write_link(&self, link: &mut String, entry: &MenuItem, type_num: Option<i64>) {
        let prefix = &self.profile.link_prefix;
        match (self.profile.link_style, &entry.link) {
            (LinkStyle::Classic, _) => {
                *link += prefix;
                PageLink::write_classic(link, entry.page.uid(), type_num, self.language);
            }
            (LinkStyle::Site, Some(found)) => *link += &found.print_below(prefix, type_num),
            (LinkStyle::Site, None) => {}
        }
    }
}

impl MenuWriter<'_> {
    fn enter(&mut self, entry: &MenuItem) -> Result<(), TooLarge> {
        self.tags(entry, true)?;
        self.menu.profile.level(entry.depth).map_or(Ok(()), |level| self.begin(&level.element, entry))
    }

    fn leave(&mut self, entry: &MenuItem) -> Result<(), TooLarge> {
        if let Some(level) = self.menu.profile.level(entry.depth) {
            self.writer.end(&level.element.name);
        }
        self.tags(entry, false)
    }

    fn tags(&mut self, entry: &MenuItem, are_before: bool) -> Result<(), TooLarge> {
        let menu = self.menu;
        for tag in menu.profile.level(entry.depth).map_or(&[][..], |level| &level.tags) {
            if tag.is_before == are_before && tag.element.is_for(&menu.context(entry)) {
                self.begin(&tag.element, entry)?;
                self.writer.end(&tag.element.name);
            }
        }
        Ok(())
    }

    fn begin(&mut self, element: &Element, entry: &MenuItem) -> Result<(), TooLarge> {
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
        entry: &MenuItem,
        write: impl FnOnce(&mut XmlWriter, &str),
    ) -> Result<(), TooLarge> {
        match &content.source {
            Source::Value(value) => write(&mut self.writer, value),
            Source::Fields(fields) => {
                let context = self.menu.context(entry);
                let (last, earlier) = fields.split_last().unzip();
                let filled = earlier
                    .into_iter()
                    .flatten()
                    .find(|field| field.with_text(&context, |text| !text.trim().is_empty()));
                if let Some(field) = filled.or(last) {
                    field.with_text(&context, |text| write(&mut self.writer, text));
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
