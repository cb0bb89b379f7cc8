//! Reads an EXT:form definition, and remembers what was read, so that nothing is dropped without a note.

use std::{cell::RefCell, collections::HashSet};

use crate::text::{Diagnostic, Position, excerpt, yaml::Node};

/// The addresses of the nodes that were read.
#[derive(Default)]
pub struct ReadNodes(RefCell<HashSet<*const Node>>);

/// A value, with the values of variants on top of it. It has no layer where a key is missing.
#[derive(Clone)]
pub struct Source<'a> {
    layers: Vec<&'a Node>,
    read: &'a ReadNodes,
}

impl ReadNodes {
    pub fn root<'a>(&'a self, node: &'a Node) -> Source<'a> {
        Source { layers: vec![node], read: self }
    }

    /// A note for each outermost key that has a value and was not read.
    pub fn unread(&self, node: &Node) -> Vec<Diagnostic> {
        let of_key =
            |(key, inner): &(String, Node)| match self.0.borrow().contains(&std::ptr::from_ref(inner)) {
                true => self.unread(inner),
                false if is_empty(inner) => Vec::new(),
                false => vec![Diagnostic::warning(
                    inner.position,
                    format!("`{}` has no equivalent, and is left out", excerpt(key)),
                )],
            };
        node.entries()
            .iter()
            .flat_map(of_key)
            .chain(node.items().iter().flat_map(|item| self.unread(item)))
            .collect()
    }

    fn add_all(&self, node: &Node) {
        self.0.borrow_mut().insert(node);
        node.items()
            .iter()
            .chain(node.entries().iter().map(|(_, inner)| inner))
            .for_each(|it| self.add_all(it));
    }
}

fn is_empty(node: &Node) -> bool {
    node.text().is_none_or(str::is_empty)
        && node.items().is_empty()
        && node.entries().iter().all(|(_, it)| is_empty(it))
}

impl<'a> Source<'a> {
    /// `path` has keys with `/` between them.
    pub fn at(&self, path: &str) -> Self {
        path.split('/').fold(self.clone(), |source, key| {
            source.of(source.layers.iter().filter_map(|it| it.get(key)).collect())
        })
    }

    /// `None` if it is missing or empty.
    pub fn text(&self, path: &str) -> Option<&'a str> {
        self.at(path).own_text()
    }

    pub fn own_text(&self) -> Option<&'a str> {
        self.layers.last()?.text().filter(|text| !text.is_empty())
    }

    pub fn flag(&self, path: &str) -> Option<bool> {
        self.text(path).map(|text| !["false", "0"].contains(&&*text.to_lowercase()))
    }

    /// The items of all layers. TYPO3 also writes a list as a map with numbers for keys.
    pub fn items(&self) -> Vec<Self> {
        let all = self
            .layers
            .iter()
            .flat_map(|it| it.items().iter().chain(it.entries().iter().map(|(_, inner)| inner)));
        all.map(|item| self.of(vec![item])).collect()
    }

    /// A later layer replaces the value of a key. A list has numbers for keys.
    pub fn entries(&self) -> Vec<(String, Self)> {
        let of_layer = |node: &&'a Node| {
            let numbered = node.items().iter().enumerate().map(|(index, item)| (index.to_string(), item));
            node.entries().iter().map(|(key, inner)| (key.clone(), inner)).chain(numbered)
        };
        let all = self.layers.iter().flat_map(of_layer).map(|(key, inner)| (key, self.of(vec![inner])));
        all.collect::<indexmap::IndexMap<_, _>>().into_iter().collect()
    }

    pub fn with(&self, variant: &Self) -> Self {
        Self { layers: [&self.layers[..], &variant.layers].concat(), read: self.read }
    }

    /// For what needs no note, or has got one as a whole.
    pub fn skip(&self) {
        self.layers.iter().for_each(|node| self.read.add_all(node));
    }

    pub fn exists(&self) -> bool {
        self.layers.iter().any(|node| !is_empty(node))
    }

    pub fn position(&self) -> Position {
        self.layers.last().map_or(Position::START, |node| node.position)
    }

    fn of(&self, layers: Vec<&'a Node>) -> Self {
        self.read.0.borrow_mut().extend(layers.iter().map(|node| std::ptr::from_ref(*node)));
        Self { layers, read: self.read }
    }
}
