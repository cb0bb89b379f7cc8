//! From a request to its document: the cache, the shared read, and the read itself.

use std::{
    hash::{Hash, Hasher},
    sync::{Arc, atomic::Ordering},
    time::{Duration, Instant},
};

use bytes::Bytes;
use moka::sync::Cache;
use tokio::task::block_in_place;

use super::{
    Document, Gateway, MenuRequest, Named, PageId,
    answer::{self, Answer},
    document::SMALL_BYTES,
    flights::Flights,
    registry::Candidates,
};
use crate::{
    admission::{self, Class},
    failure::{Failure, Result},
    gzip,
    profile::{Compiled, Profile},
    typo3::{Exceeded, Layout, Plan, ReadError, Sites, Tree},
};

/// A plan only ever grows stale by asking for too much, so it is made anew now and then.
const PLAN_LIFETIME: Duration = Duration::from_secs(60);
const PLAN_BYTES: u64 = 16 << 20;
const COMPRESSED_BYTES: u64 = 16 << 20;
/// What an entry weighs beyond its content.
const ENTRY_BYTES: usize = 512;
/// Compressing more than this would hold up the other requests of its thread.
const MANY_BYTES: usize = 256 << 10;

/// Equal for requests that have the same answer at the same moment.
#[derive(Clone)]
struct Key {
    /// Compared by identity: a changed profile is a new object.
    candidates: Arc<Candidates>,
    sites: u64,
    request: Arc<MenuRequest>,
}

pub struct Menus {
    /// A read in the class of small menus gives `None` if the menu is not one.
    flights: Flights<(Key, Class), Result<Option<Arc<Document>>>>,
    /// What the last read needed, and in which class it could be done.
    plans: Cache<Key, (Arc<Plan>, Class)>,
    cached: Cache<Key, Arc<Document>>,
    /// By the hash of the plain body, so a live menu is compressed once for as long as it stays the same.
    compressed: Cache<u128, Bytes>,
}

impl Key {
    fn parts<'a>(&'a self) -> impl Hash + Eq + use<'a> {
        let MenuRequest { target, page, language, origin, url } = &*self.request;
        (
            Arc::as_ptr(&self.candidates),
            self.sites,
            target,
            page,
            language,
            origin,
            self.candidates.reads_url.then_some(url),
        )
    }

    fn weigh(&self, bytes: usize) -> u32 {
        u32::try_from(ENTRY_BYTES + self.request.url.len() + bytes).unwrap_or(u32::MAX)
    }
}

impl PartialEq for Key {
    fn eq(&self, other: &Self) -> bool {
        self.parts() == other.parts()
    }
}

impl Eq for Key {}

impl Hash for Key {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.parts().hash(state);
    }
}

struct UntilExpiry;

impl moka::Expiry<Key, Arc<Document>> for UntilExpiry {
    fn expire_after_create(&self, _: &Key, document: &Arc<Document>, now: Instant) -> Option<Duration> {
        Some(document.expires.unwrap_or(now).saturating_duration_since(now))
    }

    fn expire_after_update(
        &self,
        key: &Key,
        document: &Arc<Document>,
        now: Instant,
        _: Option<Duration>,
    ) -> Option<Duration> {
        self.expire_after_create(key, document, now)
    }
}

impl Menus {
    pub fn new(cache_bytes: u64) -> Self {
        Self {
            flights: Flights::new(),
            plans: Cache::builder()
                .max_capacity(PLAN_BYTES)
                .weigher(|key: &Key, (plan, _): &(Arc<Plan>, Class)| key.weigh(plan.size() * 16))
                .time_to_live(PLAN_LIFETIME)
                .build(),
            cached: Cache::builder()
                .max_capacity(cache_bytes)
                // The compressed copy is counted as a quarter.
                .weigher(|key: &Key, document: &Arc<Document>| key.weigh(document.body.len() * 5 / 4))
                .expire_after(UntilExpiry)
                .build(),
            compressed: Cache::builder()
                .max_capacity(COMPRESSED_BYTES)
                .weigher(|_, bytes: &Bytes| u32::try_from(ENTRY_BYTES + bytes.len()).unwrap_or(u32::MAX))
                .time_to_idle(PLAN_LIFETIME)
                .build(),
        }
    }

    fn fresh(&self, key: &Key) -> Option<Arc<Document>> {
        key.candidates.may_be_cached.then(|| self.cached.get(key))?
    }
}

impl Gateway {
    pub async fn menu(self: &Arc<Self>, request: MenuRequest) -> Result<Arc<Document>> {
        let candidates = self.registry().await?.candidates(&request.target)?.clone();
        let key = Key { candidates, sites: self.reader.sites.load().fingerprint, request: Arc::new(request) };
        if let Some(document) = self.menus.fresh(&key) {
            self.counters.cache_hits.fetch_add(1, Ordering::Relaxed);
            return Ok(document);
        }
        let usual = self.menus.plans.get(&key).map_or(Class::Menus, |(_, class)| class);
        let deadline = Instant::now() + self.reader.settings.time_limit;
        for class in [usual, Class::LargeMenus] {
            let (place, gateway) = (self.admission.admit(class)?, self.clone());
            let read = move |(key, class)| gateway.clone().fly(key, class);
            let flight = self.menus.flights.join((key.clone(), class), place, read);
            if let Some(document) = admission::until(deadline, flight).await?.map_err(Failure::internal)?? {
                return Ok(document);
            }
        }
        Err(no_document())
    }

    /// The document of a text that need not be stored. It is always live.
    pub async fn preview(&self, named: Arc<Named>, request: &MenuRequest) -> Result<Document> {
        let read = self.read(&Candidates::new(vec![named]), request, None, false).await?;
        Ok(read.ok_or_else(no_document)?.0)
    }

    pub fn compressed(&self, document: &Document) -> Bytes {
        let shared = || self.menus.compressed.get_with(document.hash, || gzip::compress(&document.body));
        match document.compressed.get() {
            Some(bytes) => bytes,
            None if document.body.len() > MANY_BYTES => {
                block_in_place(|| document.compressed.get_or_init(shared))
            }
            None => document.compressed.get_or_init(shared),
        }
        .clone()
    }

    pub fn cached_bytes(&self) -> u64 {
        self.menus.cached.run_pending_tasks();
        self.menus.cached.weighted_size()
    }

    async fn fly(self: Arc<Self>, key: Key, class: Class) -> Result<Option<Arc<Document>>> {
        let deadline = Instant::now() + self.reader.settings.time_limit;
        let read = async move { admission::until(deadline, self.read_and_keep(key, class)).await? };
        if class == Class::Menus { read.await } else { admission::on_own_thread(read).await? }
    }

    async fn read_and_keep(&self, key: Key, class: Class) -> Result<Option<Arc<Document>>> {
        if let Some(document) = self.menus.fresh(&key) {
            return Ok(Some(document));
        }
        let known = self.menus.plans.get(&key);
        let guess = known.as_ref().map(|(plan, _)| &**plan);
        let read = self.read(&key.candidates, &key.request, guess, class == Class::Menus);
        let Some((document, plan)) = read.await? else {
            self.menus.plans.invalidate(&key);
            return Ok(None);
        };
        let document = Arc::new(document);
        if let Some(plan) = plan {
            self.menus.plans.insert(key.clone(), (Arc::new(plan), class));
        }
        if document.expires.is_some() {
            self.menus.cached.insert(key, document.clone());
        }
        Ok(Some(document))
    }

    /// `None` if the read was to be small, and is not.
    async fn read(
        &self,
        candidates: &Candidates,
        request: &MenuRequest,
        mut guess: Option<&Plan>,
        is_small: bool,
    ) -> Result<Option<(Document, Option<Plan>)>> {
        let (budget, max_bytes) = (self.reader.settings.budget(), self.limits.max_document_bytes);
        let (budget, room) =
            if is_small { (budget.small(), SMALL_BYTES.min(max_bytes)) } else { (budget, max_bytes) };
        self.counters.reads.fetch_add(1, Ordering::Relaxed);
        if matches!(request.page, Some(PageId::Alias(_))) && !self.reader.is_known_column("alias") {
            self.reader.forget_layout();
        }
        let mut unforeseen: Option<Arc<Profile>> = None;
        loop {
            let read_at = (Instant::now(), jiff::Timestamp::now());
            let select = |layout: &Layout, sites: &Sites| {
                let texts = candidates.all.iter().flat_map(|named| &named.compiled);
                Compiled::selection(
                    texts,
                    unforeseen.as_deref(),
                    layout,
                    sites,
                    answer::language_of(request, sites),
                )
            };
            let find = |tree: &Tree<'_>| Answer::find(tree, candidates, request);
            let (answer, plan) =
                match self.reader.read_within(budget, &request.origin, select, guess.take(), find).await {
                    Err(ReadError::Exceeded(Exceeded::Small)) => return Ok(None),
                    read => read.map_err(|error| self.explain(error))?,
                };
            let answer = answer?;
            if !answer.named.usable()?.foresaw(&answer.profile)
                && unforeseen.as_ref() != Some(&answer.profile)
            {
                unforeseen = Some(answer.profile);
                continue;
            }
            return match answer.render(request, room) {
                Err(failure) if failure.limit.is_some() && room < max_bytes => Ok(None),
                body => Ok(Some((Document::new(&answer, body?, read_at), plan))),
            };
        }
    }
}

fn no_document() -> Failure {
    Failure::internal("a read ended without an answer")
}
