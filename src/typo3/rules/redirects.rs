//! The answer of `sys_redirect` to a URL, by the rules of EXT:redirects.

use indexmap::IndexMap;
use percent_encoding::percent_decode_str;
use url::{Position, Url};

use super::{links::PageLink, pattern::groups, tree::PageTree, typolink::LinkTarget};
use crate::typo3::data::{Record, RecordQuery, Uid};

const COLUMNS: &[&str] = &[
    "disabled",
    "source_host",
    "source_path",
    "is_regexp",
    "respect_query_parameters",
    "keep_query_parameters",
    "force_https",
    "target",
    "target_statuscode",
];
static BY_PATH: RecordQuery = RecordQuery::new("sys_redirect", "source_path", COLUMNS);
static BY_KIND: RecordQuery = RecordQuery::new("sys_redirect", "is_regexp", COLUMNS);

const DEFAULT_STATUS: i64 = 307;

#[derive(Clone, Debug)]
pub struct Redirect {
    pub status: i64,
    pub location: String,
}

/// A record that matches a URL, with the groups of its regular expression.
struct Match<'a> {
    record: &'a Record,
    groups: Vec<String>,
}

impl Match<'_> {
    /// A pattern that ignores the query takes its groups from the path alone, if it matches that.
    fn of_path(self, path: &str) -> Self {
        Self { groups: groups(&self.record.text("source_path"), path).unwrap_or(self.groups), ..self }
    }
}

impl<'a> PageTree<'a> {
    /// `url` is absolute, or from the root of the request's host. `None` if no record matches, or if its
    /// target has no URL. The projection must include the schema's URL columns, in all languages.
    pub fn redirect(&self, url: &str) -> Option<Redirect> {
        let url = Url::parse(&self.origin.url()).ok()?.join(url).ok()?;
        let found = self.matching_redirect(&url)?;
        let mut location = self.target_url(&found, &url)?;
        if found.record.int("force_https") != 0 && location.scheme() == "http" {
            location.set_scheme("https").ok()?;
        }
        if found.record.int("keep_query_parameters") != 0 && url.query().is_some() {
            let parameters: IndexMap<_, _> =
                [&url, &location].into_iter().flat_map(parameters_by_name).collect();
            location.set_query(Some(&parameters.into_values().flatten().collect::<Vec<_>>().join("&")));
        }
        let status = Some(found.record.int("target_statuscode")).filter(|status| *status != 0);
        // TYPO3 does not redirect a URL to itself.
        (location[..Position::AfterQuery] != url[..Position::AfterQuery])
            .then(|| Redirect { status: status.unwrap_or(DEFAULT_STATUS), location: location.into() })
    }

    fn matching_redirect(&self, url: &Url) -> Option<Match<'a>> {
        let path = percent_decode_str(url.path()).decode_utf8_lossy();
        let bare = path.trim_end_matches('/');
        let query = url.query().filter(|query| !query.is_empty());
        let with_path = |paths: &[String], respects_query: bool| {
            let records = paths.iter().flat_map(|path| self.records(&BY_PATH, path.as_str()));
            let is_plain = |record: &&Record| {
                record.int("is_regexp") == 0
                    && (record.int("respect_query_parameters") != 0) == respects_query
            };
            records.filter(is_plain).collect::<Vec<_>>()
        };
        let mut plain = query.map_or_else(Vec::new, |query| {
            with_path(&[format!("{bare}?{query}"), format!("{bare}/?{query}")], true)
        });
        let mut any_query = with_path(&[bare.to_owned(), format!("{bare}/")], false);
        any_query.sort_by_key(|record| record.int("uid"));
        plain.extend(any_query);
        let (with_query, without): (Vec<_>, Vec<_>) =
            self.records(&BY_KIND, 1).partition(|record| record.int("respect_query_parameters") != 0);
        let whole = query.map_or_else(|| path.to_string(), |query| format!("{path}?{query}"));

        [&url[Position::BeforeHost..Position::AfterPort], "*"].into_iter().find_map(|host| {
            let applies = |record: &&&'a Record| {
                let own = record.text("source_host");
                record.int("disabled") == 0
                    && (own.eq_ignore_ascii_case(host) || (own.is_empty() && host == "*"))
            };
            let first_match = |records: &[&'a Record], text: &str| {
                // Each pattern counts as many rows, so that the deadline is checked often.
                let mut candidates = records.iter().filter(applies).take_while(|_| self.meter.step(100));
                candidates.find_map(|record| {
                    Some(Match { record, groups: groups(&record.text("source_path"), text)? })
                })
            };
            let exact = plain.iter().find(applies).map(|record| Match { record, groups: Vec::new() });
            exact
                .or_else(|| first_match(&with_query, &whole))
                .or_else(|| first_match(&without, &whole).map(|found| found.of_path(&path)))
                .or_else(|| query.and_then(|_| first_match(&without, &path)))
        })
    }

    fn target_url(&self, found: &Match<'_>, url: &Url) -> Option<Url> {
        // The host is fixed before the groups are filled in, so that a visitor cannot choose it.
        let on_host =
            |path: &str| format!("{}/{}", &url[..Position::BeforePath], path.trim_start_matches('/'));
        let fill = |target: String| {
            let numbered = found.groups.iter().enumerate().rev();
            numbered
                .fold(target, |target, (number, text)| target.replace(&format!("${number}"), &as_path(text)))
        };
        let target = match LinkTarget::parse_typolink(found.record.text("target").trim()) {
            LinkTarget::Url(target) if !target.starts_with('/') || target.starts_with("//") => fill(target),
            LinkTarget::Url(path) | LinkTarget::Relative(path) => fill(on_host(&path)),
            LinkTarget::File(uid) => self.public_file(uid)?.url?,
            LinkTarget::Page { uid, query, fragment } => {
                let sign = if fragment.is_empty() { "" } else { "#" };
                self.page_url(uid, &query, url)? + sign + &fragment
            }
            LinkTarget::Opaque | LinkTarget::Nowhere => return None,
        };
        url.join("/").ok()?.join(&target).ok()
    }

    /// Without a language in `query`, it is that of the requested URL.
    fn page_url(&self, uid: Uid, query: &str, requested: &Url) -> Option<String> {
        let mut language = self
            .sites
            .routes(&requested[..Position::AfterPath], self.origin)
            .first()
            .map_or(0, |(_, language, _)| *language);
        let mut type_num = None;
        let mut others = Vec::new();
        for pair in query.split('&') {
            match pair.split_once('=') {
                Some(("_language" | "L", id)) => language = id.parse().unwrap_or(language),
                Some(("type", number)) => type_num = number.parse().ok(),
                _ => others.push(pair),
            }
        }
        // As in TYPO3, a redirect may lead to a page that needs a login.
        let link = self.ignoring_groups(true, || {
            let target = self.served_page(uid, language)?;
            self.link(&target.page, &target.language)
        })?;
        Some(PageLink::with_query(link.print(type_num), &others.join("&")))
    }
}

/// The pairs of a query string as they are written, by their names.
fn parameters_by_name(url: &Url) -> IndexMap<String, Vec<String>> {
    let mut by_name = IndexMap::<_, Vec<_>>::new();
    for pair in url.query().unwrap_or_default().split('&').filter(|pair| !pair.is_empty()) {
        let name = percent_decode_str(pair.split('=').next().unwrap_or(pair)).decode_utf8_lossy();
        by_name.entry(name.into_owned()).or_default().push(pair.to_owned());
    }
    by_name
}

/// A group of a match, as a part of the target. As in TYPO3, it cannot add a query.
fn as_path(text: &str) -> String {
    text.split('?').next().unwrap_or(text).replace('$', "%24").replace('#', "%23")
}
