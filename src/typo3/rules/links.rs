//! The URL that TYPO3 would print for a page.

use std::{fmt::Write, sync::Arc};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};

use super::{
    page::{Mount, Page},
    tree::{PageTree, ResolvedPage},
    typolink::LinkTarget,
};
use crate::typo3::{
    data::{Lookup, Uid, doktype},
    sites::{Language, Site},
};

/// Everything except what Symfony's router leaves unescaped in a path.
const ESCAPED_IN_PATH: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'/')
    .remove(b'-')
    .remove(b'_')
    .remove(b'.')
    .remove(b'~')
    .remove(b'@')
    .remove(b':')
    .remove(b';')
    .remove(b',')
    .remove(b'=')
    .remove(b'+')
    .remove(b'!')
    .remove(b'*');
const MAX_LINK_HOPS: usize = 5;

/// A URL that still lacks its page type.
#[derive(Clone, Debug)]
pub enum PageLink {
    Fixed(String),
    /// `index.php?id=…`, where there are no slugs or no site.
    Query {
        id: String,
        language: i64,
        mounts: String,
    },
    Slug {
        site: Arc<Site>,
        uid: Uid,
        base: Arc<str>,
        slug: String,
    },
}

impl PageLink {
    pub fn print(&self, type_num: Option<i64>) -> String {
        let type_num = type_num.filter(|number| *number != 0);
        match self {
            Self::Fixed(url) => url.clone(),
            Self::Query { id, language, mounts } => {
                let mut url = String::new();
                write_query_link(&mut url, id, type_num, *language);
                url + if mounts.is_empty() { "" } else { "&MP=" } + mounts
            }
            Self::Slug { site, uid, base, slug } => {
                let decorated = site
                    .page_type_enhancer
                    .as_ref()
                    .and_then(|page_type_enhancer| page_type_enhancer.decorate(slug, *uid, type_num));
                let path: Vec<u8> =
                    percent_decode_str(decorated.as_deref().unwrap_or(slug).trim_start_matches('/'))
                        .collect();
                let query = type_num.filter(|_| decorated.is_none()).map(|number| format!("?type={number}"));
                format!("{base}{}{}", percent_encode(&path, ESCAPED_IN_PATH), query.unwrap_or_default())
            }
        }
    }

    /// Like `print`, with `prefix` before a URL that has no host.
    pub fn print_below(&self, prefix: &str, type_num: Option<i64>) -> String {
        let url = self.print(type_num);
        if url.starts_with("//") || url.split(['/', '?']).next().is_some_and(|head| head.contains(':')) {
            url
        } else if url.starts_with('/') {
            format!("{}{url}", prefix.trim_end_matches('/'))
        } else {
            format!("{prefix}{url}")
        }
    }

    /// Appends `index.php?id=…`, the link of `dre_pt2xml`.
    pub fn write_classic(url: &mut String, uid: Uid, type_num: Option<i64>, language: i64) {
        write_query_link(url, itoa::Buffer::new().format(uid), type_num, language);
    }
}

fn write_query_link(url: &mut String, id: &str, type_num: Option<i64>, language: i64) {
    *url += "index.php?id=";
    *url += id;
    for (name, number) in [("type", type_num), ("L", Some(language).filter(|id| *id != 0))] {
        if let Some(number) = number {
            let _ = write!(url, "&{name}={number}");
        }
    }
}

impl PageTree<'_> {
    /// `None` where TYPO3 can make no link, as when a shortcut's target is not in this language. The
    /// projection must include the schema's URL columns.
    pub fn link(&self, page: &Page, language: &Language) -> Option<PageLink> {
        self.link_within(page, language, MAX_LINK_HOPS)
    }

    fn link_within(&self, page: &Page, language: &Language, hops: usize) -> Option<PageLink> {
        let target = self.follow_shortcuts(page, language).unwrap_or_else(|| page.clone());
        let site = self
            .site_of(Mount::chain(&target.mount).last().map_or(target.uid(), |outermost| outermost.point));
        let language = Language::of_site(site.map(|site| &**site), language.id)?;
        let target = self.overlay(&target.row, &language, target.mount);
        self.check_language(&target, &language).ok()?;
        // A link page in an inaccessible branch must not reveal its destination.
        let is_asked_for = hops == MAX_LINK_HOPS && target.uid() == page.uid();
        if target.content_row().doktype == doktype::LINK
            && (is_asked_for || self.requested_page(target.uid(), language.id).is_ok())
        {
            match LinkTarget::of(target.content_row(), self.projection(), self.schema) {
                LinkTarget::Url(url) => return Some(PageLink::Fixed(url)),
                LinkTarget::Relative(path) => {
                    let base = site.map(|site| site.root_base(self.origin)).unwrap_or_default();
                    return Some(PageLink::Fixed(base + &path));
                }
                LinkTarget::Page { uid, query, fragment } => {
                    let page = self.overlay(self.visible_row(uid)?, &language, None);
                    let mut url = self.link_within(&page, &language, hops.checked_sub(1)?)?.print(None);
                    for (sign, part) in [(if url.contains('?') { '&' } else { '?' }, query), ('#', fragment)]
                    {
                        if !part.is_empty() {
                            url.push(sign);
                            url += &part;
                        }
                    }
                    return Some(PageLink::Fixed(url));
                }
                // The page's own URL makes TYPO3 redirect to it.
                LinkTarget::Opaque => {}
                LinkTarget::Nowhere => return None,
            }
        }
        Some(match site.filter(|_| self.schema.has_slugs()) {
            Some(site) => PageLink::Slug {
                site: site.clone(),
                uid: target.uid(),
                base: self.base(site, language.id)?,
                slug: self.slug(&target, &language),
            },
            None => {
                let mut mounts: Vec<_> = Mount::chain(&target.mount)
                    .map(|mount| format!("{}-{}", mount.source, mount.point))
                    .collect();
                mounts.reverse();
                let alias: String =
                    form_urlencoded::byte_serialize(target.text(self.projection(), "alias").as_bytes())
                        .collect();
                let id = if alias.is_empty() || self.schema.version >= 9 {
                    target.uid().to_string()
                } else {
                    alias
                };
                PageLink::Query { id, language: language.id, mounts: mounts.join(",") }
            }
        })
    }

    /// The page's slug, with each mounted page's part replaced by its mount point's.
    fn slug(&self, page: &Page, language: &Language) -> String {
        let slug_of = |uid| match self.visible_row(uid) {
            Some(row) => self
                .overlay(row, language, None)
                .text(self.projection(), "slug")
                .trim_end_matches('/')
                .to_owned(),
            None => String::new(),
        };
        Mount::chain(&page.mount).fold(page.text(self.projection(), "slug").into_owned(), |slug, mount| {
            match slug.strip_prefix(&slug_of(mount.source)).unwrap_or(&slug) {
                "/" => slug_of(mount.point),
                rest => format!("{}/{}", slug_of(mount.point), rest.trim_start_matches('/')),
            }
        })
    }

    /// The visible page that has this slug in the language, in the given site or in any.
    pub fn by_slug(&self, slug: &str, language: i64, site: Option<&str>) -> Option<ResolvedPage> {
        let slug = format!("/{}", slug.trim_matches('/'));
        let candidates = self.look_up(&Lookup::Slug(slug.clone())).iter();
        let visible: Vec<_> = candidates.filter_map(|uid| self.served_page(*uid, language)).collect();
        visible.into_iter().find(|found| {
            found.page.text(self.projection(), "slug").trim_matches('/') == slug.trim_matches('/')
                && site.is_none_or(|wanted| found.site.as_ref().is_some_and(|site| site.identifier == wanted))
        })
    }

    /// The visible page at a URL, absolute or from the root, with a slug or as `index.php?id=…`.
    pub fn by_url(&self, url: &str) -> Option<ResolvedPage> {
        let url = url.split('#').next().unwrap_or(url);
        let (address, query) = url.split_once('?').unwrap_or((url, ""));
        let parameter = |name| {
            form_urlencoded::parse(query.as_bytes()).find(|(key, _)| key == name).map(|(_, value)| value)
        };
        if let Some(id) = parameter("id") {
            let language = parameter("L").map_or(Some(0), |language| language.parse().ok())?;
            return self.served_page(id.parse().ok().or_else(|| self.aliased(&id))?, language);
        }
        let routes = self.sites.routes(address, self.origin);
        if routes.is_empty() && self.sites.all().is_empty() && address.starts_with('/') {
            return self.by_slug(&percent_decode_str(address).decode_utf8_lossy(), 0, None);
        }
        let found: Vec<_> = routes
            .iter()
            .map(|(site, language, slug)| self.by_slug(slug, *language, Some(&site.identifier)))
            .collect();
        found.into_iter().flatten().next()
    }
}
