//! From a request to its document: the cache, a read that is shared with other menus, or a read alone.

use std::{
    collections::HashMap,
    sync::{
        Arc, OnceLock,
        atomic::{AtomicU64, Ordering},
    },
    time::Instant,
};

use parking_lot::Mutex;

use super::{
    cache::{MenuCache, MenuEntry},
    document::MenuDocument,
    explain::why_absent,
    key::{MenuKey, MenuTask},
    reader::{Attempt, MenuReader, Outcome, SizeClass},
    request::{MenuRequest, PageId},
};
use crate::{
    admission::{self, Admission, RequestClass, SingleFlight},
    error::{Error, Result},
    gateway::{
        cache::CacheBudget,
        profiles::{Candidates, Profiles, StoredProfile},
    },
    profile::ReadNeeds,
    typo3::{Absence, FetchPlan, PageRepository, PageTree, Schema, SharedReads, Sites, Uid},
};

/// A menu that has not found all its rows in this many shared reads gets a transaction of its own.
const MAX_SHARED_READS: usize = 12;

/// Equal requests in one shared read run their rules once.
type Attempts = Mutex<HashMap<MenuKey, Arc<OnceLock<Attempt>>>>;

pub struct Menus {
    reader: MenuReader,
    profiles: Arc<Profiles>,
    admission: Arc<Admission>,
    shared_reads: SharedReads<Attempts>,
    single_flight: SingleFlight<(MenuKey, SizeClass), Result<Outcome>>,
    reads_alone: AtomicU64,
    cache_hits: AtomicU64,
    reused: AtomicU64,
}

pub struct MenuStats {
    pub reads: u64,
    pub cache_hits: u64,
    pub reused: u64,
    pub cache_bytes: u64,
}

impl Menus {
    pub fn new(
        repository: Arc<PageRepository>,
        profiles: Arc<Profiles>,
        admission: Arc<Admission>,
        max_document_bytes: usize,
        cache: CacheBudget,
    ) -> Self {
        Self {
            shared_reads: SharedReads::new(repository.clone()),
            reader: MenuReader { repository, cache: MenuCache::new(cache), max_document_bytes },
            profiles,
            admission,
            single_flight: SingleFlight::serial(),
            reads_alone: 0.into(),
            cache_hits: 0.into(),
            reused: 0.into(),
        }
    }

    pub async fn get(self: &Arc<Self>, request: MenuRequest) -> Result<MenuDocument> {
        let MenuReader { repository, cache, .. } = &self.reader;
        let candidates = self.candidates(&request).await?;
        let task = MenuTask::new(request, candidates, repository.sites_fingerprint());
        let known = cache.get(&task.key);
        if let Some(document) = known.as_ref().and_then(|known| known.fresh()) {
            self.cache_hits.fetch_add(1, Ordering::Relaxed);
            return Ok(document);
        }
        let deadline = Instant::now() + repository.settings.time_limit;
        // Boxed, so that a request which the cache answers does not carry its size.
        let document =
            Box::pin(admission::with_deadline(deadline, self.read(&task, known.as_deref()))).await?;
        if known.is_some() && document.as_ref().is_err_and(|error| !error.code.is_temporary()) {
            cache.remove(&task.key);
        }
        document
    }

    /// Renders a text that need not be stored. The result is never cached.
    pub async fn preview(&self, stored: Arc<StoredProfile>, request: &MenuRequest) -> Result<MenuDocument> {
        self.expect_alias(request);
        self.reads_alone.fetch_add(1, Ordering::Relaxed);
        self.reader.preview(&Candidates::new(vec![stored]), request).await
    }

    /// `None` if the page appears in the response to `request`. Without a profile, the menu is TYPO3's own.
    pub async fn why_absent(
        &self,
        uid: Uid,
        profile: Option<&StoredProfile>,
        request: &MenuRequest,
    ) -> Result<Option<Absence>> {
        let compiled = profile.map(StoredProfile::try_compiled).transpose()?;
        let language = request.language.unwrap_or(0);
        let select = |schema: &Schema, sites: &Sites| {
            ReadNeeds::projection(compiled.iter().map(|compiled| &compiled.needs), schema, sites, language)
        };
        let rules = |tree: &PageTree<'_>| why_absent(tree, uid, compiled, request);
        self.reader.repository.read(&request.origin, &request.audience, select, rules).await?
    }

    pub fn sites(&self) -> Arc<Sites> {
        self.reader.repository.sites()
    }

    pub fn stats(&self) -> MenuStats {
        MenuStats {
            reads: self.reads_alone.load(Ordering::Relaxed) + self.shared_reads.reads(),
            cache_hits: self.cache_hits.load(Ordering::Relaxed),
            reused: self.reused.load(Ordering::Relaxed),
            cache_bytes: self.reader.cache.bytes(),
        }
    }

    pub async fn candidates(&self, request: &MenuRequest) -> Result<Arc<Candidates>> {
        self.profiles.registry().await?.candidates(&request.selector).cloned()
    }

    pub(super) fn max_pages(&self) -> usize {
        self.reader.repository.settings.max_pages
    }

    fn expect_alias(&self, request: &MenuRequest) {
        if let Some(PageId::Alias(_)) = request.page {
            self.reader.repository.expect_columns(["alias"]);
        }
    }

    async fn read(self: &Arc<Self>, task: &MenuTask, known: Option<&MenuEntry>) -> Result<MenuDocument> {
        let cache = &self.reader.cache;
        self.expect_alias(&task.key.request);
        let mut outcome = Outcome::TooLarge;
        if !cache.is_large(&task.key) && known.is_none_or(|known| known.dependencies.plan.is_small()) {
            outcome = self.read_small(task, known).await?;
            if let Outcome::TooLarge = outcome {
                cache.mark_large(task.key.clone());
            }
        }
        if let Outcome::TooLarge = outcome {
            outcome = self.read_alone(task, SizeClass::Large).await?;
        }
        let Outcome::Document(document) = outcome else {
            return Err(Error::internal("a read ended without a result"));
        };
        if known.is_some_and(|known| Arc::ptr_eq(&known.metadata, &document.metadata)) {
            self.reused.fetch_add(1, Ordering::Relaxed);
        }
        Ok(document)
    }

    /// Each shared read fetches all rows that are known to be needed, so the last one alone makes the
    /// document.
    async fn read_small(self: &Arc<Self>, task: &MenuTask, known: Option<&MenuEntry>) -> Result<Outcome> {
        let mut learned: Option<FetchPlan> =
            (known.is_none() && self.reader.cache.is_on).then(|| self.reader.first_plan(task)).flatten();
        for _ in 0..MAX_SHARED_READS {
            let Some(plan) = learned.as_ref().or(known.map(|known| &known.dependencies.plan)) else { break };
            if !plan.is_small() {
                return Ok(Outcome::TooLarge);
            }
            let permit = self.admission.admit(RequestClass::Menus)?;
            let Some(read) = self.shared_reads.fetch(plan, permit).await? else { break };
            if let Some(document) = known.and_then(|known| known.unchanged_in(&read.fetched)) {
                return Ok(Outcome::Document(document));
            }
            let attempt = read.memo.lock().entry(task.key.clone()).or_default().clone();
            match attempt.get_or_init(|| self.reader.attempt(task, &read.fetched, SizeClass::Small)) {
                Attempt::Finished(outcome) => return outcome.clone(),
                Attempt::Needs(next) => learned = Some(FetchPlan::clone(next).including(plan)),
            }
        }
        self.read_alone(task, SizeClass::Small).await
    }

    /// Only equal requests share this read.
    async fn read_alone(self: &Arc<Self>, task: &MenuTask, size: SizeClass) -> Result<Outcome> {
        let class = if size == SizeClass::Small { RequestClass::Menus } else { RequestClass::LargeMenus };
        let (menus, owned) = (self.clone(), task.clone());
        let read = move |_| menus.clone().load(owned.clone(), size);
        let flight = self.single_flight.join((task.key.clone(), size), self.admission.admit(class)?, read);
        flight.await.map_err(Error::internal)?
    }

    async fn load(self: Arc<Self>, task: MenuTask, size: SizeClass) -> Result<Outcome> {
        let deadline = Instant::now() + self.reader.repository.settings.time_limit;
        let read = async move {
            let known = self.reader.cache.get(&task.key);
            if let Some(document) = known.as_ref().and_then(|known| known.fresh()) {
                return Ok(Outcome::Document(document));
            }
            self.reads_alone.fetch_add(1, Ordering::Relaxed);
            // The known rows of a small menu have just been tried in a shared read.
            let known = known.filter(|_| size == SizeClass::Large);
            admission::with_deadline(deadline, self.reader.read_alone(&task, known.as_deref(), size)).await?
        };
        if size == SizeClass::Small { read.await } else { admission::run_blocking(read).await? }
    }
}
