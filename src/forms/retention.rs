//! The work of every minute: it deletes old sessions, deliveries and submissions, and saves the page counts.

use std::{sync::Arc, time::Duration};

use super::{
    catalog::Catalog,
    outbox::Outbox,
    session::SessionStore,
    submissions::{PageCounts, Submissions},
};
use crate::{
    clock::{self, DAY_SECONDS},
    error::{Result, UserError, UserResult},
};

const INTERVAL: Duration = Duration::from_secs(60);
/// How long the record of a finished delivery is kept. Its content is deleted immediately.
const DELIVERED_DAYS: i64 = 7;

pub struct Retention {
    pub(super) catalog: Arc<Catalog>,
    pub(super) sessions: SessionStore,
    pub(super) submissions: Arc<Submissions>,
    pub(super) page_counts: Arc<PageCounts>,
    pub(super) outbox: Arc<Outbox>,
}

impl Retention {
    /// Never returns.
    pub async fn run(self: Arc<Self>) {
        loop {
            if let Err(error) = self.delete_expired().await.and(self.page_counts.save().await) {
                error.log();
            }
            tokio::time::sleep(INTERVAL).await;
        }
    }

    /// Does on request what `retentionDays` does. Returns how many were deleted.
    pub async fn delete_submissions(&self, form: &str, before: i64) -> Result<UserResult<i64>> {
        if !self.catalog.has_ever_existed(form).await? {
            return Ok(Err(UserError::not_found("form", "no form has ever had this name").into()));
        }
        self.submissions.delete_before(form, before).await.map(Ok)
    }

    async fn delete_expired(&self) -> Result<()> {
        self.sessions.delete_expired().await?;
        self.outbox.delete_delivered_before(clock::now() - DELIVERED_DAYS * DAY_SECONDS).await?;
        for (form, days) in self.catalog.retention_days().await? {
            self.submissions.delete_before(&form, clock::now() - i64::from(days) * DAY_SECONDS).await?;
        }
        Ok(())
    }
}
