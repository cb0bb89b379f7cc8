//! Forms, their repository, their submissions and the outbox. All of it needs the admin token.

mod deliveries;
mod form;
mod mutation;
mod preview;
mod repository;
mod submissions;
mod types;

use async_graphql::MergedObject;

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
