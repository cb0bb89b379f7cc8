//! The contents of `parameters { }`.

use super::{
    menu_options::RESTRICTED_PAGES,
    model::{LinkStyle, Profile},
    reader::{MAX_NUMBER, PropertyReader},
    syntax,
};
use crate::{text::Diagnostic, typoscript::Node};

pub const NAMES: [&str; 21] = [
    "startPID",
    "extraHeaders",
    "rootTagName",
    "rootTagAttributes",
    "linkPrefix",
    "actLikeMenu",
    "includeNotInMenu",
    "linkStyle",
    "maxAge",
    "indent",
    "special",
    "excludeUidList",
    "excludeDoktypes",
    "scopePID",
    "maxItems",
    "entryLevel",
    "expandAll",
    "alwaysActivePIDlist",
    "begin",
    "alternativeSortingField",
    RESTRICTED_PAGES,
];
const LINK_STYLES: [(&str, LinkStyle); 2] = [("classic", LinkStyle::Classic), ("site", LinkStyle::Site)];
const MAX_INDENT: i64 = 8;

impl PropertyReader<'_> {
    /// `is_foreign` marks the children that do not belong to the profile.
    pub fn parameters(&mut self, node: &Node, is_foreign: impl Fn(&str, &Node) -> bool) -> Profile {
        // These two have properties of their own.
        let is_property =
            |name: &str| Node::number_of(name).is_none() && !["special", RESTRICTED_PAGES].contains(&name);
        self.check_properties(
            node.children().filter(|(name, child)| is_property(name) && !is_foreign(name, child)),
            &NAMES,
        );
        let prolog = self.prolog(node);
        let root = self.text(node, "rootTagName");
        let root =
            root.filter(|(name, at)| self.report(syntax::check_name(name, &self.charset, *at)).is_some());
        let attributes = self.text(node, "rootTagAttributes");
        let attributes =
            attributes.and_then(|(text, at)| self.report(syntax::parse_attributes(&text, &self.charset, at)));
        let special = self.special(node);
        let profile = Profile {
            scope: self.number(node, "scopePID", MAX_NUMBER).filter(|uid| *uid != 0),
            start: self.number(node, "startPID", MAX_NUMBER).filter(|uid| *uid != 0),
            entry_level: self.entry_level(node),
            rules: self.menu_rules(node, special.is_sitemap()),
            special,
            prolog,
            charset: self.charset.clone(),
            root_name: root.map(|(name, _)| name),
            root_attributes: attributes.unwrap_or_default(),
            link_prefix: self.text(node, "linkPrefix").map(|(prefix, _)| prefix).unwrap_or_default(),
            link_style: self.choice(node, "linkStyle", &LINK_STYLES).unwrap_or(LinkStyle::Classic),
            max_age: self.number(node, "maxAge", MAX_NUMBER).unwrap_or(0) as u32,
            indent: self.number(node, "indent", MAX_INDENT).unwrap_or(0) as usize,
            levels: self.levels(node),
            ..Profile::default()
        };
        self.warn_of_combinations(&profile, node);
        profile
    }

    fn prolog(&mut self, node: &Node) -> String {
        let Some((text, position)) = self.text(node, "extraHeaders") else { return String::new() };
        // Nothing may come before the declaration, not even the indentation of a multi-line value.
        let prolog = text.trim();
        if let Some((charset, is_fit)) = self.report(syntax::read_prolog(prolog, position)) {
            self.charset = charset;
            if !is_fit {
                let warning = Diagnostic::warning(
                    position,
                    "with this before it, the result may not be well-formed XML",
                );
                self.diagnostics.push(
                    warning.hint(
                        "write a declaration first, then comments, a doctype or processing instructions",
                    ),
                );
            }
        }
        prolog.to_owned()
    }

    fn warn_of_combinations(&mut self, profile: &Profile, node: &Node) {
        let position_of = |name: &str| node.child(name).map_or(node.position, |child| child.position);
        let is_sitemap = profile.special.is_sitemap();
        if is_sitemap && !profile.levels.is_empty() {
            let warning = Diagnostic::ignored(
                position_of("special"),
                "a sitemap has a fixed form, so the levels are ignored",
            );
            self.diagnostics.push(warning.hint("remove them"));
        }
        let mut warn = |name: &str, message: String, hint: &str| {
            self.diagnostics.push(Diagnostic::warning(position_of(name), message).hint(hint));
        };
        if !is_sitemap
            && profile.root_name.is_none()
            && node.child("rootTagName").and_then(Node::text).is_none()
        {
            warn(
                "rootTagName",
                "without `rootTagName` the result may not be one XML document".into(),
                "add `rootTagName = menu`",
            );
        }
        if !is_sitemap && node.numbered().is_empty() {
            warn(
                "10",
                "without a `LEVEL` no page is listed".into(),
                "add `10 = LEVEL` and `10.tagName = page`",
            );
        }
        if profile.is_flat() && (profile.levels.len() > 1 || profile.start.is_some()) {
            warn(
                "special",
                format!("a {} menu is one level, and is about the requested page", profile.special.kind.name),
                "remove `startPID` and the other levels",
            );
        }
        if profile.special.is_tree() && profile.start.is_some() && profile.entry_level.is_some() {
            warn("entryLevel", "`entryLevel` has no effect beside `startPID`".into(), "remove one of them");
        }
        let attributes =
            profile.elements().flat_map(|element| element.attributes.iter().map(|(name, _)| name));
        let attributes: Vec<_> =
            attributes.chain(profile.root_attributes.iter().map(|(name, _)| name)).collect();
        let declared: std::collections::BTreeSet<_> =
            attributes.iter().filter_map(|name| name.strip_prefix("xmlns:")).collect();
        let names = attributes
            .iter()
            .copied()
            .chain(profile.elements().map(|element| &element.name))
            .chain(&profile.root_name);
        let mut prefixes = names.filter_map(|name| Some(name.split_once(':')?.0));
        if let Some(prefix) =
            prefixes.find(|prefix| !["xml", "xmlns"].contains(prefix) && !declared.contains(prefix))
        {
            let hint = format!("add `xmlns:{prefix}=\"…\"` to `rootTagAttributes`");
            warn("rootTagAttributes", format!("the namespace prefix `{prefix}` is not declared"), &hint);
        }
    }
}
