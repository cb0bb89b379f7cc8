//! The revisions of a stored text.

use async_graphql::{Context, Object};

use super::{context::request_context, scalars::DateTime};
use crate::{
    error::{Error, Limit, Result},
    store::{self, RevisionReader, StoredText},
};

const MAX_REVISIONS: u32 = 100;

pub struct RevisionObject(pub store::Revision);

impl RevisionObject {
    pub async fn deletions<T: StoredText>(store: RevisionReader<'_, T>) -> Result<Vec<Self>> {
        Ok(store.deletions().await?.into_iter().map(Self).collect())
    }

    pub async fn history<T: StoredText>(
        store: RevisionReader<'_, T>,
        name: &str,
        first: u32,
        before: Option<i64>,
    ) -> Result<Vec<Self>> {
        if first > MAX_REVISIONS {
            return Err(Error::limit(Limit::First, "`first` asks for more revisions", MAX_REVISIONS));
        }
        Ok(store.history(name, before, first.into()).await?.into_iter().map(Self).collect())
    }
}

/// One saved state of a stored text.
#[Object(name = "Revision")]
impl RevisionObject {
    /// The name that the text is stored under.
    async fn name(&self) -> &str {
        &self.0.name
    }

    /// Counts from 1, and goes on after a deletion.
    async fn revision(&self) -> i64 {
        self.0.number
    }

    /// The text. Null for the revision that deleted it.
    async fn text(&self, ctx: &Context<'_>) -> Result<Option<String>> {
        self.0.text.as_ref().map(|text| request_context(ctx)?.budget.spend_text(text)).transpose()
    }

    /// What made it, such as `update`, `import` or `restore of 3`.
    async fn origin(&self) -> &str {
        &self.0.origin
    }

    /// When it was saved.
    async fn created_at(&self) -> DateTime {
        DateTime(self.0.created_at)
    }
}
