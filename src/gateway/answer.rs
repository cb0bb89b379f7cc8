//! The story of one menu, as a pure function of the tree: find the page, pick the profile, list the pages.

use std::sync::Arc;

use super::{
    MenuRequest, Named, PageId,
    facts::Facts,
    registry::{self, Candidates},
    request::not_a_number,
};
use crate::{
    failure::{Code, Failure, Result},
    profile::{Profile, Special, Subject},
    typo3::{Entry, Located, Page, Selection, Shape, SitemapEntry, Sites, Tree, Uid},
    xml::{Menu, Sitemap, TooLarge},
};

/// All that a document is made from. It no longer needs the database.
pub struct Answer {
    pub named: Arc<Named>,
    pub profile: Arc<Profile>,
    /// The next time at which a page starts or ends, if the answer may be cached.
    pub next_change: Option<i64>,
    pub rows: usize,
    pages: Pages,
    selection: Arc<Selection>,
    language: i64,
    trail: Vec<Uid>,
}

enum Pages {
    Menu(Vec<Entry>),
    Sitemap(Vec<SitemapEntry>),
}

/// The same for a page that is missing and one that is invisible.
pub fn page_not_found() -> Failure {
    Failure::new(Code::PageNotFound, "there is no such page")
}

pub fn too_many_pages(most: usize) -> Failure {
    Failure::limit("max-pages", "the answer has more pages", most)
}

/// Without `L` and `id`, a host that belongs to one language asks for that language.
pub fn language_of(request: &MenuRequest, sites: &Sites) -> i64 {
    let of_host =
        || sites.at_host(&request.origin).filter(|_| request.page.is_none()).map(|(_, language)| language);
    request.language.or_else(of_host).unwrap_or(0)
}

/// Whether a level's condition keeps a page.
pub fn keeps<'a>(
    profile: &'a Profile,
    selection: &'a Selection,
    trail: &'a [Uid],
) -> impl Fn(&Page, usize) -> bool {
    move |page, depth| {
        profile
            .level(depth)
            .is_some_and(|level| level.element.is_for(&Subject { page, depth, selection, trail }))
    }
}

impl Answer {
    pub fn find(tree: &Tree<'_>, candidates: &Candidates, request: &MenuRequest) -> Result<Self> {
        let language = language_of(request, tree.sites);
        prefetch(tree, candidates, request);
        let asked = match &request.page {
            Some(id) => Some(requested(tree, id, language)?),
            None => landing_page(tree, request, language),
        };
        let ancestors: Vec<_> =
            asked.iter().flat_map(|asked| tree.upwards(asked.page.uid())).map(|row| row.uid).collect();
        let distance = |named: &Named| match named.base().and_then(|profile| profile.scope) {
            Some(scope) => ancestors.iter().position(|uid| *uid == scope),
            None => Some(usize::MAX),
        };
        let mut applicable: Vec<_> =
            candidates.all.iter().filter(|named| distance(named).is_some()).collect();
        applicable.sort_by_key(|named| distance(named));
        if applicable.is_empty() && request.page.is_none() {
            applicable.extend(&candidates.all);
        }
        for named in applicable {
            let compiled = named.usable()?;
            // With no id, the profile's own pages stand in for the requested one.
            let scope = compiled.base.scope.filter(|_| distance(named).is_none());
            let page = match compiled.base.start.or(scope).filter(|_| request.page.is_none()) {
                Some(uid) if compiled.base.start.is_some() => tree.start(uid, language).ok(),
                Some(uid) => tree.requested(uid, language).ok(),
                None => asked.clone(),
            };
            let page = page.ok_or_else(page_not_found)?;
            let facts = Facts { tree, request, page: &page, type_num: compiled.base.type_num };
            if let Some(profile) =
                compiled.for_request(&facts).map_err(|mistake| named.broken(Some(&mistake)))?
            {
                return Self::list(tree, named.clone(), profile, &page);
            }
        }
        Err(registry::unknown(&request.target))
    }

    fn list(tree: &Tree<'_>, named: Arc<Named>, profile: Arc<Profile>, page: &Located) -> Result<Self> {
        let trail: Vec<_> = page.rootline.iter().map(|row| row.uid).collect();
        let start = |uid: Option<Uid>| match uid {
            Some(uid) if uid != page.page.uid() => {
                tree.start(uid, page.language.id).map_err(|_| page_not_found())
            }
            _ => Ok(page.clone()),
        };
        let pages = {
            let keeps = keeps(&profile, tree.selection(), &trail);
            let shape = Shape {
                rules: &profile.rules,
                levels: profile.depth(),
                with_links: profile.has_site_links(),
                keeps: &keeps,
            };
            match profile.special {
                Special::Tree => {
                    let start = start(profile.start)?;
                    tree.menu(&start.page, &start.language, &shape).map(Pages::Menu)
                }
                Special::Rootline => Some(Pages::Menu(tree.breadcrumb(page, &shape))),
                Special::Sitemap => tree
                    .sitemap(&start(profile.start.or(trail.first().copied()))?, &profile.rules)
                    .map(Pages::Sitemap),
            }
        };
        Ok(Self {
            pages: pages.ok_or_else(|| too_many_pages(tree.settings.max_pages))?,
            next_change: (profile.max_age > 0).then(|| tree.next_change()).flatten(),
            rows: tree.rows_loaded(),
            selection: tree.selection().clone(),
            language: page.language.id,
            named,
            profile,
            trail,
        })
    }

    pub fn render(&self, request: &MenuRequest, max_bytes: usize) -> Result<Vec<u8>> {
        let Self { profile, selection, language, trail, .. } = self;
        let rendered = match &self.pages {
            Pages::Menu(entries) => {
                Menu { profile, entries, selection, language: *language, trail }.render(max_bytes)
            }
            Pages::Sitemap(entries) => {
                let sitemap = Sitemap { profile, entries, origin: &request.origin.url() };
                let joint = if request.url.contains('?') { '&' } else { '?' };
                match request.part()? {
                    None if sitemap.parts() > 1 => Ok(sitemap
                        .render_index(|part| format!("{}{}{joint}page={part}", sitemap.origin, request.url))),
                    Some(part) if part == 0 || part > sitemap.parts() => {
                        return Err(Failure::new(Code::NotFound, "the sitemap has no such part"));
                    }
                    part => sitemap.render(part.unwrap_or(1), max_bytes),
                }
            }
        };
        rendered.map_err(|TooLarge| {
            Failure::limit("max-document-mib", "the answer has more MiB", max_bytes >> 20)
        })
    }
}

/// The likely first level.
fn prefetch(tree: &Tree<'_>, candidates: &Candidates, request: &MenuRequest) {
    let likely = candidates.all.first().and_then(|named| named.base());
    match (likely.filter(|profile| profile.special == Special::Tree), &request.page) {
        (Some(Profile { start: Some(uid), .. }), _) | (Some(_), Some(PageId::Uid(uid))) => {
            tree.prefetch_below(*uid);
        }
        _ => {}
    }
}

fn requested(tree: &Tree<'_>, id: &PageId, language: i64) -> Result<Located> {
    let uid = match id {
        PageId::Uid(uid) => *uid,
        PageId::Alias(alias) if tree.layout.pages.has("alias") => {
            tree.aliased(alias).ok_or_else(page_not_found)?
        }
        PageId::Alias(text) => return Err(not_a_number("id", text)),
    };
    tree.requested(uid, language).map_err(|_| page_not_found())
}

/// The root of the host's site, or else the first visible root page.
fn landing_page(tree: &Tree<'_>, request: &MenuRequest, language: i64) -> Option<Located> {
    match tree.sites.at_host(&request.origin) {
        Some((site, _)) => tree.requested(site.root_page, language).ok(),
        // The same page in every language, not the first that happens to be translated.
        None => match tree.roots(0).first() {
            Some(root) => tree.requested(root.page.uid(), language).ok(),
            None => tree.roots(language).into_iter().next(),
        },
    }
}
