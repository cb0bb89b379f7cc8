//! A request for a menu.

use std::sync::Arc;

use crate::{
    error::{Error, Limit, Result},
    gateway::profiles::ProfileSelector,
    output::Format,
    text::excerpt,
    typo3::{Audience, MountPath, Origin, Sites, Uid},
};

const MAX_ALIAS_BYTES: usize = 255;
const MAX_QUERY_BYTES: usize = 4096;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum PageId {
    Uid(Uid),
    Alias(String),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct MenuRequest {
    pub selector: ProfileSelector,
    pub page: Option<PageId>,
    pub language: Option<i64>,
    pub mounts: MountPath,
    pub origin: Origin,
    pub audience: Audience,
    pub format: Format,
    /// The path and the query string as the client sent them, for conditions and for the links of a sitemap index.
    pub url: Arc<str>,
}

impl MenuRequest {
    /// An anonymous request for XML. `url` is a path with its query string. Without a `name`, the parameter
    /// `type` picks the profile.
    pub fn parse(name: Option<&str>, url: &str, origin: Origin) -> Result<Self> {
        let query = checked_query(url.split_once('?').map_or("", |(_, query)| query))?;
        let mut page = None;
        let mut language = None;
        let mut type_num = None;
        let mut mounts = MountPath::default();
        // As in PHP, the last parameter with a name wins.
        for (key, value) in form_urlencoded::parse(query.as_bytes()) {
            match &*key {
                "id" => page = PageId::parse(&value)?,
                "L" => language = number("L", &value)?,
                "MP" => mounts = MountPath::parse(&value),
                "type" if name.is_none() => type_num = number("type", &value)?,
                _ => {}
            }
        }
        let selector = name.map_or(ProfileSelector::Type(type_num.unwrap_or(0)), |name| {
            ProfileSelector::Name(name.to_owned())
        });
        Ok(Self {
            selector,
            page,
            language,
            mounts,
            origin,
            audience: Audience::default(),
            format: Format::Xml,
            url: url.into(),
        })
    }

    /// A request at the URL of a site or a language, such as `/de/sitemap.xml` or `/de/?type=555`. `None`
    /// if the path is not such a URL, with or without a proxy's `prefix`.
    pub fn at_site_url(sites: &Sites, prefix: &str, url: &str, origin: Origin) -> Result<Option<Self>> {
        let path = url.split('?').next().unwrap_or(url);
        let found =
            sites.root_at(&format!("{prefix}{path}"), &origin).or_else(|| sites.root_at(path, &origin));
        let Some((site, language, type_num)) = found else { return Ok(None) };
        let request = Self::parse(None, url, origin)?;
        let request = Self {
            selector: type_num.map_or(request.selector, ProfileSelector::Type),
            page: request.page.or(Some(PageId::Uid(site.root_page))),
            language: request.language.or(Some(language)),
            ..request
        };
        Ok(Some(request).filter(|request| request.selector != ProfileSelector::Type(0)))
    }

    pub fn for_audience(self, audience: Audience) -> Self {
        Self { audience, ..self }
    }

    /// The same request for a profile by its name, at the route of another format.
    pub fn in_format(self, format: Format) -> Self {
        let url = match (format, self.url.strip_prefix("/xml/")) {
            (Format::Json, Some(rest)) => format!("/json/{rest}").into(),
            _ => self.url.clone(),
        };
        Self { format, url, ..self }
    }

    /// The request that a client would send for these values. `query` contains additional parameters.
    pub fn for_profile(
        name: &str,
        page: Option<&str>,
        language: Option<i64>,
        query: &str,
        origin: Origin,
    ) -> Result<Self> {
        let mut all = form_urlencoded::Serializer::new(query.trim_start_matches('?').to_owned());
        all.extend_pairs(page.map(|page| ("id", page)));
        all.extend_pairs(language.map(|language| ("L", language.to_string())));
        Self::parse(Some(name), format!("/xml/{name}?{}", all.finish()).trim_end_matches('?'), origin)
    }

    pub fn parameters(&self) -> form_urlencoded::Parse<'_> {
        form_urlencoded::parse(self.url.split_once('?').map_or("", |(_, query)| query).as_bytes())
    }

    /// Which part of a split sitemap is wanted, counted from 1.
    pub fn part(&self) -> Result<Option<usize>> {
        let Some((_, part)) = self.parameters().filter(|(key, _)| key == "page").last() else {
            return Ok(None);
        };
        Ok(number("page", &part)?.map(|part| part as usize))
    }
}

impl PageId {
    fn parse(text: &str) -> Result<Option<Self>> {
        let is_alias = text.len() <= MAX_ALIAS_BYTES
            && text.chars().all(|c| c.is_ascii_alphanumeric() || "-_".contains(c))
            && text.chars().any(|c| c.is_ascii_alphabetic());
        if is_alias {
            return Ok(Some(Self::Alias(text.to_owned())));
        }
        // TYPO3 treats 0 as no id.
        Ok(number("id", text)?.filter(|uid| *uid != 0).map(Self::Uid))
    }
}

pub fn checked_query(query: &str) -> Result<&str> {
    if query.len() > MAX_QUERY_BYTES {
        return Err(Error::limit(Limit::QueryString, "the query string has more bytes", MAX_QUERY_BYTES));
    }
    Ok(query)
}

/// `None` for an empty value.
fn number(name: &str, text: &str) -> Result<Option<i64>> {
    match text.parse::<u32>() {
        Ok(number) if !text.starts_with('+') => Ok(Some(number.into())),
        _ if text.is_empty() => Ok(None),
        _ => Err(not_a_number(name, text)),
    }
}

pub fn not_a_number(name: &str, text: &str) -> Error {
    Error::bad_request(format!(
        "`{name}` must be a whole number from 0 to {}, not `{}`",
        u32::MAX,
        excerpt(text)
    ))
}
