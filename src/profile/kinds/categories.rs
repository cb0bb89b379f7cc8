//! `special = categories`.

use std::sync::Arc;

use indexmap::IndexSet;

use super::{
    kind::{Kind, KindContext, Listing, Selector},
    options::KindOptions,
};
use crate::typo3::{Absence, Language, MenuItem, RecordQuery, Uid, doktype};

pub static KIND: Kind = Kind {
    name: "categories",
    description: "The pages in some categories.",
    options: &[
        ("value", "The uids of the categories, with commas between."),
        ("relation", "The field of `pages` that assigns them. By default `categories`."),
        ("sorting", "A column to sort by. By default the order is that within each category."),
        ("order", "`asc`, the default, or `desc`."),
    ],
    read,
};

static CATEGORIES: RecordQuery = RecordQuery::new("sys_category", "uid", &[]);
static ASSIGNMENTS: RecordQuery = RecordQuery {
    filter: &[("tablenames", "pages")],
    ..RecordQuery::new("sys_category_record_mm", "uid_local", &["uid_foreign", "fieldname", "sorting"])
};

#[derive(Debug)]
struct Categories {
    categories: Vec<Uid>,
    relation: String,
    sorting: Option<String>,
    is_descending: bool,
}

fn read(options: &mut KindOptions<'_, '_>) -> Listing {
    let categories = options.numbers("value");
    if categories.is_empty() {
        options.warn("value", "without categories in `special.value` no page is listed".into());
    }
    let is_descending =
        |order: &str| ["asc", "desc"].iter().position(|word| word.eq_ignore_ascii_case(order));
    Listing::Menu(Arc::new(Categories {
        categories,
        relation: options.text("relation").unwrap_or_else(|| "categories".into()),
        sorting: options.column("sorting"),
        is_descending: options.parsed("order", "`asc` or `desc`", is_descending) == Some(1),
    }))
}

impl Selector for Categories {
    fn select(&self, context: &KindContext<'_>) -> Result<Vec<MenuItem>, Absence> {
        let menu = context.menu;
        let tree = menu.tree;
        let mut pages = IndexSet::new();
        for category in self.categories.iter().filter(|uid| tree.records(&CATEGORIES, **uid).next().is_some())
        {
            // TYPO3 6.0 and 6.1 have no `fieldname`.
            let mut assignments: Vec<_> = tree
                .records(&ASSIGNMENTS, *category)
                .filter(|record| {
                    record.value("fieldname").optional_text().is_none_or(|name| name == self.relation)
                })
                .map(|record| (record.int("sorting"), record.int("uid_foreign")))
                .collect();
            assignments.sort_unstable();
            pages.extend(assignments.into_iter().map(|(_, page)| page));
        }
        let mut items: Vec<_> =
            pages.into_iter().filter_map(|uid| menu.item_of(tree.reachable_row(uid).ok()?)).collect();
        for item in &mut items {
            // Only in this kind, TYPO3 links a page that shows a fallback translation in that language.
            let shown = item.page.content_row();
            if ![0, item.language.id].contains(&shown.language) && shown.doktype != doktype::SHORTCUT {
                let site = tree.site_of(item.page.uid()).map(|site| &**site);
                item.details.get_or_insert_default().link_language = Language::of_site(site, shown.language);
            }
        }
        if let Some(column) = &self.sorting {
            items.sort_by(|a, b| {
                let [a, b] = [a, b].map(|item| item.page.text(tree.projection(), column));
                let order = natord::compare_ignore_case(&a, &b);
                if self.is_descending { order.reverse() } else { order }
            });
        }
        Ok(items)
    }

    fn columns(&self) -> Vec<&str> {
        self.sorting.as_deref().into_iter().collect()
    }
}
