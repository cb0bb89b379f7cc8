//! What a read must load for a profile.

use std::collections::BTreeSet;

use super::{field::Field, kinds::Listing, model::Profile};
use crate::typo3::{Languages, Projection, Schema, SitemapEntry, Sites};

#[derive(Clone, Debug, Default)]
pub struct ReadNeeds {
    /// In lower case.
    pub(super) columns: BTreeSet<String>,
    site_links: bool,
    all_languages: bool,
}

impl ReadNeeds {
    pub fn of(profile: &Profile) -> Self {
        let (of_kind, all_languages) = match &profile.special.listing {
            Listing::Menu(selector) => (selector.columns(), selector.needs_all_languages()),
            Listing::Sitemap { .. } => (SitemapEntry::COLUMNS.into(), true),
        };
        let shown = profile.fields().filter_map(|field| match field {
            Field::Column(name) => Some(name.as_str()),
            _ => None,
        });
        let sorted_by = profile.rules.order.iter().map(|key| key.column.as_str());
        let columns = shown.chain(sorted_by).chain(of_kind).map(str::to_owned).collect();
        Self { columns, site_links: profile.has_site_links(), all_languages }
    }

    pub fn add(&mut self, more: Self) {
        self.columns.extend(more.columns);
        self.site_links |= more.site_links;
        self.all_languages |= more.all_languages;
    }

    pub fn covers(&self, other: &Self) -> bool {
        self.columns.is_superset(&other.columns)
            && (self.site_links || !other.site_links)
            && (self.all_languages || !other.all_languages)
    }

    /// The projection that meets all of these needs.
    pub fn projection<'a>(
        all: impl Iterator<Item = &'a Self> + Clone,
        schema: &Schema,
        sites: &Sites,
        language: i64,
    ) -> Projection {
        let any = |test: fn(&Self) -> bool| all.clone().any(test);
        let urls = if any(|needs| needs.site_links) { schema.url_columns() } else { &[] };
        let languages =
            if any(|needs| needs.all_languages) { Languages::All } else { sites.languages_for(language) };
        let columns = all.flat_map(|needs| needs.columns.iter().map(String::as_str));
        Projection::new(schema, columns.chain(urls.iter().copied()), languages)
    }
}
