//! Edits of a stored definition that preserve its comments and layout.

use serde_json::Value as Json;

use crate::{
    error::UserError,
    text::{
        excerpt,
        yaml::{self, Node},
    },
};

pub fn with_lock(text: &str, is_locked: bool) -> Result<String, UserError> {
    let root = yaml::parse::<Node>(text).ok();
    let edited =
        root.and_then(|root| yaml::with_key(text, &[&root], "kind", "locked", &is_locked.to_string()));
    edited.ok_or_else(|| cannot_edit_in_place("name"))
}

/// `value` is parsed as YAML. Fields included by a shortcut or `use` are not changed.
pub fn with_field_property(text: &str, page: &str, property: &str, value: &str) -> Result<String, UserError> {
    fn fields_in<'a>(parent: &'a Node, found: &mut Vec<&'a Node>) {
        for group in parent.list("groups") {
            let elements = group.list("columns").iter().flat_map(Node::items);
            found.extend(elements.filter(|element| element.get("field").is_some()));
            fields_in(group, found);
        }
    }
    if property == "field" || property.is_empty() || !property.chars().all(|c| c.is_ascii_alphabetic()) {
        return Err(UserError::invalid(
            "property",
            format!("`{}` is not a property of fields", excerpt(property)),
        ));
    }
    let root: Node = yaml::parse(text).map_err(|_| cannot_edit_in_place("name"))?;
    let mut pages = root.list("pages").iter().chain(root.list("outputPages"));
    let unknown = || UserError::not_found("page", format!("the form has no page `{}`", excerpt(page)));
    let mut fields = Vec::new();
    fields_in(
        pages.find(|node| node.get("id").and_then(Node::text) == Some(page)).ok_or_else(unknown)?,
        &mut fields,
    );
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
