//! Marks up the text of a page so that the PDF library shows all of it, and in the right order.

use std::sync::LazyLock;

use regex::{Captures, Regex};
use unicode_segmentation::UnicodeSegmentation;

use super::{
    bidi::{self, Piece, pattern},
    fonts::{Font, Fonts},
};

/// The library's time grows with the square of a word's length. Chinese has no spaces at all.
const MAX_WORD_CHARS: usize = 300;
/// The length that always fits a line of the page, and the one that usually fits a table cell.
const MAX_PHRASE_CHARS: usize = 40;
const MAX_CELL_PHRASE_CHARS: usize = 20;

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

pub fn prepare(html: &str, fonts: &mut Fonts) -> String {
    let mut open_tables = 0_usize;
    let replace = |found: &Captures<'_>| {
        let Some(text) = found.name("text") else {
            let is_tag =
                |start: &str| found[0].get(..start.len()).is_some_and(|it| it.eq_ignore_ascii_case(start));
            open_tables =
                (open_tables + usize::from(is_tag("<table"))).saturating_sub(is_tag("</table").into());
            return found[0].to_owned();
        };
        let width = if open_tables > 0 { MAX_CELL_PHRASE_CHARS } else { MAX_PHRASE_CHARS };
        // The library's sanitiser drops this word everywhere, but between tags it is only text.
        mark_up(&decode(text.as_str()), width, fonts).replace("javascript:", "javascript&#58;")
    };
    MARKUP_OR_TEXT.replace_all(html, replace).into_owned()
}

/// Decodes numeric character references, except ASCII, which could be markup.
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

fn mark_up(text: &str, phrase_width: usize, fonts: &mut Fonts) -> String {
    let mut html = String::new();
    let mut done = 0;
    for phrase in bidi::phrases(text) {
        html += &with_fonts(&text[done..phrase.start], fonts);
        done = phrase.end;
        for (index, line) in bidi::lines(&text[phrase], phrase_width).iter().enumerate() {
            html += if index > 0 { "<br>" } else { "" };
            for piece in bidi::pieces(line) {
                html += &match piece {
                    Piece::RightToLeft(words) => boxed(words, fonts),
                    Piece::Other(sign) => with_fonts(sign, fonts),
                };
            }
        }
    }
    html + &with_fonts(&text[done..], fonts)
}

/// The library reorders a whole paragraph before it breaks the lines, which loses text. It does not reorder a
/// paragraph whose right-to-left words are all in inline blocks.
fn boxed(words: &str, fonts: &mut Fonts) -> String {
    let first = fonts.choose(words.graphemes(true).next().unwrap_or_default());
    let shown = |cluster| if fonts.choose(cluster) == Font::Missing { "□" } else { cluster };
    let text: String = words.graphemes(true).map(shown).collect();
    let family =
        if let Font::Family(name) = first { format!(";font-family:'{name}'") } else { String::new() };
    format!("<span style=\"display:inline-block{family}\">{text}</span>")
}

fn with_fonts(text: &str, fonts: &mut Fonts) -> String {
    let mut html = String::new();
    let mut current = Font::Default;
    let mut word_chars = 0;
    let mut is_in_reference = false;
    for cluster in text.graphemes(true) {
        let (font, shown) = match fonts.choose(cluster) {
            Font::Missing => (Font::Default, "□"),
            font => (font, cluster),
        };
        word_chars = if cluster.starts_with([' ', '\n', '\t']) { 0 } else { word_chars + 1 };
        if word_chars > MAX_WORD_CHARS && !is_in_reference {
            switch(&mut html, &mut current, Font::Default);
            html += "<br>";
            word_chars = 1;
        }
        is_in_reference = cluster == "&"
            || (is_in_reference && cluster.chars().all(|c| c == '#' || c.is_ascii_alphanumeric()));
        switch(&mut html, &mut current, font);
        html += shown;
    }
    switch(&mut html, &mut current, Font::Default);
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
