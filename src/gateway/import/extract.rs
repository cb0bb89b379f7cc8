//! Extracts the `dre_pt2xml` objects from all the TypoScript that applies to a page.

use std::collections::BTreeSet;

use crate::{
    profile::{DEFAULT_OBJECT, page_objects},
    typo3::SysTemplate,
    typoscript::{self, CONSTANTS_BLOCK, Fragment, Script},
};

type Names = BTreeSet<String>;
type Texts<'a> = Vec<(&'a SysTemplate, Fragment<'a>)>;

/// The records of a rootline, in the order in which TYPO3 reads them.
pub struct RootlineTemplates<'a> {
    records: Vec<&'a SysTemplate>,
    setups: Texts<'a>,
    constants: Texts<'a>,
}

impl<'a> RootlineTemplates<'a> {
    pub fn new(records: Vec<&'a SysTemplate>) -> Self {
        let stream = |clears: fn(&SysTemplate) -> bool, text: fn(&'a SysTemplate) -> &'a str| {
            let kept = records.iter().skip(records.iter().rposition(|record| clears(record)).unwrap_or(0));
            kept.map(|record| (*record, Fragment::parse(text(record)))).collect()
        };
        let setups = stream(|record| record.clears_setup, |record| &record.setup);
        let constants = stream(|record| record.clears_constants, |record| &record.constants);
        Self { records, setups, constants }
    }

    /// Each `PAGE` object of the plugin, with a text that defines it and no other.
    pub fn objects(&self) -> Vec<(String, String)> {
        let mut objects = Vec::new();
        for name in self.candidate_objects() {
            let mut text = self.text_for(&name);
            let found: Vec<_> =
                page_objects(&Script::parse(&text).0).into_iter().map(|(name, _)| name).collect();
            // A text too long to parse is passed on, so that the error is reported.
            if found.contains(&name) || (text.len() > typoscript::MAX_BYTES && self.is_page(&name)) {
                text.extend(found.iter().filter(|other| **other != name).map(|other| format!("{other} =\n")));
                objects.push((name, text));
            }
        }
        // A site that clears the inherited setup has the extension's default again, not its ancestor's
        // changes.
        let was_cleared = self.records.len() > self.setups.len()
            && self.records.iter().any(|record| Fragment::parse(&record.setup).writes_to(DEFAULT_OBJECT));
        if was_cleared && objects.iter().all(|(name, _)| name != DEFAULT_OBJECT) {
            objects.push((DEFAULT_OBJECT.to_owned(), String::new()));
        }
        objects
    }

    /// What is not in the database, or what TYPO3 itself would skip.
    pub fn not_imported(&self) -> Vec<String> {
        let mut notes = Vec::new();
        let mut note = |record: &SysTemplate, what: String| notes.push(format!("{}: {what}", label(record)));
        for (kind, texts) in [("setup", &self.setups), ("constants", &self.constants)] {
            for (record, fragment) in texts {
                for (line, include) in fragment.includes() {
                    note(
                        record,
                        format!("line {line} of its {kind} includes a file, which was not read: {include}"),
                    );
                }
                if fragment.writes_to(DEFAULT_OBJECT) || record.setup.contains("pt2xml") {
                    for error in fragment.errors() {
                        note(record, format!("skipped in its {kind}, {error}"));
                    }
                }
            }
        }
        for record in &self.records {
            if !record.static_includes.is_empty() {
                note(
                    record,
                    format!("its static includes were not read: {}", record.static_includes.join(", ")),
                );
            }
            if record.next_level != 0 {
                note(record, format!("its template for the next level ({}) was not read", record.next_level));
            }
        }
        notes
    }

    fn fragments(&self) -> impl Iterator<Item = &Fragment<'a>> {
        self.setups.iter().map(|(_, fragment)| fragment)
    }

    fn is_page(&self, name: &str) -> bool {
        let mut assignments = self.fragments().flat_map(Fragment::assignments);
        name == DEFAULT_OBJECT
            || assignments.any(|(path, value)| matches!(path, [only] if **only == *name) && value == "PAGE")
    }

    /// The top-level names that call the plugin, or are derived from one that does.
    fn candidate_objects(&self) -> Names {
        let calls = self.fragments().flat_map(Fragment::assignments).filter(|(path, value)| {
            path.last().is_some_and(|last| &**last == "userFunc") && value.to_lowercase().contains("pt2xml")
        });
        let seeds = calls.filter_map(|(path, _)| path.first()).map(ToString::to_string);
        let made_from = self.dependencies().into_iter().map(|(user, source)| (source, user));
        closure(seeds.chain([DEFAULT_OBJECT.to_owned()]).collect(), &made_from.collect::<Vec<_>>())
    }

    fn dependencies(&self) -> Vec<(String, String)> {
        let all = self.fragments().flat_map(Fragment::dependencies);
        all.map(|(user, source)| (user.to_owned(), source.to_string())).collect()
    }

    /// The lines that make up an object, after the constants that they use.
    fn text_for(&self, object: &str) -> String {
        let mut names = closure([object.to_owned()].into(), &self.dependencies());
        let sets_headers = |(path, _): (&[_], _)| {
            let mut names = path.iter().map(|name: &std::sync::Arc<str>| &**name);
            names.next() == Some("config") && names.next() == Some("additionalHeaders")
        };
        if self.fragments().flat_map(Fragment::assignments).any(sets_headers) {
            names.insert("config".to_owned());
        }
        let setup = extracted_text(&self.setups, &names, "", "setup");
        let mut used: Names = Fragment::constants_in(&setup).collect();
        loop {
            let constants =
                extracted_text(&self.constants, &used, &format!("{CONSTANTS_BLOCK}."), "constants");
            let known = used.len();
            used.extend(Fragment::constants_in(&constants));
            if used.len() == known {
                return constants + &setup;
            }
        }
    }
}

/// `names` and every name that is reachable from them through `pairs`.
fn closure(mut names: Names, pairs: &[(String, String)]) -> Names {
    while let Some((_, next)) = pairs.iter().find(|(from, to)| names.contains(from) && !names.contains(to)) {
        names.insert(next.clone());
    }
    names
}

fn extracted_text(texts: &Texts<'_>, names: &Names, prefix: &str, kind: &str) -> String {
    let parts = texts.iter().map(|(record, fragment)| (record, fragment.keep(names, prefix)));
    let parts = parts.filter(|(_, lines)| !lines.is_empty());
    parts
        .map(|(record, lines)| format!("# From the {kind} of {}\n{}\n\n", label(record), lines.join("\n")))
        .collect()
}

fn label(record: &SysTemplate) -> String {
    format!("sys_template {} \"{}\"", record.uid, crate::text::excerpt(&record.title))
}
