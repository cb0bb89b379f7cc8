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
    Gateway,
    document::{MenuDocument, SMALL_BYTES},
    registry::{Candidates, StoredProfile},
    request::{MenuRequest, PageId},
    resolve::{
        ResolvedMenu, {self},
    },
    single_flight::SingleFlight,
};
use crate::{
    admission::{
        RequestClass, {self},
    },
    error::{Error, Result},
    gzip,
    profile::{CompiledProfile, Profile},
    typo3::{BudgetExceeded, FetchSet, PageTree, ReadError, Schema, Sites},
};

/// A plan only ever grows stale by asking for too much, so it is made anew now and then.
const FETCH_SET_LIFETIME: Duration = Duration::from_secs(60);
const FETCH_SET_BYTES: u64 = 16 << 20;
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
    single_flight: SingleFlight<(Key, RequestClass), Result<Option<Arc<MenuDocument>>>>,
    /// What the last read needed, and in which class it could be done.
    fetch_sets: Cache<Key, (Arc<FetchSet>, RequestClass)>,
    cached: Cache<Key, Arc<MenuDocument>>,
    /// By the hash of the plain body, so a live menu is compressed once for as long as it stays the same.
    compressed: Cache<u128, Bytes>,
}

impl Key {
    fn parts<'a>(&'a self) -> impl Hash + Eq + use<'a> {
        let MenuRequest { selector, page, language, origin, url } = &*self.request;
        (
            Arc::as_ptr(&self.candidates),
            self.sites,
            selector,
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

impl moka::Expiry<Key, Arc<MenuDocument>> for UntilExpiry {
    fn expire_after_create(&self, _: &Key, document: &Arc<MenuDocument>, now: Instant) -> Option<Duration> {
        Some(document.expires.unwrap_or(now).saturating_duration_since(now))
    }

    fn expire_after_update(
        &self,
        key: &Key,
        document: &Arc<MenuDocument>,
        now: Instant,
        _: Option<Duration>,
    ) -> Option<Duration> {
        self.expire_after_create(key, document, now)
    }
}

impl Menus {
    pub fn new(cache_bytes: u64) -> Self {
        Self {
            single_flight: SingleFlight::new(),
            fetch_sets: Cache::builder()
                .max_capacity(FETCH_SET_BYTES)
                .weigher(|key: &Key, (fetch_set, _): &(Arc<FetchSet>, RequestClass)| {
                    key.weigh(fetch_set.size() * 16)
                })
                .time_to_live(FETCH_SET_LIFETIME)
                .build(),
            cached: Cache::builder()
                .max_capacity(cache_bytes)
                // The compressed copy is counted as a quarter.
                .weigher(|key: &Key, document: &Arc<MenuDocument>| key.weigh(document.body.len() * 5 / 4))
                .expire_after(UntilExpiry)
                .build(),
            compressed: Cache::builder()
                .max_capacity(COMPRESSED_BYTES)
                .weigher(|_, bytes: &Bytes| u32::try_from(ENTRY_BYTES + bytes.len()).unwrap_or(u32::MAX))
                .time_to_idle(FETCH_SET_LIFETIME)
                .build(),
        }
    }

    fn fresh(&self, key: &Key) -> Option<Arc<MenuDocument>> {
        key.candidates.may_be_cached.then(|| self.cached.get(key))?
    }
}

impl Gateway {
    pub async fn menu(self: &Arc<Self>, request: MenuRequest) -> Result<Arc<MenuDocument>> {
        let candidates = self.registry().await?.candidates(&request.selector)?.clone();
        let key =
            Key { candidates, sites: self.repository.sites.load().fingerprint, request: Arc::new(request) };
        if let Some(document) = self.menus.fresh(&key) {
            self.counters.cache_hits.fetch_add(1, Ordering::Relaxed);
            return Ok(document);
        }
        let usual = self.menus.fetch_sets.get(&key).map_or(RequestClass::Menus, |(_, class)| class);
        let deadline = Instant::now() + self.repository.settings.time_limit;
        for class in [usual, RequestClass::LargeMenus] {
            let permit = self.admission.admit(class)?;
            let gateway = self.clone();
            let read = move |(key, class)| gateway.clone().load(key, class);
            let flight = self.menus.single_flight.join((key.clone(), class), permit, read);
            if let Some(document) =
                admission::with_deadline(deadline, flight).await?.map_err(Error::internal)??
            {
                return Ok(document);
            }
        }
        Err(no_document())
    }

    /// The document of a text that need not be stored. It is always live.
    pub async fn preview(
        &self,
        stored_profile: Arc<StoredProfile>,
        request: &MenuRequest,
    ) -> Result<MenuDocument> {
        let read = self.read(&Candidates::new(vec![stored_profile]), request, None, false).await?;
        Ok(read.ok_or_else(no_document)?.0)
    }

    pub fn compressed(&self, document: &MenuDocument) -> Bytes {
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

    async fn load(self: Arc<Self>, key: Key, class: RequestClass) -> Result<Option<Arc<MenuDocument>>> {
        let deadline = Instant::now() + self.repository.settings.time_limit;
        let read = async move { admission::with_deadline(deadline, self.read_and_keep(key, class)).await? };
        if class == RequestClass::Menus { read.await } else { admission::run_blocking(read).await? }
    }

    async fn read_and_keep(&self, key: Key, class: RequestClass) -> Result<Option<Arc<MenuDocument>>> {
        if let Some(document) = self.menus.fresh(&key) {
            return Ok(Some(document));
        }
        let known = self.menus.fetch_sets.get(&key);
        let previous = known.as_ref().map(|(fetch_set, _)| &**fetch_set);
        let read = self.read(&key.candidates, &key.request, previous, class == RequestClass::Menus);
        let Some((document, fetch_set)) = read.await? else {
            self.menus.fetch_sets.invalidate(&key);
            return Ok(None);
        };
        let document = Arc::new(document);
        if let Some(fetch_set) = fetch_set {
            self.menus.fetch_sets.insert(key.clone(), (Arc::new(fetch_set), class));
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
        mut previous: Option<&FetchSet>,
        is_small: bool,
    ) -> Result<Option<(MenuDocument, Option<FetchSet>)>> {
        let budget = self.repository.settings.budget();
        let max_bytes = self.limits.max_document_bytes;
        let (budget, byte_limit) =
            if is_small { (budget.small(), SMALL_BYTES.min(max_bytes)) } else { (budget, max_bytes) };
        self.counters.reads.fetch_add(1, Ordering::Relaxed);
        if matches!(request.page, Some(PageId::Alias(_))) && !self.repository.is_known_column("alias") {
            self.repository.invalidate_schema();
        }
        let mut uncovered: Option<Arc<Profile>> = None;
        loop {
            let read_at = (Instant::now(), jiff::Timestamp::now());
            let select = |schema: &Schema, sites: &Sites| {
                let texts = candidates.all.iter().flat_map(|stored_profile| &stored_profile.compiled);
                CompiledProfile::projection(
                    texts,
                    uncovered.as_deref(),
                    schema,
                    sites,
                    resolve::language_of(request, sites),
                )
            };
            let find = |tree: &PageTree<'_>| ResolvedMenu::find(tree, candidates, request);
            let (menu, fetch_set) = match self
                .repository
                .read_within(budget, &request.origin, select, previous.take(), find)
                .await
            {
                Err(ReadError::Exceeded(BudgetExceeded::Small)) => return Ok(None),
                read => read.map_err(|error| self.explain(error))?,
            };
            let menu = menu?;
            if !menu.stored_profile.try_compiled()?.covers(&menu.profile)
                && uncovered.as_ref() != Some(&menu.profile)
            {
                uncovered = Some(menu.profile);
                continue;
            }
            return match menu.render(request, byte_limit) {
                Err(error) if error.limit.is_some() && byte_limit < max_bytes => Ok(None),
                body => Ok(Some((MenuDocument::new(&menu, body?, read_at), fetch_set))),
            };
        }
    }
}

fn no_document() -> Error {
    Error::internal("a read ended without an answer")
}
