//! One menu, as a pure function of the page tree: find the page, pick the profile, list the pages.

use std::sync::Arc;

use super::{
    applied::{AppliedProfile, MenuPages},
    request::{MenuRequest, PageId, not_a_number},
};
use crate::{
    error::{Error, ErrorCode, Limit, Result},
    gateway::profiles::{Candidates, StoredProfile, profile_not_found},
    output::{MenuOutput, SitemapOutput, TooLarge},
    profile::{Profile, ReadNeeds},
    typo3::{Page, PageTree, Projection, ResolvedPage, Site, Sites},
};

/// Everything that a document is rendered from, so that rendering needs no database.
pub struct ResolvedMenu {
    pub stored: Arc<StoredProfile>,
    pub profile: Arc<Profile>,
    /// The next time at which a page starts or ends, if the response may be cached.
    pub next_change: Option<i64>,
    pages: MenuPages,
    projection: Arc<Projection>,
    site: Option<Arc<Site>>,
}

/// The same for a page that is missing and one that is invisible.
pub fn page_not_found() -> Error {
    Error::new(ErrorCode::PageNotFound, "there is no such page")
}

pub fn too_many_pages(max: usize) -> Error {
    Error::limit(Limit::MaxPages, "the response has more pages", max)
}

/// Without `L` and `id`, a host that belongs to one language asks for that language.
pub fn language_of(request: &MenuRequest, sites: &Sites) -> i64 {
    let of_host =
        || request.page.is_none().then(|| sites.at_host(&request.origin))?.map(|(_, language)| language);
    request.language.or_else(of_host).unwrap_or(0)
}

impl ResolvedMenu {
    pub fn find(tree: &PageTree<'_>, candidates: &Candidates, request: &MenuRequest) -> Result<Self> {
        let language = language_of(request, tree.sites);
        prefetch(tree, candidates, request);
        let requested = match &request.page {
            Some(id) => Some(requested_page(tree, id, request, language)?),
            None => landing_page(tree, request, language),
        };
        let rootline = requested.as_ref().map_or(&[][..], |requested| &requested.rootline);
        let above_site =
            rootline.iter().take(1).flat_map(|root| tree.ancestors(root.row.pid)).map(|row| row.uid);
        let ancestors: Vec<_> = rootline.iter().rev().map(Page::uid).chain(above_site).collect();
        let distance = |stored: &StoredProfile| match stored.base().and_then(|profile| profile.scope) {
            Some(scope) => ancestors.iter().position(|uid| *uid == scope),
            None => Some(usize::MAX),
        };
        let mut applicable: Vec<_> = candidates.all.iter().map(|stored| (distance(stored), stored)).collect();
        if request.page.is_some() || applicable.iter().any(|(distance, _)| distance.is_some()) {
            applicable.retain(|(distance, _)| distance.is_some());
        }
        applicable.sort_by_key(|(distance, _)| *distance);
        for (distance, stored) in applicable {
            let compiled = stored.try_compiled()?;
            // Without an id, the profile's own pages replace the requested one.
            let scope = compiled.base.scope.filter(|_| distance.is_none());
            let page = match compiled.base.start.or(scope).filter(|_| request.page.is_none()) {
                Some(uid) if compiled.base.start.is_some() => tree.start_page(uid, language).ok(),
                Some(uid) => tree.requested_page(uid, language).ok(),
                None => requested.clone(),
            };
            let page = page.ok_or_else(page_not_found)?;
            let applied = AppliedProfile::evaluate(compiled, tree, request, page);
            if let Some(applied) = applied.map_err(|error| stored.broken_error(Some(&error)))? {
                return Self::list(tree, stored.clone(), applied);
            }
        }
        Err(profile_not_found(&request.selector))
    }

    fn list(tree: &PageTree<'_>, stored: Arc<StoredProfile>, applied: AppliedProfile) -> Result<Self> {
        let pages = applied.list(tree, None).map_err(|_| page_not_found())?;
        let next_change = || applied.with_its_access(tree, || tree.next_change());
        Ok(Self {
            pages: pages.ok_or_else(|| too_many_pages(tree.settings.max_pages))?,
            next_change: (applied.profile.max_age > 0).then(next_change).flatten(),
            projection: tree.projection().clone(),
            stored,
            profile: applied.profile,
            site: applied.requested.site,
        })
    }

    /// What the profile needs under these conditions, if that is more than its text usually does.
    pub(super) fn further_needs(&self) -> Option<ReadNeeds> {
        self.stored.compiled.as_ref().ok()?.further_needs(&self.profile)
    }

    pub fn page_count(&self) -> usize {
        match &self.pages {
            MenuPages::Menu(items) => items.len(),
            MenuPages::Sitemap(entries) => entries.len(),
        }
    }

    pub fn render(&self, request: &MenuRequest, max_bytes: usize) -> Result<Vec<u8>> {
        let Self { profile, projection, site, .. } = self;
        let format = request.format;
        let rendered = match &self.pages {
            MenuPages::Menu(items) => {
                MenuOutput { profile, items, projection, site: site.as_deref() }.render(format, max_bytes)
            }
            MenuPages::Sitemap(entries) => {
                let origin = request.origin.url();
                let sitemap = SitemapOutput::new(profile, entries, &origin);
                let joint = if request.url.contains('?') { '&' } else { '?' };
                match request.part()? {
                    None if sitemap.part_count() > 1 => Ok(sitemap
                        .render_index(format, |part| format!("{origin}{}{joint}page={part}", request.url))),
                    Some(part) if part == 0 || part > sitemap.part_count() => {
                        return Err(Error::new(ErrorCode::NotFound, "the sitemap has no such part"));
                    }
                    part => sitemap.render(part.unwrap_or(1), format, max_bytes),
                }
            }
        };
        rendered.map_err(|TooLarge| {
            Error::limit(Limit::MaxDocumentMib, "the response has more MiB", max_bytes >> 20)
        })
    }
}

/// Requests the rows of the likely first level early.
fn prefetch(tree: &PageTree<'_>, candidates: &Candidates, request: &MenuRequest) {
    let likely = candidates.all.first().and_then(|stored| stored.base());
    match (likely.filter(|profile| profile.special.is_tree() && profile.entry_level.is_none()), &request.page)
    {
        (Some(Profile { start: Some(uid), .. }), _) | (Some(_), Some(PageId::Uid(uid))) => {
            tree.prefetch_below(*uid);
        }
        _ => {}
    }
}

fn requested_page(
    tree: &PageTree<'_>,
    id: &PageId,
    request: &MenuRequest,
    language: i64,
) -> Result<ResolvedPage> {
    let uid = match id {
        PageId::Uid(uid) => *uid,
        PageId::Alias(alias) if tree.schema.pages.has("alias") => {
            tree.aliased(alias).ok_or_else(page_not_found)?
        }
        PageId::Alias(text) => return Err(not_a_number("id", text)),
    };
    let mounted = tree.mounted_page(uid, &request.mounts, language);
    mounted.or_else(|| tree.requested_page(uid, language).ok()).ok_or_else(page_not_found)
}

/// The root of the host's site, or else the first visible root page.
fn landing_page(tree: &PageTree<'_>, request: &MenuRequest, language: i64) -> Option<ResolvedPage> {
    match tree.sites.at_host(&request.origin) {
        Some((site, _)) => tree.requested_page(site.root_page, language).ok(),
        // The same page in every language, not the first that happens to be translated.
        None => match tree.roots(0).first() {
            Some(root) => tree.requested_page(root.page.uid(), language).ok(),
            None => tree.roots(language).into_iter().next(),
        },
    }
}
