//! Changes lists in a YAML text, and leaves every other byte as it is.

use std::ops::Range;

use serde_json::Value as Json;

use super::{node::Node, write};

/// A list is named by its JSON pointer, such as `/pages/0/groups`, and is changed at most once.
pub struct ListEdits<'a> {
    text: &'a str,
    root: &'a Node,
    chars: Vec<char>,
    splices: Vec<(Range<usize>, String)>,
    /// What the edited text must parse to. The caller checks that, since aliases and rare layouts can fail.
    pub expected: Json,
}

impl<'a> ListEdits<'a> {
    pub fn new(text: &'a str, root: &'a Node) -> Self {
        let chars = text.trim_start_matches('\u{FEFF}').chars().collect();
        Self { text, root, chars, splices: Vec::new(), expected: root.to_json() }
    }

    pub fn insert(&mut self, pointer: &str, index: usize, values: &[Json]) -> Option<()> {
        let list = self.find(pointer)?;
        let before = index.checked_sub(1).and_then(|index| list.items().get(index));
        let start = self.start_of(list);
        let (at, text) = if self.is_flow(list) {
            let text = values.iter().map(write::flow).collect::<Vec<_>>().join(", ");
            match before {
                Some(item) => (self.end_of(item), format!(", {text}")),
                None => (start + 1, text + if list.items().is_empty() { "" } else { ", " }),
            }
        } else {
            let column = self.column_of(start);
            let line_break = format!("\n{:column$}", "");
            let text =
                values.iter().map(|value| write::item(value, column)).collect::<Vec<_>>().join(&line_break);
            match before {
                Some(item) => (self.end_of_line(self.end_of(item)), line_break + &text),
                None => (start, text + &line_break),
            }
        };
        self.splices.push((at..at, text));
        let items =
            self.expected.pointer_mut(pointer)?.as_array_mut().filter(|items| index <= items.len())?;
        items.splice(index..index, values.iter().cloned());
        Some(())
    }

    /// `None` if that would lose a comment.
    pub fn replace(&mut self, pointer: &str, value: Json) -> Option<()> {
        let list = self.find(pointer)?;
        let span = self.start_of(list)..self.end_of(list);
        let signs = self.chars.get(span.clone())?.iter().filter(|c| **c == '#').count();
        (signs <= list.to_json().to_string().matches('#').count()).then_some(())?;
        let text = if self.is_flow(list) {
            write::flow(&value)
        } else {
            write::block(&value, self.column_of(span.start))
        };
        self.splices.push((span, text));
        *self.expected.pointer_mut(pointer)? = value;
        Some(())
    }

    pub fn edited_text(&self) -> String {
        let line_break = if self.text.contains("\r\n") { "\r\n" } else { "\n" };
        let mut splices: Vec<_> = self.splices.iter().collect();
        splices.sort_by_key(|(span, _)| span.start);
        let mut result: String = self.text.chars().take_while(|c| *c == '\u{FEFF}').collect();
        let mut from = 0;
        for (span, text) in splices {
            result.extend(self.chars.get(from..span.start).unwrap_or_default());
            result += &text.replace('\n', line_break);
            from = span.end;
        }
        result.extend(self.chars.get(from..).unwrap_or_default());
        result
    }

    fn find(&self, pointer: &str) -> Option<&'a Node> {
        pointer.split('/').skip(1).try_fold(self.root, |node, step| {
            node.get(step).or_else(|| node.items().get(step.parse::<usize>().ok()?)).filter(|it| !it.is_alias)
        })
    }

    fn is_flow(&self, node: &Node) -> bool {
        let is_before_items = node.items().first().is_none_or(|item| node.span.start < item.span.start);
        node.text().is_none() && is_before_items && matches!(self.chars.get(node.span.start), Some('[' | '{'))
    }

    fn column_of(&self, at: usize) -> usize {
        self.chars.get(..at).unwrap_or_default().iter().rev().take_while(|c| **c != '\n').count()
    }

    fn end_of_line(&self, from: usize) -> usize {
        from + self.chars.get(from..).unwrap_or_default().iter().take_while(|c| !"\r\n".contains(**c)).count()
    }

    /// The parser's own position misses the dash of a list that is not indented.
    fn start_of(&self, node: &Node) -> usize {
        let first = node.items().first().filter(|_| !self.is_flow(node));
        let is_dash = |at: &usize| {
            self.chars.get(*at) == Some(&'-') && !self.chars[at - self.column_of(*at)..*at].contains(&'#')
        };
        let dash = first.and_then(|item| (0..self.start_of(item)).rfind(is_dash));
        dash.unwrap_or(node.span.start)
    }

    fn end_of(&self, node: &Node) -> usize {
        let last = node.items().last().or(node.entries().last().map(|(_, value)| value));
        if !self.is_flow(node) {
            // A block of text includes the line breaks after it.
            let own = self.chars.get(..node.span.end).unwrap_or_default();
            return last.map_or_else(
                || own.iter().rposition(|c| !c.is_whitespace()).map_or(0, |at| at + 1),
                |it| self.end_of(it),
            );
        }
        let mut at = last.map_or(node.span.start + 1, |last| self.end_of(last));
        loop {
            at = match self.chars.get(at) {
                None | Some(']' | '}') => return at + 1,
                Some('#') => self.end_of_line(at),
                Some(_) => at + 1,
            };
        }
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;
    use crate::text::yaml::parse_tree;

    const LAYOUTS: [&str; 8] = [
        "list: [a, { b: \"]\" }] # note\nz: 1\n",
        "list: [\n  é, # note\n  [b], ]\n",
        "list:\n- a # note\n- b: 1.50\n  c: [d]\nz: 1\n",
        "list:\n  - - a\n    - b\n  # note\n  - b: |\n      # text\n\nz: 1",
        "# note\nlist:\n  -\n    a: 1\n  - 'b'",
        "\u{FEFF}list:\r\n  - a\r\n  - { b: c } # note\r\n",
        "list:\n- [a]\n- - b # note\n",
        "list:\n  - # note - well-known\n    a: True\n  - b\n",
    ];

    #[test]
    fn only_the_list_changes_in_any_layout() {
        let long = json!({ "a": "word ".repeat(30), "b": [{ "c": "d" }] });
        for (text, index) in LAYOUTS.into_iter().flat_map(|text| [0, 1, 2].map(|index| (text, index))) {
            let root = parse_tree(text).unwrap();
            let mut edits = ListEdits::new(text, &root);
            edits.insert("/list", index, &[long.clone(), json!("x")]).unwrap();
            let edited = edits.edited_text();
            assert_eq!(parse_tree(&edited).map(|it| it.to_json()).ok(), Some(edits.expected), "{edited}");
            assert!(edited.contains("# note"), "{edited}");
        }
    }

    #[test]
    fn a_replacement_loses_no_comment() {
        let replaced = LAYOUTS.map(|text| {
            let root = parse_tree(text).unwrap();
            let mut edits = ListEdits::new(text, &root);
            edits.replace("/list", json!(["x"])).map(|()| edits.edited_text())
        });
        assert_eq!(replaced[0].as_deref(), Some("list: [x] # note\nz: 1\n"));
        assert_eq!(replaced[1..4], [None, None, None]);
        assert_eq!(replaced[5].as_deref(), Some("\u{FEFF}list:\r\n  - x # note\r\n"));
    }
}
