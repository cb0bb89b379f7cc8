//! Edits of a stored definition that preserve its comments and layout.

use serde_json::{Value as Json, json};

use crate::{
    error::UserError,
    text::{
        excerpt,
        yaml::{self, ListEdits, Node},
    },
};

const MAX_COLUMNS: usize = 12;

/// A node with its JSON pointer.
pub type Found<'a> = (String, &'a Node);

pub fn with_lock(text: &str, is_locked: bool) -> Result<String, UserError> {
    let root = yaml::parse::<Node>(text).ok();
    let edited =
        root.and_then(|root| yaml::with_key(text, &[&root], "kind", "locked", &is_locked.to_string()));
    edited.ok_or_else(|| cannot_edit_in_place("name"))
}

/// `value` is parsed as YAML. Fields included by a shortcut or `use` are not changed.
pub fn with_field_property(text: &str, page: &str, property: &str, value: &str) -> Result<String, UserError> {
    if property == "field" || property.is_empty() || !property.chars().all(|c| c.is_ascii_alphabetic()) {
        return Err(UserError::invalid(
            "property",
            format!("`{}` is not a property of fields", excerpt(property)),
        ));
    }
    let root: Node = yaml::parse(text).map_err(|_| cannot_edit_in_place("name"))?;
    let groups = groups_in(find_page(&root, page)?);
    let fields: Vec<_> =
        groups.iter().flat_map(|(_, group)| elements(group)).filter(|it| it.get("field").is_some()).collect();
    let is_plain =
        value.chars().all(|c| c.is_ascii_alphanumeric() || c == '.') && !["", "null"].contains(&value);
    let written = if is_plain { value.to_owned() } else { Json::from(value).to_string() };
    yaml::with_key(text, &fields, "field", property, &written).ok_or_else(|| cannot_edit_in_place("property"))
}

fn cannot_edit_in_place(field: &str) -> UserError {
    let message =
        "the text cannot be changed in place, since the value is a list, a map, a block of text or an alias";
    UserError::invalid(field, message)
}

/// New columns are empty. The content of surplus columns moves to the last one that stays. Rows of buttons and
/// the groups that a template lays out are left as they are.
pub fn with_column_count(text: &str, page: &str, count: usize) -> Result<String, UserError> {
    if !(1..=MAX_COLUMNS).contains(&count) {
        return Err(UserError::invalid(
            "count",
            format!("a group can be given from 1 to {MAX_COLUMNS} columns"),
        ));
    }
    let root = yaml::parse_tree(text).map_err(|_| cannot_edit_in_place("name"))?;
    let mut edits = ListEdits::new(text, &root);
    let empty = json!([{ "text": "" }]);
    let page = find_page(&root, page)?;
    if page.1.get("template").is_some() {
        return Err(UserError::invalid("page", "the page's `template` decides its columns"));
    }
    let mut templated: Vec<String> = Vec::new();
    for (pointer, group) in groups_in(page) {
        templated.extend(group.get("template").map(|_| format!("{pointer}/")));
        let columns: Vec<_> = group.list("columns").iter().map(Node::to_json).collect();
        if columns.len() == count
            || templated.iter().any(|outer| format!("{pointer}/").starts_with(outer))
            || elements(group).all(|it| it.get("button").is_some())
        {
            continue;
        }
        let mut widths: Vec<_> = group.list("widths").iter().map(Node::to_json).collect();
        let done = match columns.split_at_checked(count) {
            None => edits.insert(
                &format!("{pointer}/columns"),
                columns.len(),
                &vec![empty.clone(); count - columns.len()],
            ),
            Some((kept, surplus)) => {
                let mut kept = kept.to_vec();
                let moved =
                    surplus.iter().filter(|column| **column != empty).filter_map(Json::as_array).flatten();
                kept.last_mut()
                    .and_then(Json::as_array_mut)
                    .into_iter()
                    .for_each(|last| last.extend(moved.clone().cloned()));
                edits.replace(&format!("{pointer}/columns"), kept.into())
            }
        };
        let has_widths = !widths.is_empty();
        widths.resize(count, "1".into());
        let done = done.and_then(|()| {
            if has_widths { edits.replace(&format!("{pointer}/widths"), widths.into()) } else { Some(()) }
        });
        done.ok_or_else(|| UserError {
            position: Some(group.position),
            ..UserError::invalid(
                "page",
                "this group's columns have a comment or an alias, which would be lost",
            )
        })?;
    }
    checked_text(&edits)
}

pub fn checked_text(edits: &ListEdits<'_>) -> Result<String, UserError> {
    let text = edits.edited_text();
    let is_right = yaml::parse_tree(&text).is_ok_and(|root| root.to_json() == edits.expected);
    is_right.then_some(text).ok_or_else(|| {
        UserError::invalid("name", "the text cannot be changed in place, perhaps because of an alias")
    })
}

/// The items of a list below a node.
pub fn children<'a>((pointer, parent): &Found<'a>, key: &str) -> Vec<Found<'a>> {
    parent
        .list(key)
        .iter()
        .enumerate()
        .map(|(index, node)| (format!("{pointer}/{key}/{index}"), node))
        .collect()
}

/// A page or an output page.
pub fn find_page<'a>(root: &'a Node, id: &str) -> Result<Found<'a>, UserError> {
    let mut pages =
        ["pages", "outputPages"].into_iter().flat_map(|key| children(&(String::new(), root), key));
    let unknown = || UserError::not_found("page", format!("the form has no page `{}`", excerpt(id)));
    pages.find(|(_, node)| node.get("id").and_then(Node::text) == Some(id)).ok_or_else(unknown)
}

/// At any depth.
pub fn groups_in(parent: Found<'_>) -> Vec<Found<'_>> {
    children(&parent, "groups")
        .into_iter()
        .flat_map(|group| [group.clone()].into_iter().chain(groups_in(group)))
        .collect()
}

pub fn elements(group: &Node) -> impl Iterator<Item = &Node> {
    group.list("columns").iter().flat_map(Node::items)
}
