//! The tree that a text describes: each node may have a value and children.

use std::sync::Arc;

use indexmap::IndexMap;

use super::{
    limits::{MAX_DEPTH, MAX_NODES},
    path,
};
use crate::text::{Diagnostic, Position, excerpt};

/// Cheap to clone: copies share their children until one of them is changed.
#[derive(Clone, Debug)]
pub struct Node {
    value: Option<Arc<str>>,
    is_reference: bool,
    children: Arc<IndexMap<path::Name, Node>>,
    /// This node and all below it, counted as if nothing were shared.
    size: usize,
    /// An upper bound on the levels below.
    height: usize,
    /// The statement that last gave the node its value, or that created it.
    pub position: Position,
    pub value_position: Position,
}

impl Node {
    pub fn empty(position: Position) -> Self {
        let children = Arc::default();
        Self {
            value: None,
            is_reference: false,
            children,
            size: 1,
            height: 0,
            position,
            value_position: position,
        }
    }

    pub fn value(&self) -> Option<&str> {
        self.value.as_deref()
    }

    /// The value, unless it is unset or empty.
    pub fn text(&self) -> Option<&str> {
        self.value().filter(|value| !value.is_empty())
    }

    /// Truthy in PHP: anything but unset, empty and `0`.
    pub fn is_true(&self) -> bool {
        self.text().is_some_and(|value| value != "0")
    }

    pub fn child(&self, name: &str) -> Option<&Node> {
        self.children.get(name)
    }

    /// In the order of their definition.
    pub fn children(&self) -> impl Iterator<Item = (&str, &Node)> {
        self.children.iter().map(|(name, node)| (&**name, node))
    }

    /// The children whose names are plain integers, in numeric order.
    pub fn numbered(&self) -> Vec<(i64, &Node)> {
        let mut numbered: Vec<_> =
            self.children().filter_map(|(name, node)| Some((Self::number_of(name)?, node))).collect();
        numbered.sort_by_key(|(number, _)| *number);
        numbered
    }

    /// `010` and `1a` are names, not numbers.
    pub fn number_of(name: &str) -> Option<i64> {
        name.parse().ok().filter(|number| itoa::Buffer::new().format(*number) == name)
    }

    pub fn size(&self) -> usize {
        self.size
    }

    /// This node with its reference followed: the source as it is in the finished tree `root`, overlaid
    /// with this node's own children. `is_object` also follows the older form `= < path`.
    pub fn resolved(&self, root: &Node, is_object: bool) -> Result<Node, Diagnostic> {
        let mut node = self.clone();
        for _ in 0..MAX_DEPTH {
            let source = node.value().and_then(|value| value.strip_prefix('<')).map(str::trim);
            let source =
                source.filter(|source| node.is_reference || (is_object && path::is_reference(source)));
            let Some(source) = source else { return Ok(node) };
            let mut base =
                path::split(source).and_then(|path| root.get(&path)).cloned().ok_or_else(|| {
                    Diagnostic::error(
                        self.position,
                        format!("`{}` is referred to but not defined", excerpt(source)),
                    )
                })?;
            base.overlay(&node);
            if base.size > MAX_NODES {
                return Err(too_many_nodes(self.position));
            }
            node = Node { position: self.position, ..base };
        }
        Err(Diagnostic::error(self.position, "this reference leads back to itself"))
    }

    /// This node, overlaid with the value and the children of `later`.
    pub fn overridden_by(mut self, later: Node) -> Node {
        if later.value.is_some() {
            self.take_value_of(&later);
        }
        self.overlay(&later);
        self
    }

    fn overlay(&mut self, local: &Node) {
        for (name, child) in local.children.iter() {
            self.change(std::slice::from_ref(name), child.position, |node| {
                *node = std::mem::replace(node, Node::empty(child.position)).overridden_by(child.clone());
            });
        }
    }

    fn take_value_of(&mut self, other: &Node) {
        self.value = other.value.clone();
        self.is_reference = other.is_reference;
        self.position = other.position;
        self.value_position = other.value_position;
    }

    pub(super) fn get(&self, path: &[path::Name]) -> Option<&Node> {
        path.iter().try_fold(self, |node, name| node.child(name))
    }

    pub(super) fn height(&self) -> usize {
        self.height
    }

    pub(super) fn set(
        &mut self,
        path: &[path::Name],
        value: &str,
        is_reference: bool,
        at: (Position, Position),
    ) {
        self.change(path, at.0, |node| {
            node.value = Some(value.into());
            node.is_reference = is_reference;
            (node.position, node.value_position) = at;
        });
    }

    pub(super) fn copy(&mut self, path: &[path::Name], source: Node, position: Position) {
        self.change(path, position, |node| {
            if source.value.is_some() {
                node.take_value_of(&source);
            }
            node.children = source.children;
            node.size = source.size;
            node.height = source.height;
            node.position = position;
        });
    }

    pub(super) fn unset(&mut self, path: &[path::Name]) {
        if let (Some((name, parent)), Some(_)) = (path.split_last(), self.get(path)) {
            self.change(parent, Position::START, |node| {
                node.size -= Arc::make_mut(&mut node.children).shift_remove(name).map_or(0, |gone| gone.size);
            });
        }
    }

    /// The entries that a change at `path` has to duplicate, because copies still share them.
    pub(super) fn cost_of_change(&self, path: &[path::Name]) -> usize {
        let mut node = Some(self);
        let mut shared = false;
        let mut cost = 0;
        for name in path {
            let Some(parent) = node else { break };
            shared |= Arc::strong_count(&parent.children) > 1;
            cost += if shared { parent.children.len() } else { 0 };
            node = parent.child(name);
        }
        cost
    }

    /// Applies `edit` to the node at `path`, creating it if needed, and updates the sizes above it.
    fn change(&mut self, path: &[path::Name], position: Position, edit: impl FnOnce(&mut Node)) {
        let Some((name, below)) = path.split_first() else { return edit(self) };
        let children = Arc::make_mut(&mut self.children);
        let before = children.get(name).map_or(0, Node::size);
        let child = children.entry(name.clone()).or_insert_with(|| Node::empty(position));
        child.change(below, position, edit);
        self.size = self.size - before + child.size;
        self.height = self.height.max(child.height + 1);
    }

    /// The same tree with every position moved to `position`, for text that the user never sees.
    pub fn with_position(&self, position: Position) -> Node {
        let children =
            self.children.iter().map(|(name, child)| (name.clone(), child.with_position(position)));
        Node { children: Arc::new(children.collect()), position, value_position: position, ..self.clone() }
    }
}

pub(super) fn too_many_nodes(position: Position) -> Diagnostic {
    Diagnostic::error(position, format!("this makes more than the limit of {MAX_NODES} nodes"))
}

/// PHP's integer cast: the leading digits, or 0.
pub fn integer(text: &str) -> i64 {
    let text = text.trim_start();
    let sign = usize::from(text.starts_with(['-', '+']));
    let digits = text[sign..].bytes().take_while(u8::is_ascii_digit).count();
    let overflow = if text.starts_with('-') { i64::MIN } else { i64::MAX };
    text[..sign + digits].parse().unwrap_or(if digits == 0 { 0 } else { overflow })
}
