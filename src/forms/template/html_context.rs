//! Scans a template's literal text, to know the context of each `{{ }}`.

use super::environment::OutputMode;

/// Elements whose content is not read by people, or that show a `<br>` as text.
const RAW_ELEMENTS: [&str; 5] = ["style", "script", "textarea", "title", "svg"];

#[derive(Default)]
pub struct HtmlContext {
    is_in_tag: bool,
    quote: Option<char>,
    raw_element: Option<&'static str>,
    is_in_url: bool,
}

impl HtmlContext {
    pub fn is_for_programs(&self) -> bool {
        self.is_in_tag || self.raw_element.is_some() || self.is_in_url
    }

    pub fn scan(&mut self, text: &str, mode: OutputMode) {
        let starts =
            |rest: &str, name: &str| rest.get(..name.len()).is_some_and(|it| it.eq_ignore_ascii_case(name));
        for (at, c) in text.char_indices() {
            let rest = &text[at + c.len_utf8()..];
            self.is_in_url =
                (self.is_in_url || starts_url(&text[at..])) && !c.is_whitespace() && !"<>".contains(c);
            match (c, self.quote) {
                _ if mode != OutputMode::Html => {}
                (_, Some(quote)) => self.quote = (c != quote).then_some(quote),
                ('"' | '\'', _) if self.is_in_tag && text[..at].trim_end().ends_with('=') => {
                    self.quote = Some(c)
                }
                ('>', _) => self.is_in_tag = false,
                ('<', _) if rest.starts_with(|c: char| c.is_ascii_alphabetic()) => {
                    self.is_in_tag = true;
                    self.raw_element =
                        self.raw_element.or(RAW_ELEMENTS.into_iter().find(|name| starts(rest, name)));
                }
                ('<', _) if rest.starts_with('/') => {
                    self.raw_element.take_if(|name| starts(&rest[1..], name));
                }
                _ => {}
            }
        }
    }
}

/// A scheme, `www.`, or the first parameter of a query.
fn starts_url(text: &str) -> bool {
    let is_name = |c: char| c.is_ascii_alphanumeric() || "_-[]".contains(c);
    ["://", "www.", "mailto:"].iter().any(|start| text.starts_with(start))
        || text.strip_prefix('?').is_some_and(|rest| rest.trim_start_matches(is_name).starts_with('='))
}
