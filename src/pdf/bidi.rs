//! Puts right-to-left text into visual order.

use std::{ops::Range, sync::LazyLock};

use regex::Regex;
use unicode_segmentation::UnicodeSegmentation;

/// The Unicode blocks of Hebrew, Arabic and their neighbours.
const RIGHT_TO_LEFT: &str = r"[\u0590-\u08FF\uFB1D-\uFDFF\uFE70-\uFEFC]";
const SCRIPTS: [&str; 5] = ["Arabic", "Hebrew", "Syriac", "Thaana", "Nko"];
const MIRRORED: [[&str; 2]; 5] = [["(", ")"], ["[", "]"], ["{", "}"], ["«", "»"], ["&lt;", "&gt;"]];

#[expect(clippy::unwrap_used, reason = "the patterns are constant")]
pub fn pattern(source: &str) -> Regex {
    Regex::new(source).unwrap()
}

/// From one right-to-left character to the last one before a letter of another script.
static PHRASE: LazyLock<Regex> = LazyLock::new(|| {
    pattern(&format!(r"{RIGHT_TO_LEFT}(?:(?:[^\p{{L}}&\n]|&#?\w+;)*{RIGHT_TO_LEFT})*\p{{M}}*"))
});
/// A number, words of one script, or one symbol.
static PIECE: LazyLock<Regex> = LazyLock::new(|| {
    let words = SCRIPTS.map(|script| {
        let letter = format!(r"[\p{{scx={script}}}&&\p{{L}}&&{RIGHT_TO_LEFT}]");
        format!(r"{letter}(?: ?{letter}|[\p{{M}}\u200C\u200D])*")
    });
    pattern(&format!(r"(?<number>\d+(?:[-.,:/\u066B\u066C]\d+)*%?)|{}|&#?\w+;|(?s:.)", words.join("|")))
});

#[derive(Debug, PartialEq, Eq)]
pub enum Piece<'a> {
    /// The library reverses it.
    RightToLeft(&'a str),
    Other(&'a str),
}

/// A number after a phrase is not part of it, since it is usually another answer.
pub fn phrases(text: &str) -> impl Iterator<Item = Range<usize>> {
    PHRASE.find_iter(text).map(|phrase| {
        let rest =
            text[phrase.end()..].trim_start_matches(|c: char| c.is_ascii_digit() || " .,:/-".contains(c));
        let closes = |[open, close]: &&[&str; 2]| {
            rest.starts_with(close)
                && phrase.as_str().matches(open).count() > phrase.as_str().matches(close).count()
        };
        let bracket_end =
            MIRRORED.iter().find(closes).map(|[_, close]| text.len() - rest.len() + close.len());
        phrase.start()..bracket_end.unwrap_or(phrase.end())
    })
}

/// The library cannot break a line inside a piece.
pub fn lines(phrase: &str, width: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in phrase.split(' ').filter(|word| !word.is_empty()) {
        match lines.last_mut().filter(|line| line.chars().count() + word.chars().count() < width) {
            Some(line) => line.extend([" ", word]),
            None if word.contains('&') => lines.push(word.into()),
            None => lines.extend(word.graphemes(true).collect::<Vec<_>>().chunks(width).map(<[_]>::concat)),
        }
    }
    lines
}

/// From left to right.
pub fn pieces(line: &str) -> Vec<Piece<'_>> {
    let piece =
        |text| if PHRASE.is_match(text) { Piece::RightToLeft(text) } else { Piece::Other(mirror(text)) };
    let mut pieces = Vec::new();
    for found in PIECE.captures_iter(line) {
        match found.name("number") {
            // Arabic digits also run from left to right.
            Some(number) => pieces.extend(number.as_str().graphemes(true).rev().map(piece)),
            None => pieces.push(piece(found.get_match().as_str())),
        }
    }
    pieces.reverse();
    pieces
}

fn mirror(sign: &str) -> &str {
    let other = |pair: &[&'static str; 2]| Some(pair[1 - pair.iter().position(|it| *it == sign)?]);
    MIRRORED.iter().find_map(other).unwrap_or(sign)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The first phrase's pieces, with an `A` for each Arabic word and an `H` for each Hebrew one.
    fn shape(text: &str) -> String {
        let symbol = |piece| match piece {
            Piece::RightToLeft(words) if words.starts_with(char::is_alphabetic) => {
                if words < "\u{600}" { "H" } else { "A" }.repeat(words.split(' ').count())
            }
            Piece::RightToLeft(text) | Piece::Other(text) => text.to_owned(),
        };
        pieces(&text[phrases(text).next().unwrap()]).into_iter().map(symbol).collect()
    }

    #[test]
    fn words_run_to_the_left_and_numbers_to_the_right() {
        for (text, expected) in [
            ("Paid by محمد علي 12.50 EUR", "AA"),
            ("شارع 1,234.50 محمد علي", "AA 1,234.50 A"),
            ("٠١٢٣٤٥", "٠١٢٣٤٥"),
            ("محمد ۱۲٫۵", "۱۲٫۵ A"),
            ("דוד כהן, محمد عبد الله", "AAA ,HH"),
            ("محمد (أبو علي) حسن", "A (AA) A"),
            ("محمد (أبو علي) x", "(AA) A"),
            ("(محمد)", "A"),
            ("דוד כהן (בן 5)", "(5 H) HH"),
        ] {
            assert_eq!(shape(text), expected, "{text}");
        }
    }
}
