//! `config.additionalHeaders`, in the old form with `|` and in the numbered one.

use http::{HeaderName, HeaderValue};

use super::{
    model::{Header, Profile},
    reader::PropertyReader,
};
use crate::{
    text::{Diagnostic, Position, excerpt},
    typoscript::{self, Node},
};

/// These describe the bytes on the wire, so only the gateway sets them.
const RESERVED: [&str; 9] = [
    "content-length",
    "content-encoding",
    "content-range",
    "transfer-encoding",
    "connection",
    "keep-alive",
    "upgrade",
    "trailer",
    "etag",
];
const MAX_HEADERS: usize = 50;

impl PropertyReader<'_> {
    pub fn headers(&mut self, node: &Node, profile: &mut Profile) {
        for line in node.value().unwrap_or_default().split('|') {
            self.header(line, node.value_position, true, profile);
        }
        for (_, entry) in node.numbered() {
            self.check_properties(entry.children(), &["header", "replace", "httpResponseCode"]);
            let Some((line, position)) = self.text(entry, "header") else { continue };
            let replaces = self.text(entry, "replace").is_none_or(|(replace, _)| replace != "0");
            self.header(&line, position, replaces, profile);
            if let Some(code) = self.number(entry, "httpResponseCode", 599).filter(|code| *code != 0) {
                self.status(code, position, profile);
            }
        }
    }

    fn status(&mut self, code: i64, position: Position, profile: &mut Profile) {
        if (200..=599).contains(&code) && ![204, 205, 206, 304].contains(&code) {
            profile.status = Some(code as u16);
        } else {
            self.diagnostics.push(Diagnostic::error(
                position,
                format!("a response with the status {code} cannot carry a document"),
            ));
        }
    }

    fn header(&mut self, line: &str, position: Position, replaces: bool, profile: &mut Profile) {
        let line = line.trim();
        if line.is_empty() {
            return;
        }
        if line.starts_with("HTTP/") {
            let code = line.split_whitespace().nth(1).map_or(0, typoscript::integer);
            return self.status(code, position, profile);
        }
        let parts = line.split_once(':').map(|(name, value)| (name.trim(), value.trim()));
        let is_valid = |(name, value): &(&str, &str)| {
            HeaderName::try_from(*name).is_ok() && HeaderValue::try_from(*value).is_ok()
        };
        let Some((name, value)) = parts.filter(is_valid) else {
            let error = Diagnostic::error(position, format!("`{}` is not an HTTP header", excerpt(line)));
            return self.diagnostics.push(error.hint("write `Name: value` on one line"));
        };
        if RESERVED.iter().any(|reserved| reserved.eq_ignore_ascii_case(name)) {
            return self
                .diagnostics
                .push(Diagnostic::ignored(position, format!("`{name}` is ignored: the gateway sets it")));
        }
        let named = charset_of(value).filter(|_| name.eq_ignore_ascii_case("content-type"));
        if let Some(named) = named.filter(|named| !named.eq_ignore_ascii_case(&profile.charset.label)) {
            let message = format!(
                "the charset `{}` is replaced: the document is in {}",
                excerpt(named),
                profile.charset.label
            );
            self.diagnostics
                .push(Diagnostic::warning(position, message).hint("name the encoding in `extraHeaders`"));
        }
        profile.headers.retain(|old| !(replaces && old.name.eq_ignore_ascii_case(name)));
        if profile.headers.len() == MAX_HEADERS {
            return self.diagnostics.push(Diagnostic::error(
                position,
                format!("there are more headers than the limit of {MAX_HEADERS}"),
            ));
        }
        profile.headers.push(Header { name: name.into(), value: value.into() });
    }
}

impl Profile {
    /// The type that the profile names, or `text/xml`, always with the document's own charset.
    pub fn content_type(&self) -> String {
        let named = self.headers.iter().rfind(|header| header.name.eq_ignore_ascii_case("content-type"));
        let parts = named.map_or("text/xml", |header| &header.value).split(';').map(str::trim);
        let parts: Vec<_> = parts.filter(|part| !part.is_empty() && charset_of(part).is_none()).collect();
        format!("{}; charset={}", parts.join("; "), self.charset.label)
    }
}

fn charset_of(content_type: &str) -> Option<&str> {
    let mut parameters = content_type.split(';').filter_map(|part| part.split_once('='));
    parameters
        .find(|(name, _)| name.trim().eq_ignore_ascii_case("charset"))
        .map(|(_, value)| value.trim().trim_matches('"'))
}
