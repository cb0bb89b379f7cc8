//! A validated text, which returns its profile for any request.

use std::{
    collections::{BTreeMap, HashMap},
    sync::Arc,
};

use parking_lot::Mutex;

use super::{
    cases::{MAX_CHECKING_WORK, combined_cases, single_cases},
    charset::Charset,
    model::Profile,
    needs::ReadNeeds,
    object::{self, Notation},
    reader::PropertyReader,
};
use crate::{
    db::Table,
    text::{Diagnostic, Diagnostics, Position, Severity},
    typoscript::{CONSTANTS_BLOCK, Script, condition::Environment},
};

const MAX_KEPT_VARIANTS: usize = 128;

/// `None` where the conditions leave no `PAGE` object.
type Variant = Result<Option<Arc<Profile>>, Diagnostic>;

#[derive(Debug)]
pub struct CompiledProfile {
    script: Script,
    notation: Notation,
    /// The profile when no condition is true, or else under the first one that defines it. Its
    /// `typeNum` and `scopePID` apply to all variants.
    pub base: Arc<Profile>,
    variants: Mutex<HashMap<Vec<bool>, Variant>>,
    /// What the checked cases read, each column with the first position that names it.
    columns: BTreeMap<String, Position>,
    /// Of the conditions, and of the checked cases.
    pub needs: ReadNeeds,
    has_sitemap: bool,
    pub warnings: Diagnostics,
}

fn read(
    script: &Script,
    notation: &Notation,
    results: &[bool],
    columns: &mut BTreeMap<String, Position>,
) -> (Option<Profile>, Diagnostics, usize) {
    let mut diagnostics = Diagnostics::default();
    let evaluated = script.evaluate(object::predefined(), results, &mut diagnostics);
    if diagnostics.has_errors() {
        return (None, diagnostics, evaluated.work);
    }
    let root = &evaluated.root;
    let mut reader = PropertyReader {
        root,
        diagnostics: &mut diagnostics,
        columns,
        charset: Charset::default(),
        referenced_nodes: 0,
    };
    let profile = reader.profile(notation);
    let work = evaluated.work + (root.size() + reader.referenced_nodes) * 64;
    (profile, diagnostics, work)
}

impl CompiledProfile {
    /// `name` picks the object if the text has several.
    pub fn new(name: &str, text: &str) -> Result<Self, Diagnostics> {
        let (script, mut diagnostics) = Script::parse(text);
        let notation = match Notation::of(&script, name) {
            Ok(notation) if !diagnostics.has_errors() => notation,
            Ok(_) => return Err(diagnostics),
            Err(error) => {
                // A limit or a syntax error is the more likely cause of finding nothing.
                script.evaluate(
                    object::predefined(),
                    &vec![false; script.conditions.len()],
                    &mut diagnostics,
                );
                if !diagnostics.has_errors() {
                    diagnostics.push(error);
                }
                return Err(diagnostics);
            }
        };
        let mut columns = BTreeMap::new();
        let mut profiles = Vec::new();
        let mut work = 0;
        let singles = single_cases(script.conditions.len()).map(|results| (results, true));
        for (results, is_single) in
            singles.chain(combined_cases(script.conditions.len()).into_iter().map(|results| (results, false)))
        {
            let (profile, found, done) = read(&script, &notation, &results, &mut columns);
            let case = script
                .conditions
                .iter()
                .zip(&results)
                .find(|(_, holds)| **holds)
                .map(|(condition, _)| condition.position);
            if is_single {
                diagnostics.extend(found);
            } else if let Some(error) = found.first_error() {
                // The conditions may be mutually exclusive.
                let message = format!("if several conditions are true at once, {}", error.message);
                diagnostics.push(Diagnostic { severity: Severity::Warning, message, ..error.clone() });
            }
            work += done;
            if work > MAX_CHECKING_WORK {
                let message = "the text is too large for its number of conditions";
                diagnostics.push(
                    Diagnostic::error(case.unwrap_or(Position::START), message)
                        .hint("split it into several profiles"),
                );
            }
            if diagnostics.has_errors() {
                return Err(diagnostics);
            }
            profiles.extend(profile.map(|profile| (profile, case)));
        }
        let Some((base, _)) = profiles.first() else {
            return Err(Diagnostic::error(Position::START, "the text defines no profile").into());
        };
        if let Some((_, Some(position))) =
            profiles.iter().find(|(other, _)| (other.type_num, other.scope) != (base.type_num, base.scope))
        {
            let warning = Diagnostic::ignored(
                *position,
                "`typeNum` and `scopePID` cannot depend on a condition; this change is ignored",
            );
            diagnostics.push(warning.hint("make a second profile"));
        }
        let mut needs = ReadNeeds::default();
        needs
            .columns
            .extend(script.conditions.iter().flat_map(|condition| &condition.needs.columns).cloned());
        for (profile, _) in &profiles {
            needs.add(ReadNeeds::of(profile));
        }
        Ok(Self {
            base: Arc::new(base.clone()),
            needs,
            has_sitemap: profiles.iter().any(|(profile, _)| profile.special.is_sitemap()),
            script,
            notation,
            variants: Mutex::default(),
            columns,
            warnings: diagnostics,
        })
    }

    /// The name of the `PAGE` object; `None` for a short text.
    pub fn object(&self) -> Option<&str> {
        match &self.notation {
            Notation::PageObject(name) => Some(name),
            Notation::Short => None,
        }
    }

    /// The objects that another profile name would select from the text.
    pub fn other_objects(&self) -> impl Iterator<Item = String> {
        let all = object::page_objects(&self.script).into_iter().map(|(name, _)| name);
        all.filter(|name| Some(name.as_str()) != self.object())
    }

    /// The profile for one request. Each outcome of the conditions is compiled once.
    pub fn for_request(&self, environment: &dyn Environment) -> Variant {
        if self.script.conditions.is_empty() {
            return Ok(Some(self.base.clone()));
        }
        let results: Vec<_> =
            self.script.conditions.iter().map(|condition| condition.is_true(environment)).collect();
        if let Some(known) = self.variants.lock().get(&results) {
            return known.clone();
        }
        let (profile, diagnostics, _) = read(&self.script, &self.notation, &results, &mut BTreeMap::new());
        let variant = diagnostics.first_error().cloned().map_or(Ok(profile.map(Arc::new)), Err);
        let mut variants = self.variants.lock();
        if variants.len() == MAX_KEPT_VARIANTS {
            variants.clear();
        }
        variants.insert(results, variant.clone());
        variant
    }

    /// The columns that the text names and the table lacks.
    pub fn check_columns(&self, pages: &Table) -> Diagnostics {
        let lacks = |name: &str, position| {
            Diagnostic::error(position, format!("the table `pages` has no column `{name}`"))
                .suggest(name, pages.columns().map(|column| &*column.name))
        };
        let mut diagnostics = Diagnostics::default();
        diagnostics.extend(
            self.columns.iter().filter(|(name, _)| !pages.has(name)).map(|(name, at)| lacks(name, *at)),
        );
        for condition in &self.script.conditions {
            let missing = condition.needs.columns.iter().filter(|name| !pages.has(name));
            diagnostics.extend(
                missing.map(|name| Diagnostic {
                    severity: Severity::Warning,
                    ..lacks(name, condition.position)
                }),
            );
        }
        diagnostics
    }

    /// What one of this text's profiles needs, if `needs` does not cover it. Only a combination of
    /// conditions that was never checked can need more.
    pub fn further_needs(&self, profile: &Profile) -> Option<ReadNeeds> {
        (!self.script.conditions.is_empty())
            .then(|| ReadNeeds::of(profile))
            .filter(|needs| !self.needs.covers(needs))
    }

    /// Whether the response can depend on more of the URL than `id`, `L` and `MP`.
    pub fn reads_url(&self) -> bool {
        self.has_sitemap || self.script.conditions.iter().any(|condition| condition.needs.query)
    }

    pub fn reads_clock(&self) -> bool {
        self.script.conditions.iter().any(|condition| condition.needs.clock)
    }

    /// The parts of the text that a [`Profile`] cannot represent, and that printing it would lose.
    pub fn unstructured_parts(&self) -> Vec<&'static str> {
        let is_other = |name: &str| match &self.notation {
            Notation::PageObject(object) => name != object && name != CONSTANTS_BLOCK && name != "config",
            Notation::Short => ["lib", "temp", "plugin", "styles"].contains(&name),
        };
        let is_ignored = self.warnings.iter().any(|warning| warning.is_ignored);
        let parts = [
            (!self.script.conditions.is_empty(), "conditions"),
            (self.script.has_comments, "comments"),
            (self.script.top_level_names().any(|(name, _)| name == CONSTANTS_BLOCK), "constants"),
            (self.script.top_level_names().any(|(name, _)| is_other(name)), "other objects"),
            (is_ignored, "ignored lines"),
        ];
        parts.into_iter().filter(|(is_there, _)| *is_there).map(|(_, name)| name).collect()
    }
}
