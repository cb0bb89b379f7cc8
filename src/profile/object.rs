//! Finds the profile in a tree: a `PAGE` object that contains the plugin, or the short form.

use std::sync::LazyLock;

use super::{
    cases::{MAX_CHECKING_WORK, single_cases},
    model::Profile,
    parameters,
    reader::{MAX_NUMBER, PropertyReader},
};
use crate::{
    text::{Diagnostic, Diagnostics, Position},
    typoscript::{Node, Script},
};

pub const DEFAULT_OBJECT: &str = "dre_pt2xml";
pub const PREDEFINED: &str = include_str!("../../schema/profiles/default.typoscript");

/// The names and texts of the built-in profiles.
pub const BUILT_IN: [(&str, &str); 3] = [
    ("breadcrumb", include_str!("../../schema/profiles/breadcrumb.typoscript")),
    ("default", PREDEFINED),
    ("sitemap", include_str!("../../schema/profiles/sitemap.typoscript")),
];

/// TYPO3's own top-level names. In a short text they are not misspelled parameters.
const FOREIGN: [&str; 7] = [DEFAULT_OBJECT, "lib", "temp", "plugin", "config", "includeLibs", "styles"];
const PAGE: [&str; 4] = ["typeNum", "scopePID", "config", "includeLibs"];
const USER: [&str; 3] = ["parameters", "userFunc", "includeLibs"];
/// How many `COA` objects may be between the page and the plugin.
const MAX_NESTING: usize = 2;

#[derive(Clone, Debug, PartialEq)]
pub enum Notation {
    Short,
    PageObject(String),
}

/// The tree that every text starts from.
pub fn predefined() -> &'static Node {
    static TREE: LazyLock<Node> = LazyLock::new(|| {
        let empty = Node::empty(Position::START);
        Script::parse(PREDEFINED)
            .0
            .evaluate(&empty, &[], &mut Diagnostics::default())
            .root
            .with_position(Position::START)
    });
    &TREE
}

/// The `PAGE` objects with the plugin that a text defines or changes, under any one of its conditions.
pub fn page_objects(script: &Script) -> Vec<(String, Position)> {
    let mut written = indexmap::IndexMap::new();
    for (name, position) in script.top_level_names() {
        written.entry(name).or_insert(position);
    }
    let mut found = Vec::<(String, Position)>::new();
    let mut work = 0;
    for results in single_cases(script.conditions.len()) {
        let evaluated = script.evaluate(predefined(), &results, &mut Diagnostics::default());
        let root = &evaluated.root;
        for (name, position) in &written {
            let page = root.child(name).and_then(|node| node.resolved(root, true).ok());
            let is_ours = page.is_some_and(|page| {
                page.value() == Some("PAGE") && plugin_in(&page, root, MAX_NESTING, &mut 1000).is_some()
            });
            if is_ours && found.iter().all(|(known, _)| known != name) {
                found.push(((*name).to_owned(), *position));
            }
        }
        work += evaluated.work;
        if work > MAX_CHECKING_WORK {
            break;
        }
    }
    found
}

impl Notation {
    pub fn of(script: &Script, profile_name: &str) -> Result<Self, Diagnostic> {
        let is_parameter = |name: &str| parameters::NAMES.contains(&name) || Node::number_of(name).is_some();
        match page_objects(script).as_slice() {
            [] if script.top_level_names().any(|(name, _)| is_parameter(name)) => Ok(Self::Short),
            [] => Err(Diagnostic::error(Position::START, "the text defines no profile").hint(
                "write `10 = LEVEL` and `10.tagName = page`, or change or copy the object `dre_pt2xml`",
            )),
            [(only, _)] => Ok(Self::PageObject(only.clone())),
            several if several.iter().any(|(name, _)| name == profile_name) => {
                Ok(Self::PageObject(profile_name.to_owned()))
            }
            several @ [_, (_, second), ..] => {
                let names: Vec<_> = several.iter().take(10).map(|(name, _)| format!("`{name}`")).collect();
                Err(Diagnostic::error(
                    *second,
                    format!("the text defines several profiles: {}", names.join(", ")),
                )
                .hint("name the profile as one of them"))
            }
        }
    }
}

/// The first `USER` object that is the plugin, with its key in `parent`. At most `budget` objects are
/// visited.
fn plugin_in(parent: &Node, root: &Node, nesting: usize, budget: &mut usize) -> Option<(i64, Node)> {
    parent.numbered().into_iter().find_map(|(number, node)| {
        *budget = budget.checked_sub(1)?;
        let node = node.resolved(root, true).ok()?;
        match node.value()? {
            "USER" | "USER_INT" if is_plugin(&node) => Some((number, node)),
            "COA" | "COA_INT" => Some((number, plugin_in(&node, root, nesting.checked_sub(1)?, budget)?.1)),
            _ => None,
        }
    })
}

fn is_plugin(user: &Node) -> bool {
    let is_ours = |name: &str| parameters::NAMES.contains(&name) || Node::number_of(name).is_some();
    user.child("userFunc")
        .and_then(Node::value)
        .is_some_and(|function| function.to_lowercase().contains("pt2xml"))
        || user
            .child("parameters")
            .is_some_and(|node| node.text().is_some() || node.children().any(|(name, _)| is_ours(name)))
}

impl PropertyReader<'_> {
    /// `None` if the object does not exist under these conditions.
    pub fn profile(&mut self, notation: &Notation) -> Option<Profile> {
        let root = self.root;
        let (mut profile, page) = match notation {
            Notation::Short => (
                self.parameters(root, |name, node| FOREIGN.contains(&name) || node.value() == Some("PAGE")),
                None,
            ),
            Notation::PageObject(name) => {
                let page = self.object(root.child(name)?).filter(|page| page.value() == Some("PAGE"))?;
                (self.page(&page)?, Some(page))
            }
        };
        // A page's own `config` overrides the top-level one, key by key.
        let headers = [Some(root), page.as_ref()].map(|owner| {
            let config = self.property(owner?, "config")?;
            self.property(&config, "additionalHeaders")
        });
        if let Some(headers) = headers.into_iter().flatten().reduce(Node::overridden_by) {
            self.headers(&headers, &mut profile);
        }
        Some(profile)
    }

    fn page(&mut self, page: &Node) -> Option<Profile> {
        let (key, user) = plugin_in(page, self.root, MAX_NESTING, &mut 1000)?;
        for (name, node) in
            page.children().filter(|(name, _)| !PAGE.contains(name) && Node::number_of(name) != Some(key))
        {
            match Node::number_of(name) {
                Some(_) => self.diagnostics.push(Diagnostic::ignored(
                    node.position,
                    format!("`{name}` is ignored: only the plugin is rendered"),
                )),
                None => self.warn_unknown(name, node, &PAGE),
            }
        }
        for (name, node) in user.children().filter(|(name, _)| !USER.contains(name)) {
            self.warn_unknown(name, node, &USER);
        }
        for (name, node) in self.root.children().filter(|(name, _)| parameters::NAMES.contains(name)) {
            let warning =
                Diagnostic::ignored(node.position, format!("`{name}` is ignored outside the `PAGE` object"));
            self.diagnostics.push(warning.hint("move it into `parameters`"));
        }
        let parameters = user
            .child("parameters")
            .and_then(|node| self.object(node))
            .unwrap_or_else(|| Node::empty(user.position));
        let type_num = Some(self.number(page, "typeNum", MAX_NUMBER).unwrap_or(0));
        let scope = self.number(page, "scopePID", MAX_NUMBER).filter(|uid| *uid != 0);
        let profile = self.parameters(&parameters, |_, _| false);
        Some(Profile { type_num, scope: scope.or(profile.scope), ..profile })
    }
}
