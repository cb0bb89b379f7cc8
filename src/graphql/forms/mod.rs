//! Forms, their repository, their submissions and the outbox. All of it needs the admin token.

mod deliveries;
mod form;
mod mutation;
mod preview;
mod repository;
mod submissions;

use async_graphql::{Context, ID, MergedObject, Object};
use base64::{Engine, prelude::BASE64_STANDARD};

use super::{request_context, scalars::bad_cursor};
use crate::{error::Result, forms};

#[derive(MergedObject, Default)]
pub struct FormsQuery(
    form::FormQuery,
    preview::PreviewQuery,
    repository::ItemQuery,
    submissions::SubmissionQuery,
    deliveries::DeliveryQuery,
);

#[derive(MergedObject, Default)]
pub struct FormsMutation(
    mutation::FormMutation,
    repository::ItemMutation,
    submissions::SubmissionMutation,
    deliveries::DeliveryMutation,
);

pub struct FileObject(forms::File);

/// A whole file.
#[Object(name = "File")]
impl FileObject {
    /// A name to save it under.
    async fn name(&self) -> &str {
        &self.0.name
    }

    /// By the name's ending.
    async fn media_type(&self) -> &str {
        self.0.media_type()
    }

    /// The content.
    async fn base64(&self, ctx: &Context<'_>) -> Result<String> {
        request_context(ctx)?.budget.spend_text(BASE64_STANDARD.encode(&self.0.content))
    }
}

fn cursor(after: Option<String>) -> Result<Option<i64>> {
    after.map(|after| after.parse().map_err(|_| bad_cursor())).transpose()
}

/// No record has the number 0.
fn number_of(id: &ID) -> i64 {
    id.parse().unwrap_or(0)
}
