//! Where a page of the type "link" leads, in each of the three ways that TYPO3 has stored it.

use crate::typo3::data::{Projection, Row, Schema, Uid};

/// By `urltype`, up to TYPO3 8.
const SCHEMES: [&str; 5] = ["", "http://", "ftp://", "mailto:", "https://"];
/// TYPO3 refuses to link to these.
const SCRIPT_SCHEMES: [&str; 3] = ["javascript", "data", "vbscript"];

#[derive(Debug, PartialEq)]
pub enum LinkTarget {
    /// Complete, or starting with `/`.
    Url(String),
    /// A path below the site's base.
    Relative(String),
    /// `query` and `fragment` come without the leading `?` and `#`.
    Page {
        uid: Uid,
        query: String,
        fragment: String,
    },
    /// The uid in `sys_file`.
    File(Uid),
    /// A folder or a record, which only TYPO3 can turn into a URL.
    Opaque,
    Nowhere,
}

impl LinkTarget {
    pub fn of(row: &Row, projection: &Projection, schema: &Schema) -> Self {
        let text = projection.value(row, schema.link_column()).text();
        let text = text.trim();
        let scheme =
            usize::try_from(projection.value(row, "urltype").int()).ok().and_then(|index| SCHEMES.get(index));
        match scheme.filter(|scheme| schema.version < 9 && !scheme.is_empty()) {
            Some(scheme) if !text.is_empty() && !text.contains("://") && !text.starts_with(scheme) => {
                Self::Url(format!("{scheme}{text}"))
            }
            _ if schema.version < 14 => Self::parse(text, ""),
            _ => Self::parse_typolink(text),
        }
    }

    /// Destination, target, class, title and parameters; `-` leaves one out.
    pub fn parse_typolink(text: &str) -> Self {
        let parts = split_quoted(text);
        let part = |index: usize| parts.get(index).map(String::as_str).filter(|part| *part != "-");
        Self::parse(part(0).unwrap_or(""), part(4).unwrap_or("").trim_start_matches('&'))
    }

    pub fn parse(text: &str, more_query: &str) -> Self {
        // What an XML writer drops or a browser skips must not hide a scheme from the test below.
        let text = text.replace(|c| matches!(c, '\0'..='\u{1f}' | '\u{fffe}' | '\u{ffff}'), "");
        let text = text.trim();
        let (address, fragment) = text.split_once('#').unwrap_or((text, ""));
        let page = |uid: Uid, query: Vec<&str>| {
            let query: Vec<_> =
                query.into_iter().chain([more_query]).filter(|pair| !pair.is_empty()).collect();
            let is_content = !fragment.is_empty() && fragment.bytes().all(|byte| byte.is_ascii_digit());
            Self::Page {
                uid,
                query: query.join("&"),
                fragment: format!("{}{fragment}", if is_content { "c" } else { "" }),
            }
        };
        if let Ok(uid) = address.parse() {
            return page(uid, Vec::new());
        }
        if let Some((kind, query)) = address.strip_prefix("t3://").and_then(|rest| rest.split_once('?')) {
            let parameter = |name: &str| {
                form_urlencoded::parse(query.as_bytes())
                    .find(|(key, _)| key == name)
                    .map(|(_, value)| value.into_owned())
            };
            return match (kind, parameter("uid").and_then(|uid| uid.parse().ok())) {
                ("page", Some(uid)) => {
                    page(uid, query.split('&').filter(|pair| !pair.starts_with("uid=")).collect())
                }
                ("file", Some(uid)) => Self::File(uid),
                ("url" | "email", _) => match parameter(kind).filter(|inner| !inner.starts_with("t3://")) {
                    Some(inner) => Self::parse(&inner, ""),
                    None => Self::Nowhere,
                },
                _ => Self::Opaque,
            };
        }
        let head = text.split(['/', '?', '#']).next().unwrap_or("");
        // A number after the colon is a port.
        let scheme = head.split_once(':').filter(|(name, _)| !name.contains('.'));
        let scheme = scheme.map(|(name, _)| name.replace(' ', "").to_ascii_lowercase());
        match scheme {
            _ if text.is_empty() => Self::Nowhere,
            // With `ampercentNotEncoded`, a parser would read `&#58;` as a colon.
            None if text[head.len()..].starts_with('#') && head.ends_with('&') => Self::Nowhere,
            Some(scheme) if SCRIPT_SCHEMES.contains(&scheme.as_str()) => Self::Nowhere,
            Some(scheme) if scheme == "t3" || scheme == "file" => Self::Opaque,
            Some(_) => Self::Url(text.into()),
            None if head.is_empty() => Self::Url(text.into()),
            None if head.contains('@') => Self::Url(format!("mailto:{text}")),
            None if head.contains('.')
                && ![".php", ".html", ".htm"].iter().any(|file| head.ends_with(file)) =>
            {
                Self::Url(format!("http://{text}"))
            }
            None => Self::Relative(text.into()),
        }
    }
}

/// Splits at spaces outside double quotes.
fn split_quoted(text: &str) -> Vec<String> {
    let mut parts = Vec::new();
    let mut part = String::new();
    let mut quoted = false;
    let mut chars = text.chars();
    while let Some(next) = chars.next() {
        match next {
            '\\' => part.extend(chars.next()),
            '"' => quoted = !quoted,
            ' ' if !quoted => parts.push(std::mem::take(&mut part)),
            _ => part.push(next),
        }
    }
    parts.push(part);
    parts
}

#[cfg(test)]
mod tests {
    use super::LinkTarget::{self, *};

    #[test]
    fn destinations_are_told_apart() {
        for (text, destination) in [
            ("https://a.example/b?c=d", Url("https://a.example/b?c=d".into())),
            ("a.example:8080/b", Url("http://a.example:8080/b".into())),
            ("desk@a.example", Url("mailto:desk@a.example".into())),
            ("tel:+3112345", Url("tel:+3112345".into())),
            ("/files/a.pdf", Url("/files/a.pdf".into())),
            ("files/a.pdf", Relative("files/a.pdf".into())),
            ("t3://page?uid=5&a=b#12", Page { uid: 5, query: "a=b".into(), fragment: "c12".into() }),
            ("t3://url?url=https%3A%2F%2Fa.example", Url("https://a.example".into())),
            ("t3://file?uid=3", File(3)),
            ("t3://record?identifier=news&uid=3", Opaque),
            ("Java\tScript:alert(1)", Nowhere),
            ("java\u{fffe}script:alert(1)", Nowhere),
            ("\u{ffff} data:text/html,x", Nowhere),
            ("t3://url?url=java%EF%BF%BEscript:alert(1)", Nowhere),
            ("javascript&#58;alert(1)", Nowhere),
            ("&#106;avascript:alert(1)", Nowhere),
            ("", Nowhere),
        ] {
            assert_eq!(LinkTarget::parse(text, ""), destination, "{text}");
        }
    }
}
