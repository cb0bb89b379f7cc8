//! A visitor's session: its state, what the pages evaluate to for its answers, and its row in the store.
mod evaluated;
mod evaluation;
mod feedback;
mod page_state;
mod shown_fields;
mod state;
mod store;
#[cfg(test)]
mod tests;

pub use evaluated::{EvaluatedElement, EvaluatedField, EvaluatedGroup, EvaluatedPage, default_button};
pub use evaluation::{Evaluation, initial_value};
pub use feedback::Feedback;
pub use page_state::PageState;
pub use shown_fields::{ShownFields, page_query};
pub use state::{Answers, FormSession, RowVersion, remember};
pub use store::{SessionStore, write_session};
