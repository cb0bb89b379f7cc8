//! TYPO3's template markers: `###NAME###`, and parts between two `<!-- ###NAME### -->` comments.

use std::sync::LazyLock;

use regex::Regex;

use super::code::Code;
use crate::text::Diagnostic;

const MAX_DEPTH: usize = 16;

#[derive(Clone, Debug)]
pub enum Piece {
    Text(Code),
    Marker(String),
    Part(String, Vec<Piece>),
}

/// A text is parsed once, so what is put in for a marker is never searched for markers itself.
pub fn parse(template: &Code) -> Result<Vec<Piece>, Diagnostic> {
    #[expect(clippy::unwrap_used, reason = "the pattern is fixed")]
    static MARKER: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r"<!--\s*###([\w:.-]+)###[^>]*-->|###([\w:.-]+)###").unwrap());
    let (mut pieces, mut from, mut line) = (Vec::new(), 0, 0);
    let mut open: Vec<(&str, usize, Vec<Piece>)> = Vec::new();
    let text = |source: &str, line| {
        Piece::Text(Code { source: source.into(), position: template.position_of_line(line) })
    };
    for found in MARKER.captures_iter(&template.source) {
        let whole = found.get_match();
        pieces.push(text(&template.source[from..whole.start()], line));
        line += template.source[from..whole.end()].matches('\n').count();
        from = whole.end();
        let Some(name) = found.get(1).map(|name| name.as_str()) else {
            pieces.push(Piece::Marker(found[2].to_owned()));
            continue;
        };
        if let Some((_, _, outer)) = open.pop_if(|(open_name, ..)| *open_name == name) {
            let inner = std::mem::replace(&mut pieces, outer);
            pieces.push(Piece::Part(name.to_owned(), inner));
        } else if open.len() < MAX_DEPTH {
            open.push((name, line, std::mem::take(&mut pieces)));
        } else {
            let message = format!("parts are nested deeper than the limit of {MAX_DEPTH}");
            return Err(Diagnostic::error(template.position_of_line(line), message));
        }
    }
    if let Some((name, line, _)) = open.first() {
        return Err(Diagnostic::error(
            template.position_of_line(*line),
            format!("the part `{name}` never ends"),
        )
        .hint(format!("end it with <!-- ###{name}### end -->, after the parts inside it")));
    }
    pieces.push(text(&template.source[from..], line));
    Ok(pieces)
}

/// The markers at any depth.
pub fn names(pieces: &[Piece]) -> Vec<&str> {
    let below = |piece| match piece {
        &Piece::Text(_) => Vec::new(),
        Piece::Marker(name) => vec![name.as_str()],
        Piece::Part(_, inner) => names(inner),
    };
    pieces.iter().flat_map(below).collect()
}

/// The index that a marker such as `COLUMN1` stands for.
pub fn index_in(name: &str, prefix: &str) -> Option<usize> {
    name.strip_prefix(prefix)?.parse::<usize>().ok()?.checked_sub(1)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::text::Position;

    fn print(pieces: &[Piece]) -> String {
        let each = |piece: &Piece| match piece {
            Piece::Text(code) => code.source.clone(),
            Piece::Marker(name) => format!("###{name}###"),
            Piece::Part(name, inner) => format!("<!-- ###{name}### -->{}<!-- ###{name}### -->", print(inner)),
        };
        pieces.iter().map(each).collect()
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(500))]

        #[test]
        fn parsing_loses_nothing(source in "(<!-- ###[AB]### -->|###[AB]###|[ é\n<x]){0,12}") {
            match parse(&Code { source: source.clone(), position: Position::START }) {
                Ok(pieces) => prop_assert_eq!(print(&pieces), source),
                Err(mistake) => {
                    prop_assert!(source.lines().nth(mistake.position.line as usize - 1).unwrap().contains("<!--"));
                }
            }
        }
    }
}
