//! The regular expressions of redirects, as PHP reads them.

use std::sync::{Arc, LazyLock};

use fancy_regex::{BytesMode, Regex, RegexBuilder};
use moka::sync::Cache;

use crate::text::excerpt;

const MAX_PATTERN_BYTES: usize = 4 << 20;
const MAX_DFA_BYTES: usize = 64 << 10;
const MAX_BACKTRACKING: usize = 100_000;
const CACHE_KIB: u64 = 128 << 10;
/// About what a compiled pattern takes. Unicode's character classes are large.
const ASCII_PATTERN_KIB: u32 = 32;
const UNICODE_PATTERN_KIB: u32 = 1024;

struct Pattern {
    regex: Regex,
    is_unicode: bool,
}

/// The groups of a match, the whole match first. A pattern that is invalid or takes too long matches nothing.
pub fn groups(pattern: &str, text: &str) -> Option<Vec<String>> {
    // Compiling takes hundreds of times as long as matching.
    static COMPILED: LazyLock<Cache<String, Option<Arc<Pattern>>>> = LazyLock::new(|| {
        let weigh = |_: &String, pattern: &Option<Arc<Pattern>>| match pattern {
            Some(pattern) if pattern.is_unicode => UNICODE_PATTERN_KIB,
            _ => ASCII_PATTERN_KIB,
        };
        Cache::builder().max_capacity(CACHE_KIB).weigher(weigh).build()
    });
    // A site may have more patterns than the cache holds.
    let start = literal_start(pattern).unwrap_or_default();
    text.get(..start.len()).filter(|own| own.eq_ignore_ascii_case(&start))?;
    let compiled = COMPILED.get_with_by_ref(pattern, || {
        let log = |cause| tracing::warn!("the redirect `{}` is skipped: {cause}", excerpt(pattern));
        compile(pattern).map(Arc::new).map_err(log).ok()
    })?;
    let captures = compiled.regex.captures(text.as_bytes()).ok()??;
    let group =
        |index| captures.get(index).and_then(|group| text.as_bytes().get(group.range())).unwrap_or_default();
    Some((0..captures.len()).map(|index| String::from_utf8_lossy(group(index)).into_owned()).collect())
}

/// The expression between the delimiters, and the flags after them.
fn split(pattern: &str) -> Option<(&str, &str)> {
    let mut characters = pattern.trim_start().chars();
    let closing = match characters.next().filter(|c| c.is_ascii_punctuation() && *c != '\\')? {
        '(' => ')',
        '{' => '}',
        '[' => ']',
        '<' => '>',
        same => same,
    };
    characters.as_str().rsplit_once(closing)
}

/// The plain text that every match starts with, in some case. Most patterns have one, such as `/news/`.
fn literal_start(pattern: &str) -> Option<String> {
    let (body, _) =
        split(pattern).filter(|(body, flags)| !body.contains('|') && !flags.contains(['m', 'x']))?;
    let body = body.strip_prefix('^')?.replace("\\/", "/");
    let end = body.find(|c: char| !c.is_ascii_alphanumeric() && !"/-_".contains(c)).unwrap_or(body.len());
    let is_last_optional = body[end..].starts_with(['?', '*', '{']);
    Some(body[..end.saturating_sub(is_last_optional.into())].to_owned())
}

fn compile(pattern: &str) -> Result<Pattern, String> {
    let (body, flags) = split(pattern).ok_or("it lacks delimiters")?;
    let inline: String = flags.chars().filter(|flag| "imsxU".contains(*flag)).collect();
    let source = if inline.is_empty() { body.to_owned() } else { format!("(?{inline}){body}") };
    // PHP would read a letter such as `ä` as two bytes, which the library cannot do inside a class.
    let is_unicode = flags.contains('u') || !body.is_ascii();
    let regex = RegexBuilder::new(&source)
        .bytes_mode(if is_unicode { BytesMode::UnicodeBytes } else { BytesMode::Ascii })
        .backtrack_limit(MAX_BACKTRACKING)
        .delegate_size_limit(MAX_PATTERN_BYTES)
        .delegate_dfa_size_limit(MAX_DFA_BYTES)
        .build();
    Ok(Pattern { regex: regex.map_err(|cause| cause.to_string())?, is_unicode })
}

#[cfg(test)]
mod tests {
    use super::groups;

    #[test]
    fn patterns_match_as_in_php() {
        for (pattern, text, first_group) in [
            (r"#^/a/(\w{1,20})$#", "/a/fern", Some("fern")),
            (r"#^/a/([\w-]{3,10})#", "/a/tree-fern", Some("tree-fern")),
            (r"#^/(\w+)/(\w+)/(\w+)/(\w+)/(\w+)/(\w+)$#", "/a/b/c/d/e/f", Some("a")),
            (r"#^/(.{1,255})$#", "/größe", Some("größe")),
            (r"#^/([^/]+)/$#", "/größe/", Some("größe")),
            (r"#^/(\w+)$#", "/größe", None),
            (r"#^/(\w{1,20})$#u", "/größe", Some("größe")),
            (r"#^/([a-zöß]+)$#", "/größe", Some("größe")),
            (r"/^\/(?!keep)(A\w+)/i", "/able", Some("able")),
            (r"{^/(x)?y}", "/y", Some("")),
            (r"#^/news?/(\d)#", "/new/1", Some("1")),
            (r"#^/a/b{0,1}(c)#", "/a/c", Some("c")),
            (r"#^/a/(x)|/b#", "/b", Some("")),
            (r"#^\/News\/(.)#i", "/nEWS/1", Some("1")),
            (r"#^/news/(.)#", "/NEWS/1", None),
            (r"^/(a)", "/a", None),
            (r"#(#", "(", None),
        ] {
            assert_eq!(
                groups(pattern, text).as_ref().map(|groups| groups[1].as_str()),
                first_group,
                "{pattern}"
            );
        }
    }
}
