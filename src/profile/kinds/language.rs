//! `special = language`: a language switcher.

use std::{collections::BTreeSet, sync::Arc};

use super::{
    kind::{Kind, KindContext, Listing, Selector},
    options::{KindOptions, number_list},
};
use crate::typo3::{Absence, ItemState, Language, MenuItem};

pub static KIND: Kind = Kind {
    name: "language",
    description: "The requested page in each language.",
    options: &[
        ("value", "Language ids, with commas between. By default `auto`: all languages of the site."),
        (
            "normalWhenNoLanguage",
            "1 makes a language available where the page falls back to the default language.",
        ),
    ],
    read,
};

#[derive(Debug)]
struct Languages {
    /// Empty for all.
    ids: Vec<i64>,
    accepts_fallback: bool,
}

fn read(options: &mut KindOptions<'_, '_>) -> Listing {
    let parse = |text: &str| if text == "auto" { Some(Vec::new()) } else { number_list(text) };
    Listing::Menu(Arc::new(Languages {
        ids: options
            .parsed("value", "`auto`, or language ids with commas between", parse)
            .unwrap_or_default(),
        accepts_fallback: options.flag("normalWhenNoLanguage"),
    }))
}

impl Selector for Languages {
    fn select(&self, context: &KindContext<'_>) -> Result<Vec<MenuItem>, Absence> {
        let tree = context.menu.tree;
        let requested = context.menu.requested;
        let page = &requested.page;
        // A start page may be invisible.
        tree.check_enable_fields(&page.row)
            .and_then(|()| tree.check_language(page, &requested.language))
            .map_err(|reason| reason.of(page.uid()))?;
        if !page.is_served() {
            return Ok(Vec::new());
        }
        let site = requested.site.as_deref();
        let item = |id: i64| {
            let language = Language::of_site(site, id)?;
            let translated = tree.overlay(&page.row, &language, page.mount.clone());
            let is_shown = tree.check_language(&translated, &language).is_ok();
            let is_available =
                is_shown && (id == 0 || translated.translation.is_some() || self.accepts_fallback);
            let state = ItemState { is_active: id == requested.language.id, is_current: false };
            // The texts of a language that does not show the page are not for visitors.
            let item = MenuItem::new(if is_shown { translated } else { page.clone() }, &language);
            Some(MenuItem { is_available, state: Some(state), ..item })
        };
        Ok(match site {
            _ if !self.ids.is_empty() => self.ids.iter().copied().filter_map(item).collect(),
            Some(site) => site.languages.iter().filter_map(|known| item(known.language.id)).collect(),
            // Without a site configuration, only the page's translations tell which languages exist.
            None => {
                let ids: BTreeSet<_> =
                    tree.translations(page.uid()).iter().map(|row| row.language).chain([0]).collect();
                ids.into_iter()
                    .filter_map(item)
                    .filter(|item| item.page.content_row().language == item.language.id)
                    .collect()
            }
        })
    }

    fn is_flat(&self) -> bool {
        true
    }

    fn needs_all_languages(&self) -> bool {
        true
    }
}
