//! The page at a URL.

use indexmap::IndexSet;
use percent_encoding::percent_decode_str;

use super::{
    page::{MountPath, Page},
    tree::{PageTree, ResolvedPage},
};
use crate::typo3::{
    data::{Lookup, MAX_TREE_DEPTH, Row, Uid},
    sites::Language,
};

const MAX_NESTED_MOUNTS: usize = 10;

/// What a URL asks for.
struct Route<'a> {
    slug: &'a str,
    language: i64,
    /// `None` for any site.
    site: Option<&'a str>,
}

impl PageTree<'_> {
    /// The visible page that has this slug in the language, in the given site or in any.
    pub fn by_slug(&self, slug: &str, language: i64, site: Option<&str>) -> Option<ResolvedPage> {
        let route = Route { slug, language, site };
        let candidates = self.with_slugs([slug]).iter();
        let visible: Vec<_> = candidates.filter_map(|uid| self.served_page(*uid, language)).collect();
        visible.into_iter().find(|found| self.is_at(found, &route))
    }

    /// The page at a URL, absolute or from the root, with a slug or as `index.php?id=…`. A visible page
    /// comes before an invisible one.
    pub fn by_url(&self, url: &str, with_invisible: bool) -> Option<ResolvedPage> {
        let url = url.split('#').next().unwrap_or(url);
        let (address, query) = url.split_once('?').unwrap_or((url, ""));
        let parameter = |name| {
            form_urlencoded::parse(query.as_bytes()).find(|(key, _)| key == name).map(|(_, value)| value)
        };
        if let Some(id) = parameter("id") {
            let language = parameter("L").map_or(Some(0), |language| language.parse().ok())?;
            let uid = id.parse().ok().or_else(|| self.aliased(&id))?;
            let mounted =
                self.mounted_page(uid, &MountPath::parse(&parameter("MP").unwrap_or_default()), language);
            let visible =
                mounted.filter(|found| found.page.is_served()).or_else(|| self.served_page(uid, language));
            return visible.or_else(|| with_invisible.then(|| self.preview(uid, language))?);
        }
        let of_sites = self.sites.routes(address, self.origin);
        let decoded = percent_decode_str(address).decode_utf8_lossy();
        let mut routes: Vec<_> = of_sites
            .iter()
            .map(|(site, language, slug)| Route { slug, language: *language, site: Some(&site.identifier) })
            .collect();
        if self.sites.all().is_empty() && address.starts_with('/') {
            routes.push(Route { slug: &decoded, language: 0, site: None });
        }
        // Collected, so that all routes are looked up in one round.
        let visible: Vec<_> = routes.iter().filter_map(|route| self.visible_at(route)).collect();
        let invisible = routes.iter().filter(|_| with_invisible).filter_map(|route| self.invisible_at(route));
        visible.into_iter().chain(invisible).next()
    }

    fn visible_at(&self, route: &Route<'_>) -> Option<ResolvedPage> {
        let own = self.by_slug(route.slug, route.language, route.site);
        let is_overlay =
            |found: &ResolvedPage| self.mounted(&found.page.row).is_some_and(|target| target.replaces);
        if own.as_ref().is_some_and(|found| !is_overlay(found)) || !self.is_complete() {
            return own;
        }
        self.mounted_at(route, route.slug, &MountPath::default()).or(own)
    }

    /// Tries each mount point whose slug starts `slug`, which is the route's slug as it reads within `outer`.
    fn mounted_at(&self, route: &Route<'_>, slug: &str, outer: &MountPath) -> Option<ResolvedPage> {
        let slug = format!("/{}/", slug.trim_matches('/'));
        let prefixes = slug.match_indices('/').take(MAX_TREE_DEPTH).map(|(end, _)| &slug[..end]);
        let points: Vec<_> =
            self.with_slugs(prefixes).iter().filter_map(|uid| self.visible_row(*uid)).collect();
        points.into_iter().find_map(|point| {
            let source = self.mounted(point)?.source.uid;
            let path = MountPath([outer.0.as_slice(), &[(source, point.uid)]].concat());
            let (_, outermost) = path.0.first()?;
            let language = Language::of_site(self.site_of(*outermost).map(|site| &**site), route.language)?;
            if !outer
                .0
                .last()
                .is_none_or(|(branch, _)| self.ancestors(point.uid).any(|row| row.uid == *branch))
            {
                return None;
            }
            let rest = slug.strip_prefix(&self.slug_prefix(point.uid, &language))?.strip_prefix('/')?;
            let prefix = self.slug_prefix(source, &language);
            // A slug need not start with the mounted page's, nor continue it with a slash.
            let slugs = IndexSet::from(
                [format!("{prefix}/{rest}"), format!("{prefix}{rest}"), format!("/{rest}")]
                    .map(|slug| slug.trim_matches('/').to_owned()),
            );
            let candidates = self.with_slugs(slugs.iter().map(String::as_str)).iter();
            let mounted: Vec<_> =
                candidates.filter_map(|uid| self.mounted_page(*uid, &path, route.language)).collect();
            let found = mounted.into_iter().find(|found| found.page.is_served() && self.is_at(found, route));
            let is_last = path.0.len() == MAX_NESTED_MOUNTS || !self.is_complete();
            let mut nested =
                slugs.iter().filter(|_| !is_last).filter_map(|slug| self.mounted_at(route, slug, &path));
            match found {
                Some(found) if self.mounted(&found.page.row).is_none() => Some(found),
                found => nested.next().or(found),
            }
        })
    }

    fn invisible_at(&self, route: &Route<'_>) -> Option<ResolvedPage> {
        let candidates = self.with_slugs([route.slug]).iter();
        let pages: Vec<_> = candidates.filter_map(|uid| self.preview(*uid, route.language)).collect();
        pages.into_iter().find(|found| self.is_at(found, route))
    }

    /// A page that is not deleted, with its translation even if that is invisible.
    fn preview(&self, uid: Uid, language: i64) -> Option<ResolvedPage> {
        let found = self.unchecked_page(uid, language).filter(|found| !found.page.row.deleted)?;
        let is_own = |row: &Row| row.language == language && !row.deleted && !row.is_draft;
        let translation = self.translations(uid).iter().find(|row| is_own(row)).cloned();
        let translation = translation.or(found.page.translation.clone());
        Some(ResolvedPage { page: Page { translation, ..found.page }, ..found })
    }

    fn with_slugs<'s>(&self, slugs: impl IntoIterator<Item = &'s str>) -> &[Uid] {
        self.look_up(&Lookup::Slugs(
            slugs.into_iter().map(|slug| format!("/{}", slug.trim_matches('/'))).collect(),
        ))
    }

    fn is_at(&self, found: &ResolvedPage, route: &Route<'_>) -> bool {
        self.slug(&found.page, &found.language).trim_matches('/') == route.slug.trim_matches('/')
            && route
                .site
                .is_none_or(|wanted| found.site.as_ref().is_some_and(|site| site.identifier == wanted))
    }
}
