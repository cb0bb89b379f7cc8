//! One field, group or page of a form with the repository items that it uses, as one JSON document.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::{Value as Json, json};

use super::{
    bundle::Bundle,
    editing::{checked_text, children, elements, find_page, groups_in},
};
use crate::{
    error::UserError,
    text::{
        excerpt,
        yaml::{self, ListEdits, Node},
    },
};

const FORMAT: u32 = 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum PartKind {
    Field,
    Group,
    Page,
}

#[derive(Serialize, Deserialize)]
pub struct PartBundle {
    t3gate_part: u32,
    kind: PartKind,
    definition: String,
    repository: BTreeMap<String, String>,
}

impl PartKind {
    fn id_key(self) -> &'static str {
        if self == Self::Field { "field" } else { "id" }
    }
}

impl PartBundle {
    /// `None` if the form's pages have no such part.
    pub fn of(form: &Bundle, kind: PartKind, id: &str) -> Option<Self> {
        let root = yaml::parse_tree(&form.definition).ok()?;
        let pages = children(&(String::new(), &root), "pages");
        let groups = pages.clone().into_iter().flat_map(groups_in).map(|(_, group)| group);
        let all: Vec<_> = match kind {
            PartKind::Page => pages.iter().map(|(_, page)| *page).collect(),
            PartKind::Group => groups.collect(),
            PartKind::Field => groups.flat_map(elements).collect(),
        };
        let part = all.into_iter().find(|node| node.get(kind.id_key()).and_then(Node::text) == Some(id))?;
        let definition = yaml::to_yaml(&part.to_json());
        let mut repository = BTreeMap::new();
        let mut unread = vec![&definition];
        while let Some(text) = unread.pop() {
            for (name, item) in form.repository.iter().filter(|(name, _)| mentions(text, name)) {
                unread.extend(repository.insert(name.clone(), item.clone()).is_none().then_some(item));
            }
        }
        Some(Self { t3gate_part: FORMAT, kind, definition, repository })
    }

    pub fn parse(json: &str) -> Result<Self, UserError> {
        let bundle: Self = serde_json::from_str(json.trim_start_matches('\u{FEFF}')).map_err(|error| {
            UserError::invalid("bundle", format!("this is not an exported field, group or page: {error}"))
        })?;
        if bundle.t3gate_part > FORMAT {
            return Err(UserError::invalid("bundle", "a newer t3gate exported this part; upgrade t3gate"));
        }
        Ok(bundle)
    }

    pub fn to_json(&self) -> String {
        format!("{:#}\n", json!(self))
    }

    /// The form with this part. A page goes after `page`, and anything else above the buttons at its end.
    pub fn insert(
        self,
        name: &str,
        text: &str,
        page: &str,
        new_id: Option<&str>,
    ) -> Result<Bundle, UserError> {
        let unreadable = |error| UserError::invalid("bundle", format!("the YAML cannot be read: {error}"));
        let mut part = yaml::parse_tree(&self.definition).map_err(unreadable)?.to_json();
        if let (Some(id), Some(keys)) = (new_id, part.as_object_mut()) {
            keys.insert(self.kind.id_key().into(), id.into());
        }
        let root = yaml::parse_tree(text).map_err(unreadable)?;
        let (pointer, node) = find_page(&root, page)?;
        let has_only_buttons = |group: &Node| {
            group.get("columns").is_some() && elements(group).all(|it| it.get("button").is_some())
        };
        let above_buttons =
            node.list("groups").iter().rposition(|it| !has_only_buttons(it)).map_or(0, |at| at + 1);
        let (list, index, value): (String, _, Json) = match (self.kind, pointer.rsplit_once('/')) {
            (PartKind::Page, Some((list, index))) => {
                (list.into(), index.parse().map_or(0, |at: usize| at + 1), part)
            }
            (PartKind::Field, _) => (pointer + "/groups", above_buttons, json!({ "columns": [[part]] })),
            _ => (pointer + "/groups", above_buttons, part),
        };
        let mut edits = ListEdits::new(text, &root);
        let no_list =
            || UserError::invalid("page", format!("the page `{}` has no `groups` of its own", excerpt(page)));
        edits.insert(&list, index, &[value]).ok_or_else(no_list)?;
        Ok(Bundle::new(name, checked_text(&edits)?, self.repository))
    }
}

/// As a whole word, also after an escaped line break.
fn mentions(yaml: &str, name: &str) -> bool {
    let is_in_word = |c: char| c.is_ascii_alphanumeric() || c == '_';
    yaml.match_indices(name).any(|(at, _)| {
        let (before, after) = (&yaml[..at], &yaml[at + name.len()..]);
        (!before.ends_with(is_in_word) || before.ends_with("\\n")) && !after.starts_with(is_in_word)
    })
}
