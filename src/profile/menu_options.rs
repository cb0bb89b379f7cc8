//! The options that all kinds of menu share.
//!
//! A stored profile may have any value for an option that its release did not know. It must still compile,
//! so those options are read leniently.

use super::{
    model::MAX_SITEMAP_URLS,
    reader::{MAX_NUMBER, PropertyReader},
};
use crate::{
    text::{Diagnostic, excerpt},
    typo3::{MenuRules, RestrictedPages, SortKey},
    typoscript::Node,
};

pub const RESTRICTED_PAGES: &str = "showAccessRestrictedPages";
const MAX_SORT_KEYS: usize = 10;

impl PropertyReader<'_> {
    pub fn menu_rules(&mut self, node: &Node, is_sitemap: bool) -> MenuRules {
        let count = |number: Option<i64>| number.filter(|number| *number > 0).map(|number| number as usize);
        MenuRules {
            act_like_menu: self.flag(node, "actLikeMenu").unwrap_or(true),
            include_not_in_menu: self.flag(node, "includeNotInMenu").unwrap_or(false),
            excluded_uids: self.numbers(node, "excludeUidList"),
            excluded_doktypes: self.numbers(node, "excludeDoktypes"),
            max_items: count(self.number(
                node,
                "maxItems",
                if is_sitemap { MAX_SITEMAP_URLS as i64 } else { MAX_NUMBER },
            )),
            expands_all: self.leniently(|reader| reader.flag(node, "expandAll")).unwrap_or(true),
            always_active: self.leniently(|reader| reader.numbers(node, "alwaysActivePIDlist")),
            begin: count(self.leniently(|reader| reader.number(node, "begin", MAX_NUMBER))),
            order: self.leniently(|reader| reader.order(node)).unwrap_or_default(),
            restricted_pages: self.leniently(|reader| reader.restricted_pages(node)),
        }
    }

    pub fn entry_level(&mut self, node: &Node) -> Option<i64> {
        self.leniently(|reader| reader.number_from(node, "entryLevel", -MAX_NUMBER, MAX_NUMBER))
    }

    fn order(&mut self, node: &Node) -> Option<Vec<SortKey>> {
        let (text, position) = self.text(node, "alternativeSortingField")?;
        let keys = self.report(match SortKey::parse_list(&text) {
            Ok(keys) if keys.len() > MAX_SORT_KEYS => Err(Diagnostic::error(
                position,
                format!("there are more columns to sort by than the limit of {MAX_SORT_KEYS}"),
            )),
            parsed => parsed.map_err(|part| {
                Diagnostic::error(position, format!("`{}` is not a column to sort by", excerpt(part)))
                    .hint("write columns with commas between, such as `crdate DESC, title`")
            }),
        })?;
        for key in &keys {
            self.columns.entry(key.column.clone()).or_insert(position);
        }
        Some(keys)
    }

    fn restricted_pages(&mut self, parameters: &Node) -> Option<RestrictedPages> {
        let node = self.property(parameters, RESTRICTED_PAGES)?;
        self.check_properties(node.children(), &["addParams"]);
        let parameters = self.text(&node, "addParams");
        let Some(target) = node.text().filter(|text| *text != "0") else {
            let message = format!("`addParams` is ignored: `{RESTRICTED_PAGES}` names no login page");
            self.diagnostics.extend(parameters.map(|(_, position)| Diagnostic::ignored(position, message)));
            return None;
        };
        let parameters = parameters.map(|(text, _)| text).unwrap_or_default();
        self.report(RestrictedPages::parse(target, &parameters).ok_or_else(|| {
            Diagnostic::error(
                node.value_position,
                format!("`{RESTRICTED_PAGES}` cannot be `{}`", excerpt(target)),
            )
            .hint("write `NONE`, or the uid of the login page")
        }))
    }
}
