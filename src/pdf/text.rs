//! Marks up the text of a page so that the PDF library shows all of it, and in the right order.

use std::sync::LazyLock;

use regex::{Captures, Regex};
use unicode_segmentation::UnicodeSegmentation;

use super::fonts::{Font, Fonts};

/// The library's time grows with the square of a word's length. Chinese has no spaces at all.
const MAX_WORD_CHARS: usize = 300;
/// What surely fits a line.
const MAX_PHRASE_CHARS: usize = 40;
const RIGHT_TO_LEFT: &str = r"[\p{Arabic}\p{Hebrew}\p{Syriac}\p{Thaana}\p{Nko}]";

#[expect(clippy::unwrap_used, reason = "the patterns are constant")]
fn pattern(source: &str) -> Regex {
    Regex::new(source).unwrap()
}

static MARKUP_OR_TEXT: LazyLock<Regex> = LazyLock::new(|| {
    let whole = ["style", "script", "title", "svg", "math", "textarea", "select"]
        .map(|name| format!(r"<{name}\b.*?</{name}>"));
    pattern(&format!(
        r#"(?is)<!--.*?-->|{}|<[a-z/!](?:"[^"]*"|'[^']*'|[^>"'])*>|(?<text>[^<]+)"#,
        whole.join("|")
    ))
});
static REFERENCE: LazyLock<Regex> =
    LazyLock::new(|| pattern("&#(?:[xX](?<hex>[0-9a-fA-F]{3,6})|(?<decimal>[0-9]{4,7}));"));
/// From one right-to-left letter to the last that no other letter parts from it, with a number after it.
static PHRASE: LazyLock<Regex> = LazyLock::new(|| {
    pattern(&format!(r"{RIGHT_TO_LEFT}(?:(?:[^\p{{L}}&\n]|&#?\w+;)*{RIGHT_TO_LEFT})*\p{{M}}*(?: +[0-9]+\b)?"))
});

pub fn prepare(html: &str, fonts: &mut Fonts) -> String {
    let replace = |found: &Captures<'_>| match found.name("text") {
        // The library's sanitiser drops this word wherever it stands, but between tags it is only text.
        Some(text) => mark_up(&decode(text.as_str()), fonts).replace("javascript:", "javascript&#58;"),
        None => found[0].to_owned(),
    };
    MARKUP_OR_TEXT.replace_all(html, replace).into_owned()
}

/// Numeric references, apart from ASCII, which could be markup.
fn decode(text: &str) -> String {
    let character = |found: &Captures<'_>| {
        let hex = found.name("hex").and_then(|digits| u32::from_str_radix(digits.as_str(), 16).ok());
        let number = hex.or_else(|| found.name("decimal")?.as_str().parse().ok());
        number
            .filter(|number| *number > 0xFF)
            .and_then(char::from_u32)
            .map_or_else(|| found[0].to_owned(), String::from)
    };
    REFERENCE.replace_all(text, character).into_owned()
}

/// The library reorders a whole paragraph before it breaks the lines, and loses text in doing so.
/// In a box of its own, a phrase is reordered alone.
fn mark_up(text: &str, fonts: &mut Fonts) -> String {
    let (mut html, mut done) = (String::new(), 0);
    for phrase in PHRASE.find_iter(text) {
        html += &with_fonts(&text[done..phrase.start()], fonts);
        let boxed = lines(phrase.as_str()).into_iter().map(|line| boxed(&line, fonts));
        html += &boxed.collect::<Vec<_>>().join("<br>");
        done = phrase.end();
    }
    html + &with_fonts(&text[done..], fonts)
}

fn lines(phrase: &str) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in phrase.split(' ').filter(|word| !word.is_empty()) {
        match lines.last_mut().filter(|line| line.chars().count() + word.chars().count() < MAX_PHRASE_CHARS) {
            Some(line) => line.extend([" ", word]),
            None if word.contains('&') => lines.push(word.into()),
            None => lines
                .extend(word.graphemes(true).collect::<Vec<_>>().chunks(MAX_PHRASE_CHARS).map(<[_]>::concat)),
        }
    }
    lines
}

fn boxed(line: &str, fonts: &mut Fonts) -> String {
    let first = fonts.choose(line.graphemes(true).next().unwrap_or_default());
    let shown = |cluster| if fonts.choose(cluster) == Font::Missing { "□" } else { cluster };
    let text: String = line.graphemes(true).map(shown).collect();
    let family =
        if let Font::Family(name) = first { format!(";font-family:'{name}'") } else { String::new() };
    format!("<span style=\"display:inline-block{family}\">{text}</span>")
}

fn with_fonts(text: &str, fonts: &mut Fonts) -> String {
    let (mut html, mut current, mut word_chars, mut is_in_reference) = (String::new(), Font::Usual, 0, false);
    for cluster in text.graphemes(true) {
        let (font, shown) = match fonts.choose(cluster) {
            Font::Missing => (Font::Usual, "□"),
            font => (font, cluster),
        };
        word_chars = if cluster.starts_with([' ', '\n', '\t']) { 0 } else { word_chars + 1 };
        if word_chars > MAX_WORD_CHARS && !is_in_reference {
            switch(&mut html, &mut current, Font::Usual);
            html += "<br>";
            word_chars = 1;
        }
        is_in_reference = cluster == "&"
            || (is_in_reference && cluster.chars().all(|c| c == '#' || c.is_ascii_alphanumeric()));
        switch(&mut html, &mut current, font);
        html += shown;
    }
    switch(&mut html, &mut current, Font::Usual);
    html
}

fn switch(html: &mut String, current: &mut Font, next: Font) {
    if *current != next {
        if let Font::Family(_) = current {
            *html += "</span>";
        }
        if let Font::Family(name) = &next {
            *html += &format!("<span style=\"font-family:'{name}'\">");
        }
        *current = next;
    }
}
