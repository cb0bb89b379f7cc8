//! Invariants of each parser. `tests/fuzz/run` looks for inputs that break them.

#![allow(clippy::unwrap_used, clippy::panic, reason = "a panic is how a fuzzer detects a bug")]

use std::sync::LazyLock;

use crate::{
    forms::{Segment, Snippet, parse_markers},
    gateway::MenuRequest,
    graphql::{self, Preparer, Request},
    profile::{CompiledProfile, is_xml_char},
    text::{Diagnostics, Position},
    typo3::{LinkTarget, Origin, PageLink, SiteFolder, Sites},
    typoscript::{
        Fragment,
        condition::{Condition, Environment, Value},
    },
};

type Check = fn(&str);

pub const PARSERS: [(&str, Check); 6] = [
    ("typoscript", typoscript),
    ("condition", condition),
    ("graphql", graphql),
    ("typolink", typolink),
    ("url", url),
    ("markers", markers),
];

struct Facts;

impl Environment for Facts {
    fn variable(&self, name: &str) -> Value {
        Value::map([("uid", 3.into()), ("title", name.into()), ("rootLineIds", Value::list([1, 3]))])
    }

    fn now(&self) -> i64 {
        1_800_000_000
    }
}

fn assert_points_into(text: &str, diagnostics: &Diagnostics) {
    let lines = 1 + text.matches(['\r', '\n']).count();
    assert!(
        diagnostics.iter().all(|it| (1..=lines).contains(&(it.position.line as usize))),
        "{diagnostics:?}"
    );
}

fn typoscript(text: &str) {
    match CompiledProfile::new("fuzz", text) {
        Ok(compiled) => drop(compiled.for_request(&Facts)),
        Err(errors) => {
            assert!(errors.has_errors());
            assert_points_into(text, &errors);
        }
    }
    let fragment = Fragment::parse(text);
    fragment.keep(&fragment.dependencies().map(|(name, _)| name.to_owned()).collect(), "old.");
}

fn condition(text: &str) {
    let mut diagnostics = Diagnostics::default();
    let holds = Condition::parse(text, Position::START, &mut diagnostics).is_true(&Facts);
    assert!(!(holds && diagnostics.has_errors()));
    assert_points_into(text, &diagnostics);
}

/// The variables follow the query after a NUL.
fn graphql(text: &str) {
    static PREPARER: LazyLock<Preparer> = LazyLock::new(|| Preparer::new(&graphql::sdl()).unwrap());
    let (query, variables) = text.split_once('\0').unwrap_or((text, ""));
    let variables = graphql::parse_json(variables.as_bytes()).unwrap_or_default();
    let Ok(request) = Request::from_json(serde_json::json!({ "query": query, "variables": variables }))
    else {
        return;
    };
    match PREPARER.prepare(&request) {
        Ok(operation) => {
            assert!(operation.fields.iter().map(|field| field.bytes()).sum::<usize>() < 16 << 20)
        }
        Err(error) => assert!(error.data.is_none() && !error.errors.is_empty()),
    }
}

/// The output, parsed as a browser parses it, runs no script.
fn typolink(text: &str) {
    for destination in [LinkTarget::parse(text, ""), LinkTarget::parse_typolink(text)] {
        let (LinkTarget::Url(link) | LinkTarget::Relative(link)) = destination else { continue };
        let written: String =
            PageLink::Fixed(link).print_below("", None).chars().filter(|c| is_xml_char(*c)).collect();
        let scheme = url::Url::parse(&written).map(|url| url.scheme().to_owned()).unwrap_or_default();
        assert!(!["javascript", "data", "vbscript"].contains(&scheme.as_str()), "{written:?}");
    }
}

fn url(text: &str) {
    static SITES: LazyLock<Sites> = LazyLock::new(|| {
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/schema/demo/sites").into();
        SiteFolder { path, application_context: "Production".into(), extensions: Vec::new() }.load().unwrap()
    });
    SITES.routes(text, &Origin::default());
    SITES.root_at(text, &Origin::default());
    if let Ok(request) = MenuRequest::parse(None, text, Origin::default()) {
        assert!(request.language.is_none_or(|id| id >= 0));
        drop(request.part());
    }
    // Reading a file is not part of parsing.
    if !text.contains(['?', '&']) {
        let outcome = crate::db::DatabaseUrl::parse(&format!("mysql://web:s3cr3t{text}@db/site"));
        let shown = outcome.map_or_else(|error| error.message, |url| url.to_string());
        assert!(text.contains("s3cr3t") || !shown.contains("s3cr3t"), "{shown}");
    }
}

fn markers(text: &str) {
    fn text_bytes(segments: &[Segment]) -> usize {
        let bytes = |segment: &Segment| match segment {
            Segment::Text(code) => code.source.len(),
            Segment::Marker(name) => name.len() + "######".len(),
            Segment::Subpart(_, inner) => text_bytes(inner),
        };
        segments.iter().map(bytes).sum()
    }
    match parse_markers(&Snippet::new(text, Position::START)) {
        Ok(segments) if text.contains("<!--") => assert!(text_bytes(&segments) <= text.len()),
        Ok(segments) => assert_eq!(text_bytes(&segments), text.len()),
        Err(error) => assert_points_into(text, &error.into()),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_seeds_and_all_that_the_fuzzer_has_found_pass() {
        for (name, check) in super::PARSERS {
            let folder = format!("{}/tests/fuzz/corpus/{name}", env!("CARGO_MANIFEST_DIR"));
            let files: Vec<_> = std::fs::read_dir(folder).unwrap().map(|file| file.unwrap().path()).collect();
            assert!(!files.is_empty(), "{name}");
            for file in &files {
                check(&std::fs::read_to_string(file).unwrap());
            }
        }
    }
}
