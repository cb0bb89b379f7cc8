//! TYPO3's template markers: `###NAME###`, and subparts between two `<!-- ###NAME### -->` comments.

use std::sync::LazyLock;

use regex::Regex;

use super::snippet::{Snippet, Template};
use crate::text::Diagnostic;

const MAX_DEPTH: usize = 16;

#[derive(Clone, Debug)]
pub enum Segment {
    Text(Template),
    Marker(String),
    Subpart(String, Vec<Segment>),
}

/// A template is parsed once, so the replacement of a marker is never searched for markers.
pub fn parse_markers(template: &Snippet) -> Result<Vec<Segment>, Diagnostic> {
    #[expect(clippy::unwrap_used, reason = "the pattern is fixed")]
    static MARKER: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r"<!--\s*###([\w:.-]+)###[^>]*-->|###([\w:.-]+)###").unwrap());
    let mut segments = Vec::new();
    let mut from = 0;
    let mut line = 0;
    let mut open: Vec<(&str, usize, Vec<Segment>)> = Vec::new();
    let text =
        |source: &str, line| Segment::Text(Template(Snippet::new(source, template.position_of_line(line))));
    for found in MARKER.captures_iter(&template.source) {
        let whole = found.get_match();
        segments.push(text(&template.source[from..whole.start()], line));
        line += template.source[from..whole.end()].matches('\n').count();
        from = whole.end();
        let Some(name) = found.get(1).map(|name| name.as_str()) else {
            segments.push(Segment::Marker(found[2].to_owned()));
            continue;
        };
        if let Some((_, _, outer)) = open.pop_if(|(open_name, ..)| *open_name == name) {
            let inner = std::mem::replace(&mut segments, outer);
            segments.push(Segment::Subpart(name.to_owned(), inner));
        } else if open.len() < MAX_DEPTH {
            open.push((name, line, std::mem::take(&mut segments)));
        } else {
            let message = format!("subparts are nested deeper than the limit of {MAX_DEPTH}");
            return Err(Diagnostic::error(template.position_of_line(line), message));
        }
    }
    if let Some((name, line, _)) = open.first() {
        return Err(Diagnostic::error(
            template.position_of_line(*line),
            format!("the subpart `{name}` never ends"),
        )
        .hint(format!("end it with <!-- ###{name}### end -->, after the subparts inside it")));
    }
    segments.push(text(&template.source[from..], line));
    Ok(segments)
}

/// The markers at any depth.
pub fn names(segments: &[Segment]) -> Vec<&str> {
    let below = |segment| match segment {
        &Segment::Text(_) => Vec::new(),
        Segment::Marker(name) => vec![name.as_str()],
        Segment::Subpart(_, inner) => names(inner),
    };
    segments.iter().flat_map(below).collect()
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

    fn print(segments: &[Segment]) -> String {
        let each = |segment: &Segment| match segment {
            Segment::Text(code) => code.source.clone(),
            Segment::Marker(name) => format!("###{name}###"),
            Segment::Subpart(name, inner) => {
                format!("<!-- ###{name}### -->{}<!-- ###{name}### -->", print(inner))
            }
        };
        segments.iter().map(each).collect()
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(500))]

        #[test]
        fn parsing_loses_nothing(source in "(<!-- ###[AB]### -->|###[AB]###|[ é\n<x]){0,12}") {
            match parse_markers(&Snippet::new(&source, Position::START)) {
                Ok(segments) => prop_assert_eq!(print(&segments), source),
                Err(error) => {
                    prop_assert!(source.lines().nth(error.position.line as usize - 1).unwrap().contains("<!--"));
                }
            }
        }
    }
}
