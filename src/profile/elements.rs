//! `LEVEL` and `TAG`, with their `ATTRIBUTE` and `CDATA` objects.

use std::collections::BTreeSet;

use super::{
    filter::Filter,
    model::{Content, Element, Level, MAX_LEVELS, Source, Tag},
    reader::{MAX_NUMBER, PropertyReader},
    syntax,
};
use crate::{
    text::{Diagnostic, excerpt},
    typoscript::Node,
};

const LEVEL: [&str; 3] = ["tagName", "condition", "recursive"];
const TAG: [&str; 3] = ["tagName", "condition", "beforeSiblings"];
const CDATA: [&str; 5] = ["value", "field", "link", "typeNum", "ampercentNotEncoded"];
const ATTRIBUTE: [&str; 7] = ["name", "value", "field", "link", "typeNum", "ampercentNotEncoded", "required"];

impl PropertyReader<'_> {
    pub fn levels(&mut self, parameters: &Node) -> Vec<Level> {
        let mut levels: Vec<Level> = Vec::new();
        for (number, node) in parameters.numbered() {
            let Some(node) = self.object(node) else { continue };
            let error = |message: String, hint: &str| Diagnostic::error(node.position, message).hint(hint);
            match (node.value(), levels.last_mut()) {
                (Some("LEVEL"), Some(last)) if last.is_recursive => {
                    let message = "this `LEVEL` is never reached: the one before it is `recursive`".into();
                    self.diagnostics.push(error(message, "only the last level can be recursive"));
                }
                (Some("LEVEL"), _) => {
                    if levels.len() == MAX_LEVELS {
                        let message = format!("there are more levels than the limit of {MAX_LEVELS}");
                        self.diagnostics
                            .push(error(message, "set `recursive = 1` on the last level instead"));
                        break;
                    }
                    let is_recursive = self.own_flag(&node, "recursive");
                    levels.push(Level {
                        element: self.element(number, &node, &LEVEL),
                        tags: Vec::new(),
                        is_recursive,
                    });
                }
                (Some("TAG"), Some(level)) => {
                    let is_before = self.own_flag(&node, "beforeSiblings");
                    level.tags.push(Tag { element: self.element(number, &node, &TAG), is_before });
                }
                (Some("TAG"), None) => {
                    let message = "this `TAG` comes before any `LEVEL`".into();
                    self.diagnostics
                        .push(error(message, "give it a higher number than the level that it belongs to"));
                }
                _ => self.warn_type(&number.to_string(), &node, &["LEVEL", "TAG"]),
            }
        }
        levels
    }

    /// A flag, unless its name is taken by an attribute.
    fn own_flag(&mut self, node: &Node, name: &str) -> bool {
        !matches!(node.child(name).and_then(Node::value), Some("ATTRIBUTE" | "CDATA"))
            && self.flag(node, name) == Some(true)
    }

    fn element(&mut self, number: i64, node: &Node, known: &[&str]) -> Element {
        let missing = || {
            Diagnostic::error(
                node.position,
                format!("this `{}` has no `tagName`", node.value().unwrap_or_default()),
            )
            .hint(format!("add `{number}.tagName = page`"))
        };
        let name = self.name(node, "tagName", missing);
        let filter =
            self.text(node, "condition").filter(|(text, _)| !["ATTRIBUTE", "CDATA"].contains(&text.as_str()));
        let filter = filter.and_then(|(text, position)| {
            let parsed = Filter::parse(&text, position, self);
            self.report(parsed)
        });
        let mut element = Element { name, filter, attributes: Vec::new(), texts: Vec::new() };
        let mut names = BTreeSet::new();
        for (key, child) in node.children().filter(|(key, _)| *key != "tagName") {
            let Some(object) = self.object(child) else { continue };
            match object.value() {
                Some("CDATA") => element.texts.push(self.content(&object, &CDATA)),
                Some("ATTRIBUTE") => {
                    let key = excerpt(key);
                    let missing = || {
                        Diagnostic::error(object.position, "this `ATTRIBUTE` has no `name`")
                            .hint(format!("add `{key}.name = {key}`"))
                    };
                    let name = self.name(&object, "name", missing);
                    if !name.is_empty() && !names.insert(name.clone()) {
                        let position = object
                            .child("name")
                            .map_or(object.position, |name| name.position.max(object.position));
                        let twice =
                            Diagnostic::error(position, format!("the attribute `{name}` is defined twice"));
                        self.diagnostics.push(twice.hint("give one of them another `name`"));
                    }
                    element.attributes.push((name, self.content(&object, &ATTRIBUTE)));
                }
                _ if !known.contains(&key) && object.children().next().is_some() => {
                    self.warn_type(key, &object, &["ATTRIBUTE", "CDATA"])
                }
                _ => self.check_properties([(key, &object)].into_iter(), known),
            }
        }
        element
    }

    /// Empty, with an error reported, if it is missing or invalid.
    fn name(&mut self, node: &Node, property: &str, missing: impl Fn() -> Diagnostic) -> String {
        let name = self.text(node, property).ok_or_else(missing);
        let name = name
            .and_then(|(name, position)| syntax::check_name(&name, &self.charset, position).map(|()| name));
        self.report(name).unwrap_or_default()
    }

    fn content(&mut self, node: &Node, known: &[&str]) -> Content {
        self.check_properties(node.children(), known);
        let source = if let Some((value, _)) = self.text(node, "value") {
            Source::Value(value)
        } else if let Some((names, position)) = self.text(node, "field") {
            let fields = names.split("//").map(|name| self.field(name.trim(), position)).collect();
            Source::Fields(self.report(fields).unwrap_or_default())
        } else if self.flag(node, "link") == Some(true) {
            Source::Link { type_num: self.number(node, "typeNum", MAX_NUMBER) }
        } else {
            if node.child("value").is_none() {
                let warning = Diagnostic::warning(node.position, "this is always empty");
                self.diagnostics.push(warning.hint("give it a `value`, a `field` or `link = 1`"));
            }
            Source::Value(String::new())
        };
        Content {
            source,
            has_plain_ampersand: self.flag(node, "ampercentNotEncoded") == Some(true),
            is_required: known.contains(&"required") && self.flag(node, "required") == Some(true),
        }
    }
}
