//! Changes to forms.

use std::sync::Arc;

use async_graphql::{Context, InputObject, Object, SimpleObject};

use super::{form::FormObject, types::script_access};
use crate::{
    error::{Result, UserResult},
    forms::StoredForm,
    graphql::{
        context::{FormsEditor, request_context},
        errors::{UserErrorObject, split},
    },
    store::Change,
};

#[derive(Default)]
pub struct FormMutation;

/// The outcome of a change to a form.
#[derive(SimpleObject)]
pub struct FormPayload {
    /// The form that now has the name. Null if the change was refused, or none is left.
    form: Option<FormObject>,
    /// Why the change was refused. Nothing has changed then.
    user_errors: Vec<UserErrorObject>,
}

/// A new form.
#[derive(InputObject)]
struct CreateFormInput {
    /// Up to 64 of a-z, A-Z, 0-9, `.`, `_` and `-`.
    name: String,
    /// The YAML.
    definition: String,
}

/// A new definition for a form. Visitors who are halfway through keep the old one.
#[derive(InputObject)]
struct UpdateFormInput {
    /// The form.
    name: String,
    /// The YAML.
    definition: String,
    /// Refuse the change if the form is no longer at this revision.
    expected_revision: Option<i64>,
}

/// One property for all fields that are written on a page.
#[derive(InputObject)]
struct SetFieldPropertyInput {
    /// The form.
    name: String,
    /// The id of a page or output page.
    page: String,
    /// A key of fields, such as `required` or `type`.
    property: String,
    /// Its value, such as `true` or `static`.
    value: String,
    /// Refuse the change if the form is no longer at this revision.
    expected_revision: Option<i64>,
}

/// One number of columns for all groups that are written on a page.
#[derive(InputObject)]
struct SetColumnCountInput {
    /// The form.
    name: String,
    /// The id of a page or output page.
    page: String,
    /// From 1 to 12.
    count: u32,
    /// Refuse the change if the form is no longer at this revision.
    expected_revision: Option<i64>,
}

/// An exported field, group or page, and its place in a form.
#[derive(InputObject)]
struct ImportFormPartInput {
    /// The form.
    name: String,
    /// What `Form.partBundle` gave.
    bundle: String,
    /// The id of a page. A page goes after it, and a field or group above its last buttons.
    page: String,
    /// A name or id other than the exported one.
    id: Option<String>,
    /// Overwrite unlocked repository items of the same names.
    #[graphql(default)]
    replace: bool,
}

pub fn payload(result: UserResult<Option<Arc<StoredForm>>>) -> FormPayload {
    let (form, user_errors) = split(result);
    FormPayload { form: form.map(FormObject), user_errors }
}

async fn apply(
    ctx: &Context<'_>,
    name: &str,
    change: Change,
    expected_revision: Option<i64>,
) -> Result<FormPayload> {
    request_context(ctx)?.forms.catalog.change_form(name, &change, expected_revision).await.map(payload)
}

#[Object(guard = "FormsEditor")]
impl FormMutation {
    /// Stores a new form.
    async fn create_form(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The new form.")] input: CreateFormInput,
    ) -> Result<FormPayload> {
        apply(ctx, &input.name, Change::Create(input.definition), None).await
    }

    /// Stores a new revision of a form.
    async fn update_form(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The change.")] input: UpdateFormInput,
    ) -> Result<FormPayload> {
        apply(ctx, &input.name, Change::Update(Some(input.definition)), input.expected_revision).await
    }

    /// Takes a form off the web. Its history and its submissions stay, and come back with `restoreForm`.
    async fn delete_form(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The form.")] name: String,
        #[graphql(desc = "Refuse the change if the form is no longer at this revision.")]
        expected_revision: Option<i64>,
    ) -> Result<FormPayload> {
        apply(ctx, &name, Change::Delete, expected_revision).await
    }

    /// Stores a form's definition under a second name.
    async fn copy_form(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The form.")] name: String,
        #[graphql(desc = "The copy's name.")] to: String,
    ) -> Result<FormPayload> {
        apply(ctx, &name, Change::Copy { to }, None).await
    }

    /// Stores an earlier definition as a new revision, of a deleted form too.
    async fn restore_form(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The form.")] name: String,
        #[graphql(desc = "The revision to bring back; by default the last that had a text.")]
        revision: Option<i64>,
        #[graphql(desc = "Refuse the change if the form is no longer at this revision.")]
        expected_revision: Option<i64>,
    ) -> Result<FormPayload> {
        apply(ctx, &name, Change::Restore { revision }, expected_revision).await
    }

    /// Sets one property on all fields of a page, as a new revision. Comments and layout stay.
    async fn set_field_property(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The change.")] input: SetFieldPropertyInput,
    ) -> Result<FormPayload> {
        let SetFieldPropertyInput { name, page, property, value, expected_revision } = input;
        request_context(ctx)?
            .forms
            .catalog
            .set_field_property(&name, &page, &property, &value, expected_revision)
            .await
            .map(payload)
    }

    /// Gives all groups of a page the same number of columns, as a new revision. No element is lost.
    async fn set_column_count(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The change.")] input: SetColumnCountInput,
    ) -> Result<FormPayload> {
        let SetColumnCountInput { name, page, count, expected_revision } = input;
        request_context(ctx)?
            .forms
            .catalog
            .set_column_count(&name, &page, count as usize, expected_revision)
            .await
            .map(payload)
    }

    /// Adds an exported field, group or page to a form, and stores the repository items that came with it.
    async fn import_form_part(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The part and its place.")] input: ImportFormPartInput,
    ) -> Result<FormPayload> {
        let ImportFormPartInput { name, bundle, page, id, replace } = input;
        request_context(ctx)?
            .forms
            .catalog
            .import_part(&bundle, &name, &page, id.as_deref(), replace, script_access(ctx)?)
            .await
            .map(payload)
    }

    /// Stores an exported form and the repository items that came with it.
    async fn import_form(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "What `Form.bundle` gave.")] bundle: String,
        #[graphql(desc = "A name other than the exported one.")] name: Option<String>,
        #[graphql(desc = "Overwrite a form or unlocked items of the same names.", default)] replace: bool,
    ) -> Result<FormPayload> {
        request_context(ctx)?
            .forms
            .catalog
            .import(&bundle, name.as_deref(), replace, script_access(ctx)?)
            .await
            .map(payload)
    }
}
