//! The sites, their languages, and which one a request is for.

use std::{collections::BTreeSet, sync::Arc};

use percent_encoding::percent_decode_str;

use super::{
    base::{Base, BaseVariants},
    language::Language,
    origin::Origin,
    page_type_enhancer::PageTypeEnhancer,
};
use crate::typo3::data::{Languages, Uid};

#[derive(Debug, Default)]
pub struct Sites {
    pub(super) sites: Vec<Arc<Site>>,
    /// What could not be used, such as a placeholder without a value.
    pub warnings: Vec<String>,
    /// Changes whenever the configuration does.
    pub fingerprint: u64,
}

#[derive(Debug)]
pub struct Site {
    pub identifier: String,
    pub root_page: Uid,
    pub languages: Vec<SiteLanguage>,
    pub(in crate::typo3) page_type_enhancer: Option<PageTypeEnhancer>,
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

    fn bases(&self, origin: &Origin) -> impl Iterator<Item = (&Arc<Site>, i64, Base)> {
        self.sites.iter().flat_map(move |site| {
            let enabled = site.languages.iter().filter(|language| language.is_enabled);
            enabled.map(move |language| (site, language.language.id, site.base_of(language, origin)))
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
                let bare = site
                    .page_type_enhancer
                    .as_ref()
                    .and_then(|page_type_enhancer| page_type_enhancer.strip(slug));
                routes.extend([slug].into_iter().chain(bare).map(|slug| (site, language, slug.to_owned())));
            }
        }
        routes
    }
}

impl Site {
    /// `None` if the site lacks the language or has disabled it.
    pub fn language(&self, id: i64) -> Option<&SiteLanguage> {
        self.languages.iter().find(|language| language.language.id == id && language.is_enabled)
    }

    /// What a slug is appended to in a language. It ends with a slash.
    pub fn base(&self, language: i64, origin: &Origin) -> Option<String> {
        Some(self.base_of(self.language(language)?, origin).print(origin))
    }

    pub fn root_base(&self, origin: &Origin) -> String {
        self.bases.at(origin).print(origin)
    }

    fn base_of(&self, language: &SiteLanguage, origin: &Origin) -> Base {
        language.bases.at(origin).below(self.bases.at(origin))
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
