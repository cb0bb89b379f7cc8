//! The sites, their languages, and which one a request is for.

use std::{collections::BTreeSet, sync::Arc};

use percent_encoding::percent_decode_str;

use super::{
    base::{Base, BaseVariants, Bases},
    language::Language,
    origin::Origin,
    page_type_enhancer::PageTypes,
};
use crate::typo3::data::{Languages, Uid};

#[derive(Debug, Default)]
pub struct Sites {
    pub(super) sites: Vec<Arc<Site>>,
    /// What could not be used, such as a placeholder without a value.
    pub warnings: Vec<String>,
    /// Changes whenever the configuration does.
    pub fingerprint: u64,
    /// Whether the condition of a base variant depends on the time.
    pub(in crate::typo3) reads_clock: bool,
}

#[derive(Debug)]
pub struct Site {
    pub identifier: String,
    pub root_page: Uid,
    pub languages: Vec<SiteLanguage>,
    pub(in crate::typo3) page_types: PageTypes,
    pub(super) bases: BaseVariants,
}

#[derive(Debug)]
pub struct SiteLanguage {
    pub language: Language,
    pub title: String,
    pub locale: String,
    pub hreflang: Arc<str>,
    pub is_enabled: bool,
    pub(super) bases: BaseVariants,
}

impl Sites {
    /// In the order of their identifiers.
    pub fn all(&self) -> &[Arc<Site>] {
        &self.sites
    }

    pub fn rooted_at(&self, uid: Uid) -> Option<&Arc<Site>> {
        self.sites.iter().find(|site| site.root_page == uid)
    }

    /// The translations that a read in this language can need, in whichever site it ends up.
    pub fn languages_for(&self, id: i64) -> Languages {
        self.languages_for_each([id])
    }

    pub fn languages_for_each(&self, ids: impl IntoIterator<Item = i64>) -> Languages {
        let with_fallbacks = |id| {
            let found = self.sites.iter().filter_map(move |site| site.language(id));
            found.flat_map(|found| found.language.chain()).chain([id])
        };
        let ids = ids.into_iter().filter(|id| *id != 0).flat_map(with_fallbacks);
        Languages::Only(ids.filter(|id| *id != 0).collect::<BTreeSet<_>>())
    }

    /// Each language at its public base, and at TYPO3's own if that is another.
    fn bases(&self, origin: &Origin) -> impl Iterator<Item = (&Arc<Site>, i64, Base)> {
        self.sites.iter().flat_map(move |site| {
            let enabled = site.languages.iter().filter(|language| language.is_enabled);
            enabled.flat_map(move |language| {
                let public = site.base_of(language, origin);
                let typo3 = Some(site.typo3_base_of(language, origin)).filter(|base| *base != public);
                [public].into_iter().chain(typo3).map(move |base| (site, language.language.id, base))
            })
        })
    }

    /// The site that is served from the request's host, and its language at the top of that host.
    pub fn at_host(&self, origin: &Origin) -> Option<(&Arc<Site>, i64)> {
        let on_host = self.bases(origin).filter(|(.., base)| base.is_on(origin));
        let (site, language, base) =
            on_host.min_by_key(|(_, language, base)| (base.path != "/", *language != 0, base.path.len()))?;
        Some((site, if base.path == "/" { language } else { 0 }))
    }

    /// Each site, language and slug that a URL can refer to, the longest base first.
    pub fn routes(&self, url: &str, origin: &Origin) -> Vec<(&Arc<Site>, i64, String)> {
        let asked = Base::parse(url);
        let decode = |path: &str| percent_decode_str(path).decode_utf8_lossy().into_owned();
        let asked_at = Origin { host: asked.host.as_str().into(), is_https: origin.is_https };
        let path = decode(&asked.path);
        let mut bases: Vec<_> = self.bases(origin).collect();
        bases.retain(|(.., base)| asked.host.is_empty() || base.host.is_empty() || base.is_on(&asked_at));
        bases.sort_by_key(|(.., base)| (!base.is_on(origin), std::cmp::Reverse(base.path.len())));
        let mut routes = Vec::new();
        for (site, language, base) in bases {
            if let Some(slug) = path.strip_prefix(&decode(&base.path)).map(|slug| slug.trim_end_matches('/'))
            {
                routes.extend(
                    site.page_types.slugs(slug).into_iter().map(|slug| (site, language, slug.to_owned())),
                );
            }
        }
        routes
    }

    /// The site and language whose root page is at `path`, and the type that a suffix asks for. If no site
    /// is on the request's host, any site can match.
    pub fn root_at(&self, path: &str, origin: &Origin) -> Option<(&Arc<Site>, i64, Option<i64>)> {
        let has_own_site = self.at_host(origin).is_some();
        let path = format!("{}/", path.trim_end_matches('/'));
        let bases = self.bases(origin).filter(|(.., base)| !has_own_site || base.is_on(origin));
        let roots = bases.filter_map(|(site, language, base)| {
            let type_num = match path.strip_prefix(&base.path)?.trim_end_matches('/') {
                "" => None,
                suffix => Some(site.page_types.type_at_root(suffix, site.root_page)?),
            };
            Some((!base.host.is_empty(), (site, language, type_num)))
        });
        roots.min_by_key(|(has_host, _)| *has_host).map(|(_, root)| root)
    }
}

impl Site {
    pub(super) fn reads_clock(&self) -> bool {
        let all = self.languages.iter().map(|language| &language.bases).chain([&self.bases]);
        all.flat_map(|bases| &bases.variants).any(|(condition, _)| condition.needs.clock)
    }

    /// `None` if the site lacks the language or has disabled it.
    pub fn language(&self, id: i64) -> Option<&SiteLanguage> {
        self.languages.iter().find(|language| language.language.id == id && language.is_enabled)
    }

    /// What a slug is appended to in a language. It ends with a slash.
    pub fn base(&self, language: i64, origin: &Origin) -> Option<String> {
        Some(self.base_of(self.language(language)?, origin).print(origin))
    }

    pub fn root_base(&self, origin: &Origin) -> String {
        let Bases { typo3, frontend } = self.bases.at(origin);
        frontend
            .as_ref()
            .map_or_else(|| typo3.print(origin), |frontend| typo3.moved(typo3, frontend).print(origin))
    }

    /// Where TYPO3 serves files, without a slash at the end. Empty if the base has no host.
    pub fn typo3_host(&self, origin: &Origin) -> String {
        let base = &self.bases.at(origin).typo3;
        let url = base.print(origin);
        url.strip_suffix(&base.path).unwrap_or(&url).to_owned()
    }

    fn base_of(&self, language: &SiteLanguage, origin: &Origin) -> Base {
        let site = self.bases.at(origin);
        let base = self.typo3_base_of(language, origin);
        let of_site = site.frontend.as_ref().filter(|_| base.host == site.typo3.host);
        match language.bases.at(origin).frontend.as_ref().or(of_site) {
            Some(frontend) => base.moved(&site.typo3, frontend),
            None => base,
        }
    }

    fn typo3_base_of(&self, language: &SiteLanguage, origin: &Origin) -> Base {
        language.bases.at(origin).typo3.below(&self.bases.at(origin).typo3)
    }
}

impl Language {
    /// `None` if the site lacks the language or has disabled it. Without a site, any language
    /// exists and falls back to the default.
    pub fn of_site(site: Option<&Site>, id: i64) -> Option<Self> {
        match site {
            Some(site) => site.language(id).map(|language| language.language.clone()),
            None => Some(Self { id, fallbacks: [0].into() }),
        }
    }
}
