//! The size limits of one response, checked while it is built.

use std::sync::{
    Arc, OnceLock,
    atomic::{AtomicUsize, Ordering},
};

use tokio::sync::{OnceCell, OwnedSemaphorePermit, Semaphore};

use crate::error::{Error, Limit, Result};

/// With this many fields per page, a response can reach the page limit.
const VALUES_PER_PAGE: usize = 10;
const MIN_VALUES: usize = 100_000;
/// From this size on, a response counts as large.
const MANY_VALUES: usize = 50_000;
const MAX_TEXT_BYTES: usize = 32 << 20;

pub struct ResponseBudget {
    pub max_pages: usize,
    pub max_text_bytes: usize,
    pages: AtomicUsize,
    values: AtomicUsize,
    text_bytes: AtomicUsize,
    overrun: OnceLock<Error>,
    large_responses: Arc<Semaphore>,
    large_permit: OnceCell<Option<OwnedSemaphorePermit>>,
}

impl ResponseBudget {
    /// One of `shares` equal parts.
    pub fn new(max_pages: usize, batch_size: usize, large_responses: Arc<Semaphore>) -> Self {
        Self {
            max_pages: max_pages.div_ceil(batch_size),
            max_text_bytes: MAX_TEXT_BYTES / batch_size,
            pages: 0.into(),
            values: 0.into(),
            text_bytes: 0.into(),
            overrun: OnceLock::new(),
            large_responses,
            large_permit: OnceCell::new(),
        }
    }

    /// Exceeding a limit anywhere fails the whole response.
    pub fn check(&self) -> Result<()> {
        self.overrun.get().cloned().map_or(Ok(()), Err)
    }

    pub fn pages_left(&self) -> usize {
        self.max_pages.saturating_sub(self.pages.load(Ordering::Relaxed))
    }

    /// `width` is the number of fields that are selected on each page.
    pub async fn spend_pages(&self, pages: usize, width: usize) -> Result<()> {
        if self.pages.fetch_add(pages, Ordering::Relaxed) + pages > self.max_pages {
            return Err(self.too_many_pages());
        }
        self.spend_values(pages.saturating_mul(width)).await
    }

    pub async fn spend_values(&self, values: usize) -> Result<()> {
        let spent = self.values.fetch_add(values, Ordering::Relaxed) + values;
        let max = self.max_pages.saturating_mul(VALUES_PER_PAGE).max(MIN_VALUES);
        if spent > max {
            return Err(self.overrun(Error::limit(
                Limit::GraphqlValues,
                "the response has more values",
                max,
            )));
        } else if spent > MANY_VALUES && !self.large_permit.initialized() {
            let acquire = || async { self.large_responses.clone().acquire_owned().await.ok() };
            Box::pin(self.large_permit.get_or_init(acquire)).await;
        }
        self.check()
    }

    pub fn spend_text(&self, text: impl AsRef<str> + Into<String>) -> Result<String> {
        self.spend_bytes(text.as_ref().len()).map(|()| text.into())
    }

    pub fn spend_bytes(&self, bytes: usize) -> Result<()> {
        if self.text_bytes.fetch_add(bytes, Ordering::Relaxed) + bytes > self.max_text_bytes {
            return Err(self.too_much_text());
        }
        Ok(())
    }

    pub fn too_much_text(&self) -> Error {
        self.overrun(Error::limit(
            Limit::GraphqlText,
            "the response has more MiB of text",
            self.max_text_bytes >> 20,
        ))
    }

    pub fn too_many_pages(&self) -> Error {
        self.overrun(Error::limit(Limit::MaxGraphqlPages, "the response needs more pages", self.max_pages))
    }

    pub fn overrun(&self, error: Error) -> Error {
        self.overrun.get_or_init(|| error).clone()
    }
}
