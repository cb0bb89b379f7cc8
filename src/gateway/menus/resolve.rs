//! One menu, as a pure function of the page tree: find the page, pick the profile, list the pages.

use std::sync::Arc;

use super::{
    applied::AppliedProfile,
    request::{MenuRequest, PageId, not_a_number},
};
use crate::{
    error::{Error, ErrorCode, Limit, Result},
    gateway::profiles::{Candidates, StoredProfile, profile_not_found},
    profile::{Profile, Special},
    typo3::{MenuItem, PageTree, Projection, ResolvedPage, SitemapEntry, Sites, Uid},
    xml::{MenuXml, SitemapXml, TooLarge},
};

/// Everything that a document is rendered from, so that rendering needs no database.
pub struct ResolvedMenu {
    pub stored: Arc<StoredProfile>,
    pub profile: Arc<Profile>,
    /// The next time at which a page starts or ends, if the response may be cached.
    pub next_change: Option<i64>,
    pub rows: usize,
    pages: MenuPages,
    projection: Arc<Projection>,
    language: i64,
    rootline: Vec<Uid>,
}

enum MenuPages {
    Menu(Vec<MenuItem>),
    Sitemap(Vec<SitemapEntry>),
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
        || sites.at_host(&request.origin).filter(|_| request.page.is_none()).map(|(_, language)| language);
    request.language.or_else(of_host).unwrap_or(0)
}

impl ResolvedMenu {
    pub fn find(tree: &PageTree<'_>, candidates: &Candidates, request: &MenuRequest) -> Result<Self> {
        let language = language_of(request, tree.sites);
        prefetch(tree, candidates, request);
        let requested = match &request.page {
            Some(id) => Some(requested_page(tree, id, language)?),
            None => landing_page(tree, request, language),
        };
        let ancestors: Vec<_> = match &requested {
            Some(requested) => tree.ancestors(requested.page.uid()).map(|row| row.uid).collect(),
            None => Vec::new(),
        };
        let distance = |stored: &StoredProfile| match stored.base().and_then(|profile| profile.scope) {
            Some(scope) => ancestors.iter().position(|uid| *uid == scope),
            None => Some(usize::MAX),
        };
        let mut applicable: Vec<_> =
            candidates.all.iter().filter(|stored| distance(stored).is_some()).collect();
        applicable.sort_by_key(|stored| distance(stored));
        if applicable.is_empty() && request.page.is_none() {
            applicable.extend(&candidates.all);
        }
        for stored in applicable {
            let compiled = stored.try_compiled()?;
            // Without an id, the profile's own pages replace the requested one.
            let scope = compiled.base.scope.filter(|_| distance(stored).is_none());
            let page = match compiled.base.start.or(scope).filter(|_| request.page.is_none()) {
                Some(uid) if compiled.base.start.is_some() => tree.start_page(uid, language).ok(),
                Some(uid) => tree.requested_page(uid, language).ok(),
                None => requested.clone(),
            };
            let page = page.ok_or_else(page_not_found)?;
            let applied = AppliedProfile::evaluate(compiled, tree, request, &page);
            if let Some(applied) = applied.map_err(|error| stored.broken_error(Some(&error)))? {
                return Self::list(tree, stored.clone(), applied, &page);
            }
        }
        Err(profile_not_found(&request.selector))
    }

    fn list(
        tree: &PageTree<'_>,
        stored: Arc<StoredProfile>,
        applied: AppliedProfile,
        page: &ResolvedPage,
    ) -> Result<Self> {
        let profile = &applied.profile;
        let start = |uid: Option<Uid>| match uid {
            Some(uid) if uid != page.page.uid() => {
                tree.start_page(uid, page.language.id).map_err(|_| page_not_found())
            }
            _ => Ok(page.clone()),
        };
        let pages = match profile.special {
            Special::Tree => {
                let start = start(profile.start)?;
                tree.menu(&start.page, &start.language, &applied.spec(tree)).map(MenuPages::Menu)
            }
            Special::Rootline => Some(MenuPages::Menu(tree.breadcrumb(page, &applied.spec(tree)))),
            Special::Sitemap => tree
                .sitemap(&start(profile.start.or(applied.rootline.first().copied()))?, &profile.rules)
                .map(MenuPages::Sitemap),
        };
        Ok(Self {
            pages: pages.ok_or_else(|| too_many_pages(tree.settings.max_pages))?,
            next_change: (profile.max_age > 0).then(|| tree.next_change()).flatten(),
            rows: tree.rows_loaded(),
            projection: tree.projection().clone(),
            language: page.language.id,
            stored,
            profile: applied.profile,
            rootline: applied.rootline,
        })
    }

    pub fn render(&self, request: &MenuRequest, max_bytes: usize) -> Result<Vec<u8>> {
        let Self { profile, projection, language, rootline, .. } = self;
        let rendered = match &self.pages {
            MenuPages::Menu(entries) => {
                MenuXml { profile, entries, projection, language: *language, rootline }.render(max_bytes)
            }
            MenuPages::Sitemap(entries) => {
                let sitemap = SitemapXml { profile, entries, origin: &request.origin.url() };
                let joint = if request.url.contains('?') { '&' } else { '?' };
                match request.part()? {
                    None if sitemap.parts() > 1 => Ok(sitemap
                        .render_index(|part| format!("{}{}{joint}page={part}", sitemap.origin, request.url))),
                    Some(part) if part == 0 || part > sitemap.parts() => {
                        return Err(Error::new(ErrorCode::NotFound, "the sitemap has no such part"));
                    }
                    part => sitemap.render(part.unwrap_or(1), max_bytes),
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
    match (likely.filter(|profile| profile.special == Special::Tree), &request.page) {
        (Some(Profile { start: Some(uid), .. }), _) | (Some(_), Some(PageId::Uid(uid))) => {
            tree.prefetch_below(*uid);
        }
        _ => {}
    }
}

fn requested_page(tree: &PageTree<'_>, id: &PageId, language: i64) -> Result<ResolvedPage> {
    let uid = match id {
        PageId::Uid(uid) => *uid,
        PageId::Alias(alias) if tree.schema.pages.has("alias") => {
            tree.aliased(alias).ok_or_else(page_not_found)?
        }
        PageId::Alias(text) => return Err(not_a_number("id", text)),
    };
    tree.requested_page(uid, language).map_err(|_| page_not_found())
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
