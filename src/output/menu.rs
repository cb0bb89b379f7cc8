//! A menu, in the shape that its profile gives it.

use super::{
    json::JsonWriter,
    writer::{ElementWriter, Format, TooLarge},
    xml::XmlWriter,
};
use crate::{
    profile::{Content, Element, FieldContext, LinkStyle, Profile, Scalar, Source},
    typo3::{MenuItem, PageLink, Projection, Site},
};

/// An estimate that saves most menus from reallocating their buffer.
const BYTES_PER_PAGE: usize = 96;

pub struct MenuOutput<'a> {
    pub profile: &'a Profile,
    pub items: &'a [MenuItem],
    pub projection: &'a Projection,
    /// The requested page's.
    pub site: Option<&'a Site>,
}

struct MenuWriter<'a, W> {
    menu: &'a MenuOutput<'a>,
    writer: W,
    link: String,
    max_bytes: usize,
}

impl MenuOutput<'_> {
    pub fn render(&self, format: Format, max_bytes: usize) -> Result<Vec<u8>, TooLarge> {
        let Profile { prolog, indent, charset, root_name, levels, .. } = self.profile;
        let capacity = 256 + self.items.len() * BYTES_PER_PAGE;
        let root = root_name.as_deref();
        match format {
            Format::Xml => {
                self.write(XmlWriter::new(prolog, *indent, charset.clone(), capacity), root, max_bytes)
            }
            Format::Json => {
                let has_tags = levels.iter().any(|level| !level.tags.is_empty());
                self.write(JsonWriter::new(has_tags, *indent, capacity), root.or(Some("")), max_bytes)
            }
        }
    }

    fn write(
        &self,
        writer: impl ElementWriter,
        root: Option<&str>,
        max_bytes: usize,
    ) -> Result<Vec<u8>, TooLarge> {
        let mut output = MenuWriter { menu: self, writer, link: String::new(), max_bytes };
        if let Some(root) = root {
            output.writer.begin(root);
            for (name, value) in &self.profile.root_attributes {
                output.writer.attribute(name, &value.as_str().into(), false);
            }
        }
        let mut open: Vec<&MenuItem> = Vec::new();
        for item in self.items {
            while let Some(done) = open.pop_if(|last| last.depth >= item.depth) {
                output.leave(done)?;
            }
            output.enter(item)?;
            open.push(item);
        }
        open.into_iter().rev().try_for_each(|done| output.leave(done))?;
        if let Some(root) = root {
            output.writer.end(root);
        }
        Ok(output.writer.finish())
    }

    fn context<'a>(&'a self, item: &'a MenuItem) -> FieldContext<'a> {
        FieldContext { item, projection: self.projection, site: self.site }
    }

    fn write_link(&self, link: &mut String, item: &MenuItem, type_num: Option<i64>) {
        let prefix = &self.profile.link_prefix;
        match (&item.link, self.profile.link_style) {
            (Some(found), _) => found.print_below_into(link, prefix, type_num),
            (None, LinkStyle::Classic) => {
                *link += prefix;
                PageLink::write_classic(link, item.page.uid(), type_num, item.language.id);
            }
            (None, LinkStyle::Site) => {}
        }
    }
}

impl<W: ElementWriter> MenuWriter<'_, W> {
    fn enter(&mut self, item: &MenuItem) -> Result<(), TooLarge> {
        self.tags(item, true)?;
        self.menu.profile.level(item.depth).map_or(Ok(()), |level| self.begin(&level.element, item))
    }

    fn leave(&mut self, item: &MenuItem) -> Result<(), TooLarge> {
        if let Some(level) = self.menu.profile.level(item.depth) {
            self.writer.end(&level.element.name);
        }
        self.tags(item, false)
    }

    fn tags(&mut self, item: &MenuItem, are_before: bool) -> Result<(), TooLarge> {
        let menu = self.menu;
        for tag in menu.profile.level(item.depth).map_or(&[][..], |level| &level.tags) {
            if tag.is_before == are_before && tag.element.is_for(&menu.context(item)) {
                self.begin(&tag.element, item)?;
                self.writer.end(&tag.element.name);
            }
        }
        Ok(())
    }

    fn begin(&mut self, element: &Element, item: &MenuItem) -> Result<(), TooLarge> {
        self.writer.begin(&element.name);
        for (name, content) in &element.attributes {
            self.content(content, item, |writer, value| {
                if !(content.is_required && value.with_text(str::is_empty)) {
                    writer.attribute(name, value, content.has_plain_ampersand);
                }
            })?;
        }
        for content in &element.texts {
            self.content(content, item, |writer, value| {
                value.with_text(|text| writer.text(text, content.has_plain_ampersand))
            })?;
        }
        self.writer.check_size(self.max_bytes)
    }

    fn content(
        &mut self,
        content: &Content,
        item: &MenuItem,
        write: impl FnOnce(&mut W, &Scalar<'_>),
    ) -> Result<(), TooLarge> {
        let value = match &content.source {
            Source::Value(value) => value.as_str().into(),
            Source::Fields(fields) => {
                let context = self.menu.context(item);
                let values = fields.iter().map(|field| field.value(&context));
                values
                    .reduce(|kept, next| if kept.with_text(str::is_empty) { next } else { kept })
                    .unwrap_or("".into())
            }
            Source::Link { type_num } => {
                self.link.clear();
                self.menu.write_link(&mut self.link, item, *type_num);
                self.link.as_str().into()
            }
        };
        write(&mut self.writer, &value);
        self.writer.check_size(self.max_bytes)
    }
}
