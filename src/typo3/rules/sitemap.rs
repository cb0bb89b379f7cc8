//! The pages of a sitemap, by the rules of EXT:seo. Unlike a menu it ignores `nav_hide` and continues
//! below folders and invisible pages, as long as the pages there are reachable.

use std::sync::Arc;

use super::{
    links::PageLink,
    listing::MenuRules,
    page::Page,
    tree::{PageTree, ResolvedPage},
    visibility,
};
use crate::typo3::{
    data::{MAX_TREE_DEPTH, Row, Uid, doktype},
    sites::{Language, Site},
};

const UNLISTED: [i64; 5] =
    [doktype::LINK, doktype::SHORTCUT, doktype::MOUNT_POINT, doktype::SPACER, doktype::FOLDER];
const FREQUENCIES: [&str; 7] = ["always", "hourly", "daily", "weekly", "monthly", "yearly", "never"];

#[derive(Debug)]
pub struct SitemapEntry {
    pub uid: Uid,
    pub link: PageLink,
    pub modified: Option<i64>,
    pub frequency: Option<&'static str>,
    pub priority: Option<f64>,
    /// The page in each language that has it, with the `hreflang`. Empty if there is only one.
    pub alternates: Vec<(Arc<str>, PageLink)>,
}

impl SitemapEntry {
    /// The columns that the projection needs, besides the URL columns.
    pub const COLUMNS: [&str; 6] =
        ["no_index", "canonical_link", "sys_lastchanged", "tstamp", "sitemap_changefreq", "sitemap_priority"];
}

impl PageTree<'_> {
    /// `root` and the pages below it, by uid. `None` if that is more than the limit.
    pub fn sitemap(
        &self,
        root: &ResolvedPage,
        rules: &MenuRules,
        has_x_default: bool,
    ) -> Option<Vec<SitemapEntry>> {
        let mut entries = Vec::new();
        let mut waiting = vec![(root.page.clone(), 0)];
        while let Some((page, depth)) = waiting.pop() {
            let listed = self.replaced(&page.row, &page.mount, &root.language);
            if let Some(entry) = listed.and_then(|page| self.sitemap_entry(&page, root, rules, has_x_default))
            {
                entries.push(entry);
            }
            // What an invisible mount point shows has no URL there.
            let is_dead_mount =
                page.row.doktype == doktype::MOUNT_POINT && self.check_enable_fields(&page.row).is_err();
            if depth + 1 < MAX_TREE_DEPTH && !is_dead_mount {
                let (rows, mount) = self.subpages(&page);
                for row in rows.iter().filter(|row| self.continues_sitemap(row, rules)) {
                    let below = self.overlay(row, &root.language, mount.clone());
                    self.meter.visit(
                        (self.check_enable_fields(row).is_ok()
                            && self.check_language(&below, &root.language).is_ok())
                        .into(),
                    );
                    waiting.push((below, depth + 1));
                }
            }
            if entries.len() > self.settings.max_pages {
                return None;
            }
        }
        entries.reverse();
        entries.sort_by_key(|entry| entry.uid);
        Some(entries)
    }

    fn continues_sitemap(&self, row: &Row, rules: &MenuRules) -> bool {
        visibility::ancestor(row, self.viewer()).is_ok()
            && !rules.excluded_uids.contains(&row.uid)
            && self.sites.rooted_at(row.uid).is_none()
    }

    fn sitemap_entry(
        &self,
        page: &Page,
        root: &ResolvedPage,
        rules: &MenuRules,
        has_x_default: bool,
    ) -> Option<SitemapEntry> {
        let projection = self.projection();
        let row = &page.row;
        let is_wanted = self.check_enable_fields(row).is_ok()
            && !rules.excludes(row)
            && projection.value(row, "no_index").int() == 0
            && projection.value(row, "canonical_link").text().trim().is_empty();
        let link = is_wanted.then(|| self.own_link(page, &root.language))??;
        let times = ["sys_lastchanged", "tstamp"].map(|column| page.value(projection, column).int());
        let priority = page.text(projection, "sitemap_priority").parse().ok();
        Some(SitemapEntry {
            uid: page.uid(),
            link,
            modified: times.into_iter().find(|time| *time > 0),
            frequency: FREQUENCIES
                .into_iter()
                .find(|known| *known == page.text(projection, "sitemap_changefreq")),
            priority: priority.filter(|priority| *priority > 0.0 && *priority <= 1.0),
            alternates: root
                .site
                .as_ref()
                .map(|site| self.alternates(page, site, has_x_default))
                .unwrap_or_default(),
        })
    }

    /// The link of a page that has content of its own in the language.
    fn own_link(&self, page: &Page, language: &Language) -> Option<PageLink> {
        let has_content =
            !UNLISTED.contains(&page.row.doktype) && !UNLISTED.contains(&page.content_row().doktype);
        (has_content && self.is_routable(page, language)).then(|| self.link(page, language))?
    }

    fn alternates(&self, page: &Page, site: &Site, has_x_default: bool) -> Vec<(Arc<str>, PageLink)> {
        if site.languages.len() < 2 {
            return Vec::new();
        }
        let languages =
            site.languages.iter().filter(|language| language.is_enabled && !language.hreflang.is_empty());
        let link_in = |language: &Language| {
            self.own_link(&self.overlay(&page.row, language, page.mount.clone()), language)
        };
        let mut alternates: Vec<_> =
            languages.filter_map(|other| Some((other.hreflang.clone(), link_in(&other.language)?))).collect();
        if alternates.len() < 2 {
            return Vec::new();
        }
        let default =
            site.language(0).filter(|_| has_x_default).and_then(|default| link_in(&default.language));
        alternates.extend(default.map(|link| ("x-default".into(), link)));
        alternates
    }
}
