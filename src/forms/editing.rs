//! Changes to a stored text that leave its comments and its layout as they are.

use std::sync::Arc;

use serde_json::Value as Json;

use super::{
    Forms,
    catalog::{Change, StoredForm, missing},
    repository::RepositoryItem,
};
use crate::{
    error::{Result, UserError, UserResult},
    text::{excerpt, yaml, yaml::Node},
};

impl Forms {
    /// `value` is read as YAML would read it. Fields that come by shortcut or `use` stay as they are.
    pub async fn set_field_property(
        &self,
        name: &str,
        page: &str,
        (property, value): (&str, &str),
        expected_revision: Option<i64>,
    ) -> Result<UserResult<Option<Arc<StoredForm>>>> {
        let snapshot = self.definitions.refresh().await?;
        let Some(form) = snapshot.get(name) else { return Ok(Err(missing("form", name).into())) };
        match with_field_property(form.text(), page, property, value) {
            Ok(text) => {
                self.change_form(
                    name,
                    &Change::Update(text),
                    expected_revision.or(Some(form.revision.number)),
                )
                .await
            }
            Err(error) => Ok(Err(error.into())),
        }
    }

    pub async fn lock_item(
        &self,
        name: &str,
        is_locked: bool,
    ) -> Result<UserResult<Option<Arc<RepositoryItem>>>> {
        let snapshot = self.items.refresh().await?;
        let Some(item) = snapshot.get(name) else { return Ok(Err(missing("repository item", name).into())) };
        let text = yaml::parse::<Node>(&item.text)
            .ok()
            .and_then(|root| yaml::with_key(&item.text, &[&root], "kind", "locked", &is_locked.to_string()));
        let Some(text) = text else { return Ok(Err(cannot_edit_in_place("name").into())) };
        self.write_item(
            name,
            &Change::Update(text),
            item.revision.as_ref().map(|revision| revision.number),
            false,
        )
        .await
    }
}

fn with_field_property(
    text: &str,
    page: &str,
    property: &str,
    value: &str,
) -> std::result::Result<String, UserError> {
    fn fields_in<'a>(holder: &'a Node, found: &mut Vec<&'a Node>) {
        for group in holder.list("groups") {
            let elements = group.list("columns").iter().flat_map(Node::items);
            found.extend(elements.filter(|element| element.get("field").is_some()));
            fields_in(group, found);
        }
    }
    if property == "field" || property.is_empty() || !property.chars().all(|c| c.is_ascii_alphabetic()) {
        return Err(UserError::new(
            "INVALID",
            "property",
            format!("`{}` is not a property of fields", excerpt(property)),
        ));
    }
    let root: Node = yaml::parse(text).map_err(|_| cannot_edit_in_place("name"))?;
    let mut pages = root.list("pages").iter().chain(root.list("outputPages"));
    let unknown = || UserError::new("NOT_FOUND", "page", format!("the form has no page `{}`", excerpt(page)));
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
        "the text cannot be changed in place, since the key holds a list, a map, a block of text or an alias";
    UserError::new("INVALID", field, message)
}
