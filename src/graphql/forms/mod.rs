//! Forms, their repository, their submissions and the outbox. All of it needs the admin token or a forms token.

mod deliveries;
mod designer;
mod drafts;
mod filter;
mod form;
mod mutation;
mod outputs;
mod preview;
mod repository;
mod statistics;
mod submissions;
mod test_run;
mod types;

use async_graphql::MergedObject;

#[derive(MergedObject, Default)]
pub struct FormsQuery(
    form::FormQuery,
    drafts::DraftQuery,
    preview::PreviewQuery,
    designer::DesignerQuery,
    outputs::OutputQuery,
    test_run::TestRunQuery,
    repository::ItemQuery,
    submissions::SubmissionQuery,
    deliveries::DeliveryQuery,
);

#[derive(MergedObject, Default)]
pub struct FormsMutation(
    mutation::FormMutation,
    drafts::DraftMutation,
    outputs::OutputMutation,
    repository::ItemMutation,
    submissions::SubmissionMutation,
    deliveries::DeliveryMutation,
);
