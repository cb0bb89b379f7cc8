//! A visitor's session: its state, what the pages evaluate to for its answers, and its row in the store.
mod evaluated;
mod evaluation;
mod feedback;
mod page_state;
mod pass;
mod shown_fields;
mod spam_check;
mod state;
mod store;
#[cfg(test)]
mod tests;

pub use evaluated::{EvaluatedElement, EvaluatedField, EvaluatedGroup, EvaluatedPage, default_button};
pub use evaluation::Evaluation;
pub use feedback::{Feedback, SavedLink};
pub use page_state::PageState;
pub use pass::initial_value;
pub use shown_fields::{ShownFields, page_query};
pub use spam_check::PROOF_BITS;
pub use state::{Answers, FormSession, RowVersion, remember};
pub use store::{SessionStore, write_session};
