//! The URL that TYPO3 would print for a page.

use std::{borrow::Cow, fmt::Write, sync::Arc};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};

use super::{
    page::{Mount, Page},
    tree::PageTree,
    typolink::LinkTarget,
};
use crate::typo3::{
    data::{Uid, doktype},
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
        let mut url = String::new();
        self.write(&mut url, type_num);
        url
    }

    fn write(&self, url: &mut String, type_num: Option<i64>) {
        let type_num = type_num.filter(|number| *number != 0);
        match self {
            Self::Fixed(fixed) => *url += fixed,
            Self::Query { id, language, mounts } => {
                write_query_link(url, id, type_num, *language);
                url.extend([if mounts.is_empty() { "" } else { "&MP=" }, mounts]);
            }
            Self::Slug { site, uid, base, slug } => {
                let decorated = site.page_types.decorate(slug, *uid, type_num);
                let path: Cow<[u8]> = percent_decode_str(decorated.path.trim_start_matches('/')).into();
                *url += base;
                url.extend(percent_encode(&path, ESCAPED_IN_PATH));
                if let Some(number) = type_num.filter(|_| !decorated.names_type) {
                    let _ = write!(url, "?type={number}");
                }
            }
        }
    }

    /// Like `print`, with `prefix` before a URL that has no host.
    pub fn print_below(&self, prefix: &str, type_num: Option<i64>) -> String {
        let mut url = String::new();
        self.print_below_into(&mut url, prefix, type_num);
        url
    }

    /// Like `print_below`, but replaces the text of `url`, so that one buffer serves a whole menu.
    pub fn print_below_into(&self, url: &mut String, prefix: &str, type_num: Option<i64>) {
        url.clear();
        self.write(url, type_num);
        let has_host =
            || url.starts_with("//") || url.split(['/', '?']).next().is_some_and(|head| head.contains(':'));
        if !prefix.is_empty() && !has_host() {
            url.insert_str(0, if url.starts_with('/') { prefix.trim_end_matches('/') } else { prefix });
        }
    }

    /// Adds parameters to a URL that has no fragment.
    pub(super) fn with_query(url: String, query: &str) -> String {
        match query {
            "" => url,
            _ => format!("{url}{}{query}", if url.contains('?') { '&' } else { '?' }),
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
        let mut target = self.follow_shortcuts(page, language).map_or(Cow::Borrowed(page), Cow::Owned);
        // A menu can start at an invisible mount point, but no URL leads through it.
        if Mount::chain(&target.mount).any(|mount| self.visible_row(mount.point).is_none()) {
            target.to_mut().mount = None;
        }
        if target.uid() != page.uid() && !target.is_served() {
            return None;
        }
        let site = match Mount::chain(&target.mount).last() {
            Some(outermost) => self.site_of(outermost.point),
            None => self.site_of_row(&target.row),
        };
        let language = Language::of_site(site.map(|site| &**site), language.id)?;
        let target = self.overlay(&target.row, &language, target.mount.clone());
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
                    let url = self.link_within(&page, &language, hops.checked_sub(1)?)?.print(None);
                    let sign = if fragment.is_empty() { "" } else { "#" };
                    return Some(PageLink::Fixed(PageLink::with_query(url, &query) + sign + &fragment));
                }
                // The page's own URL makes TYPO3 redirect to it.
                LinkTarget::File(_) | LinkTarget::Opaque => {}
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
                let alias: String =
                    form_urlencoded::byte_serialize(target.text(self.projection(), "alias").as_bytes())
                        .collect();
                let id = if alias.is_empty() || self.schema.version >= 9 {
                    target.uid().to_string()
                } else {
                    alias
                };
                PageLink::Query { id, language: language.id, mounts: target.mount_path().to_string() }
            }
        })
    }

    /// The page's slug, with each mounted page's part replaced by its mount point's.
    pub(super) fn slug(&self, page: &Page, language: &Language) -> String {
        let slug_of = |uid| self.slug_prefix(uid, language);
        Mount::chain(&page.mount).fold(page.text(self.projection(), "slug").into_owned(), |slug, mount| {
            match slug.strip_prefix(&slug_of(mount.source)).unwrap_or(&slug) {
                "/" => slug_of(mount.point),
                rest => format!("{}/{}", slug_of(mount.point), rest.trim_start_matches('/')),
            }
        })
    }

    /// What a mount point or a mounted page adds to a slug, or takes from it.
    pub(super) fn slug_prefix(&self, uid: Uid, language: &Language) -> String {
        let page = self.visible_row(uid).map(|row| self.overlay(row, language, None));
        page.map(|page| page.text(self.projection(), "slug").trim_end_matches('/').to_owned())
            .unwrap_or_default()
    }
}
