//! `special = browse`: previous, next, up and similar.

use std::sync::Arc;

use super::{
    kind::{Kind, KindContext, Listing, Selector},
    options::KindOptions,
};
use crate::typo3::{Absence, ItemDetails, ItemState, MenuBuilder, MenuItem, Page, Row, Uid, is_no_folder};

pub static KIND: Kind = Kind {
    name: "browse",
    description: "The pages around one page: previous, next, up and others. `@relation` tells them apart.",
    options: &[
        ("value", "The page's uid. By default the requested page."),
        (
            "items",
            "With `|` between: prev, next, first, last, up, index, prevsection, prevsection_last, nextsection, \
             nextsection_last. By default `index|up|next|prev`.",
        ),
        ("items.prevnextToSection", "1 lets prev and next continue in the neighbouring section."),
        ("excludeNoSearchPages", "1 skips pages with `no_search`."),
        ("index.uid", "A fixed page for this item. Likewise for the other items."),
        ("next.fields.title", "A fixed title for this item. Likewise for the other items and columns."),
    ],
    read,
};

#[derive(Clone, Copy, Debug)]
enum Relation {
    Previous,
    Next,
    First,
    Last,
    Up,
    Index,
    PreviousSectionFirst,
    PreviousSectionLast,
    NextSectionFirst,
    NextSectionLast,
}

const RELATIONS: [(&str, Relation); 10] = [
    ("prev", Relation::Previous),
    ("next", Relation::Next),
    ("first", Relation::First),
    ("last", Relation::Last),
    ("up", Relation::Up),
    ("index", Relation::Index),
    ("prevsection", Relation::PreviousSectionFirst),
    ("prevsection_last", Relation::PreviousSectionLast),
    ("nextsection", Relation::NextSectionFirst),
    ("nextsection_last", Relation::NextSectionLast),
];

#[derive(Debug)]
struct Browse {
    page: Option<Uid>,
    entries: Vec<Entry>,
    crosses_sections: bool,
    skips_no_search: bool,
}

#[derive(Clone, Debug)]
struct Entry {
    name: &'static str,
    relation: Relation,
    fixed_page: Option<Uid>,
    overrides: Arc<[(String, String)]>,
}

fn read(options: &mut KindOptions<'_, '_>) -> Listing {
    let parse = |text: &str| {
        let named =
            |name: &str| RELATIONS.into_iter().find(|(known, _)| known.eq_ignore_ascii_case(name.trim()));
        let relations: Vec<_> =
            text.split('|').filter(|name| !name.trim().is_empty()).map(named).collect::<Option<_>>()?;
        Some(relations).filter(|relations| relations.len() <= RELATIONS.len())
    };
    let expected = format!("some of {} with `|` between", RELATIONS.map(|(name, _)| name).join(", "));
    let relations = options.parsed("items", &expected, parse).or_else(|| parse("index|up|next|prev"));
    // All are read, since an option for an item that `items` leaves out is no mistake.
    let all = RELATIONS.map(|(name, relation)| {
        let mut overrides = options.below(&format!("{name}.fields"));
        overrides.extend(options.text(&format!("{name}.target")).map(|target| ("target".into(), target)));
        let fixed_page = options.number(&format!("{name}.uid")).filter(|uid| *uid != 0);
        Entry { name, relation, fixed_page, overrides: overrides.into() }
    });
    let entries = relations
        .into_iter()
        .flatten()
        .filter_map(|(name, _)| all.iter().find(|entry| entry.name == name).cloned());
    Listing::Menu(Arc::new(Browse {
        entries: entries.collect(),
        page: options.number("value").filter(|uid| *uid != 0),
        crosses_sections: options.flag("items.prevnextToSection"),
        skips_no_search: options.flag("excludeNoSearchPages"),
    }))
}

impl Selector for Browse {
    fn select(&self, context: &KindContext<'_>) -> Result<Vec<MenuItem>, Absence> {
        let menu = context.menu;
        let named = self.page.map(|uid| menu.tree.requested_page(uid, menu.requested.language.id).ok());
        let rootline = match &named {
            None => &menu.requested.rootline,
            Some(Some(found)) => &found.rootline,
            Some(None) => return Ok(Vec::new()),
        };
        let [.., parent, page] = rootline.as_slice() else { return Ok(Vec::new()) };
        let is_parent_visible = menu.tree.check_enable_fields(&parent.row).is_ok();
        let grandparent = rootline.iter().rev().nth(2).filter(|_| is_parent_visible);
        let around = Surroundings { browse: self, menu, page, parent, grandparent };
        let item = |entry: &Entry| {
            let item = match entry.fixed_page {
                Some(uid) => menu.item_of(menu.tree.reachable_row(uid).ok()?),
                None => around.find(entry.relation),
            }?;
            let details = ItemDetails {
                relation: entry.name,
                overrides: entry.overrides.clone(),
                ..Default::default()
            };
            // In TYPO3 the relation takes the place of the state.
            Some(MenuItem { state: Some(ItemState::default()), details: Some(details.into()), ..item })
        };
        Ok(self.entries.iter().filter_map(item).collect())
    }

    fn columns(&self) -> Vec<&str> {
        self.skips_no_search.then_some("no_search").into_iter().collect()
    }
}

struct Surroundings<'a> {
    browse: &'a Browse,
    menu: &'a MenuBuilder<'a>,
    page: &'a Page,
    parent: &'a Page,
    /// A section is one of its subpages.
    grandparent: Option<&'a Page>,
}

impl Surroundings<'_> {
    fn find(&self, relation: Relation) -> Option<MenuItem> {
        let across = |relation| self.browse.crosses_sections.then(|| self.find(relation))?;
        match relation {
            Relation::Previous => {
                self.split(self.page).0.pop().or_else(|| across(Relation::PreviousSectionLast))
            }
            Relation::Next => first(self.split(self.page).1).or_else(|| across(Relation::NextSectionFirst)),
            Relation::First => first(self.siblings(self.page)),
            Relation::Last => self.siblings(self.page).pop(),
            Relation::Up => self.menu.item(self.parent.clone()),
            Relation::Index => self.menu.item(self.grandparent?.clone()),
            Relation::PreviousSectionFirst => first(self.previous_section()?),
            Relation::PreviousSectionLast => self.previous_section()?.pop(),
            Relation::NextSectionFirst => first(self.next_section()?),
            Relation::NextSectionLast => self.next_section()?.pop(),
        }
    }

    /// TYPO3 tests this of the rows in the default language, and of the targets of shortcuts.
    fn accepts(&self, row: &Row) -> bool {
        let is_skipped =
            self.browse.skips_no_search && self.menu.tree.projection().value(row, "no_search").int() != 0;
        is_no_folder(row) && !self.menu.rules.hides(row) && !is_skipped
    }

    fn accepted(&self, mut items: Vec<MenuItem>) -> Vec<MenuItem> {
        items.retain(|item| self.menu.tree.row(item.page.position().0).is_some_and(|row| self.accepts(row)));
        items
    }

    fn siblings(&self, page: &Page) -> Vec<MenuItem> {
        self.accepted(self.menu.siblings(page, |row| self.accepts(row)))
    }

    fn children(&self, section: &MenuItem) -> Vec<MenuItem> {
        self.accepted(self.menu.children(&section.page, &section.language, |row| self.accepts(row)))
    }

    /// The siblings before a page, and those after it. It has none if it is not listed itself.
    fn split(&self, page: &Page) -> (Vec<MenuItem>, Vec<MenuItem>) {
        let mut before = self.siblings(page);
        let Some(index) = before.iter().position(|item| item.page.position() == page.position()) else {
            return Default::default();
        };
        let after = before.split_off(index + 1);
        before.pop();
        (before, after)
    }

    fn previous_section(&self) -> Option<Vec<MenuItem>> {
        self.grandparent?;
        Some(self.children(self.split(self.parent).0.last()?))
    }

    /// Only in this direction does TYPO3 skip empty sections.
    fn next_section(&self) -> Option<Vec<MenuItem>> {
        self.grandparent?;
        let sections: Vec<_> =
            self.split(self.parent).1.iter().map(|section| self.children(section)).collect();
        sections.into_iter().find(|pages| !pages.is_empty())
    }
}

fn first(items: Vec<MenuItem>) -> Option<MenuItem> {
    items.into_iter().next()
}
