//! From a request to its document: the cache, the shared read, and the read itself.

use std::{
    sync::{
        Arc,
        atomic::{AtomicU64, Ordering},
    },
    time::Instant,
};

use bytes::Bytes;

use super::{
    cache::{Key, MenuCache},
    document::{MenuDocument, SMALL_BYTES},
    explain::why_absent,
    request::{MenuRequest, PageId},
    resolve::{self, ResolvedMenu},
    single_flight::SingleFlight,
};
use crate::{
    admission::{self, Admission, RequestClass},
    error::{Error, Result},
    gateway::profiles::{Candidates, Profiles, StoredProfile},
    profile::ReadNeeds,
    typo3::{
        Absence, BudgetExceeded, FetchSet, PageRepository, PageTree, Projection, ReadError, ReadSession,
        RowSnapshot, Schema, Sites, Uid,
    },
};

pub struct Menus {
    repository: Arc<PageRepository>,
    profiles: Arc<Profiles>,
    admission: Arc<Admission>,
    max_document_bytes: usize,
    /// A read in the class of small menus returns `None` if the menu is large.
    single_flight: SingleFlight<(Key, RequestClass), Result<Option<Arc<MenuDocument>>>>,
    cache: MenuCache,
    reads: AtomicU64,
    cache_hits: AtomicU64,
}

pub struct MenuStats {
    pub reads: u64,
    pub cache_hits: u64,
    pub cache_bytes: u64,
}

impl Menus {
    pub fn new(
        repository: Arc<PageRepository>,
        profiles: Arc<Profiles>,
        admission: Arc<Admission>,
        max_document_bytes: usize,
        cache_bytes: u64,
    ) -> Self {
        Self {
            repository,
            profiles,
            admission,
            max_document_bytes,
            single_flight: SingleFlight::new(),
            cache: MenuCache::new(cache_bytes),
            reads: 0.into(),
            cache_hits: 0.into(),
        }
    }

    pub async fn get(self: &Arc<Self>, request: MenuRequest) -> Result<Arc<MenuDocument>> {
        let candidates = self.candidates(&request).await?;
        let key = Key { candidates, sites: self.repository.sites_fingerprint(), request: Arc::new(request) };
        if let Some(document) = self.cache.fresh(&key) {
            self.cache_hits.fetch_add(1, Ordering::Relaxed);
            return Ok(document);
        }
        let last_class = self.cache.fetch_sets.get(&key).map_or(RequestClass::Menus, |(_, class)| class);
        let deadline = Instant::now() + self.repository.settings.time_limit;
        for class in [last_class, RequestClass::LargeMenus] {
            let permit = self.admission.admit(class)?;
            let menus = self.clone();
            let read = move |(key, class)| menus.clone().load(key, class);
            let flight = self.single_flight.join((key.clone(), class), permit, read);
            if let Some(document) =
                admission::with_deadline(deadline, flight).await?.map_err(Error::internal)??
            {
                return Ok(document);
            }
        }
        Err(no_document())
    }

    /// Renders a text that need not be stored. The result is never cached.
    pub async fn preview(&self, stored: Arc<StoredProfile>, request: &MenuRequest) -> Result<MenuDocument> {
        let read = self.read(&Candidates::new(vec![stored]), request, None, false).await?;
        Ok(read.ok_or_else(no_document)?.0)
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
        let budget = self.repository.settings.budget();
        self.repository.read_within(budget, &request.origin, &request.audience, select, None, rules).await?.0
    }

    /// Reads a menu within a caller's own snapshot and budget. The inner error is the menu's own.
    pub async fn read_in(
        session: &mut ReadSession,
        candidates: &Candidates,
        request: &MenuRequest,
    ) -> std::result::Result<Result<ResolvedMenu>, ReadError> {
        let mut further = ReadNeeds::default();
        loop {
            let projection = projection(candidates, &further, request, &session.schema, &session.sites);
            let find = |tree: &PageTree<'_>| ResolvedMenu::find(tree, candidates, request);
            match session.resolve(&mut RowSnapshot::new(projection.into()), find).await? {
                Ok(menu) if menu.add_further_needs(&mut further) => {}
                found => return Ok(found),
            }
        }
    }

    pub fn sites(&self) -> Arc<Sites> {
        self.repository.sites()
    }

    pub fn compressed(&self, document: &MenuDocument) -> Bytes {
        self.cache.compressed(document)
    }

    pub fn stats(&self) -> MenuStats {
        MenuStats {
            reads: self.reads.load(Ordering::Relaxed),
            cache_hits: self.cache_hits.load(Ordering::Relaxed),
            cache_bytes: self.cache.cached_bytes(),
        }
    }

    pub async fn candidates(&self, request: &MenuRequest) -> Result<Arc<Candidates>> {
        self.profiles.registry().await?.candidates(&request.selector).cloned()
    }

    pub(super) fn max_pages(&self) -> usize {
        self.repository.settings.max_pages
    }

    async fn load(self: Arc<Self>, key: Key, class: RequestClass) -> Result<Option<Arc<MenuDocument>>> {
        let deadline = Instant::now() + self.repository.settings.time_limit;
        let read = async move { admission::with_deadline(deadline, self.read_and_cache(key, class)).await? };
        if class == RequestClass::Menus { read.await } else { admission::run_blocking(read).await? }
    }

    async fn read_and_cache(&self, key: Key, class: RequestClass) -> Result<Option<Arc<MenuDocument>>> {
        if let Some(document) = self.cache.fresh(&key) {
            return Ok(Some(document));
        }
        let known = self.cache.fetch_sets.get(&key);
        let previous = known.as_ref().map(|(fetch_set, _)| &**fetch_set);
        let read = self.read(&key.candidates, &key.request, previous, class == RequestClass::Menus);
        let Some((document, fetch_set)) = read.await? else {
            self.cache.fetch_sets.invalidate(&key);
            return Ok(None);
        };
        let document = Arc::new(document);
        if let Some(fetch_set) = fetch_set {
            self.cache.fetch_sets.insert(key.clone(), (Arc::new(fetch_set), class));
        }
        if document.expires.is_some() {
            self.cache.documents.insert(key, document.clone());
        }
        Ok(Some(document))
    }

    /// `None` if the read exceeds the budget of a small menu.
    async fn read(
        &self,
        candidates: &Candidates,
        request: &MenuRequest,
        mut previous: Option<&FetchSet>,
        is_small: bool,
    ) -> Result<Option<(MenuDocument, Option<FetchSet>)>> {
        let budget = self.repository.settings.budget();
        let max_bytes = self.max_document_bytes;
        let (budget, byte_limit) =
            if is_small { (budget.small(), SMALL_BYTES.min(max_bytes)) } else { (budget, max_bytes) };
        self.reads.fetch_add(1, Ordering::Relaxed);
        if matches!(request.page, Some(PageId::Alias(_))) && !self.repository.is_known_column("alias") {
            self.repository.invalidate_schema();
        }
        let mut further = ReadNeeds::default();
        loop {
            let read_at = (Instant::now(), jiff::Timestamp::now());
            let select =
                |schema: &Schema, sites: &Sites| projection(candidates, &further, request, schema, sites);
            let find = |tree: &PageTree<'_>| ResolvedMenu::find(tree, candidates, request);
            let (menu, fetch_set) = match self
                .repository
                .read_within(budget, &request.origin, &request.audience, select, previous.take(), find)
                .await
            {
                Err(ReadError::Exceeded(BudgetExceeded::Small)) => return Ok(None),
                read => read?,
            };
            let menu = menu?;
            if menu.add_further_needs(&mut further) {
                continue;
            }
            return match menu.render(request, byte_limit) {
                Err(error) if error.limit.is_some() && byte_limit < max_bytes => Ok(None),
                body => Ok(Some((MenuDocument::new(&menu, request.format, body?, read_at), fetch_set))),
            };
        }
    }
}

fn projection(
    candidates: &Candidates,
    further: &ReadNeeds,
    request: &MenuRequest,
    schema: &Schema,
    sites: &Sites,
) -> Projection {
    let texts = candidates.all.iter().filter_map(|stored| stored.compiled.as_ref().ok());
    let needs = texts.map(|compiled| &compiled.needs).chain([further]);
    ReadNeeds::projection(needs, schema, sites, resolve::language_of(request, sites))
}

fn no_document() -> Error {
    Error::internal("a read ended without a result")
}
