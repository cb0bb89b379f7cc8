//! A visitor's query gets its last response again, if a shared read shows that its rows have not changed.

use std::sync::{
    Arc, Weak,
    atomic::{AtomicU64, Ordering},
};

use super::{loader::PageLoader, operation::Field};
use crate::{
    admission::{Admission, RequestClass},
    auth::{Caller, PublicIdentity},
    error::Result,
    gateway::{CacheKey, Gateway, Registry, ResponseBody, ResponseCache},
    typo3::{Dependencies, SharedReads},
};

const MAX_TEXT_BYTES: usize = 16 << 10;
/// The root fields that depend on nothing besides their [`QuerySources`].
const REUSABLE_FIELDS: [&str; 11] = [
    "page",
    "rootPages",
    "pageBySlug",
    "pageByUrl",
    "redirect",
    "pages",
    "sites",
    "menu",
    "__typename",
    "__schema",
    "__type",
];

/// Equal for requests that get the same response at the same time.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct QueryKey {
    /// The body of a `POST`, or else the query string. It is not parsed unless the query has to run.
    pub text: Arc<[u8]>,
    is_post: bool,
    identity: PublicIdentity,
}

impl QueryKey {
    /// `None` for a caller with a role, and for a text that is too long to keep.
    pub fn new(text: &[u8], is_post: bool, caller: &Caller) -> Option<Self> {
        let identity = caller.public_identity().filter(|_| text.len() <= MAX_TEXT_BYTES)?;
        Some(Self { text: text.into(), is_post, identity })
    }
}

impl CacheKey for QueryKey {
    fn bytes(&self) -> usize {
        self.text.len() + self.identity.origin.host.len() + size_of_val(self.identity.audience.groups())
    }
}

/// What a response was made from.
pub struct QuerySources {
    rows: Box<Dependencies>,
    /// If it has a menu. Compared by identity.
    profiles: Option<Weak<Registry>>,
}

impl QuerySources {
    /// To be taken before the query runs, so that a profile that changes meanwhile counts as changed.
    pub(super) async fn profiles_for(fields: &[Field], gateway: &Gateway) -> Option<Weak<Registry>> {
        let registry = has_menu(fields).then(|| gateway.profiles.registry())?.await;
        registry.ok().as_ref().map(Arc::downgrade)
    }

    pub(super) async fn of(
        fields: &[Field],
        loader: &PageLoader,
        profiles: Option<Weak<Registry>>,
    ) -> Option<Self> {
        let is_reusable = fields.iter().all(|field| REUSABLE_FIELDS.contains(&field.name.as_str()))
            && profiles.is_some() == has_menu(fields);
        let rows = is_reusable.then(|| loader.take_dependencies())?.await?;
        rows.plan.is_small().then_some(Self { rows: rows.into(), profiles })
    }
}

fn has_menu(fields: &[Field]) -> bool {
    fields.iter().any(|field| field.name == "menu")
}

pub struct QueryCache {
    gateway: Arc<Gateway>,
    admission: Arc<Admission>,
    responses: ResponseCache<QueryKey, Option<Weak<Registry>>>,
    shared_reads: SharedReads,
    reused: AtomicU64,
}

impl QueryCache {
    pub(super) fn new(gateway: Arc<Gateway>, admission: Arc<Admission>) -> Self {
        Self {
            responses: gateway.cache.for_queries(),
            shared_reads: gateway.pages.shared_reads(),
            gateway,
            admission,
            reused: 0.into(),
        }
    }

    /// The last response, if it is what the query would return now.
    pub async fn unchanged(&self, key: &QueryKey) -> Result<Option<Arc<ResponseBody>>> {
        let Some(known) = self.responses.get(key) else { return Ok(None) };
        if let Some(profiles) = &known.metadata
            && !Arc::downgrade(&self.gateway.profiles.registry().await?).ptr_eq(profiles)
        {
            return Ok(None);
        }
        let permit = self.admission.admit(RequestClass::PublicGraphql)?;
        let read = self.shared_reads.fetch(&known.dependencies.plan, permit).await?;
        let body = read.and_then(|read| known.body_if_unchanged_in(&read.fetched));
        self.reused.fetch_add(body.is_some().into(), Ordering::Relaxed);
        Ok(body)
    }

    /// A response without `sources` is not kept, and takes the earlier one with it.
    pub fn replace(&self, key: QueryKey, sources: Option<QuerySources>, json: Vec<u8>) -> Arc<ResponseBody> {
        let Some(QuerySources { rows, profiles }) = sources else {
            self.responses.remove(&key);
            return ResponseBody::new(json);
        };
        self.responses.insert(key, profiles, 0, *rows, json)
    }

    pub fn reused(&self) -> u64 {
        self.reused.load(Ordering::Relaxed)
    }

    pub fn bytes(&self) -> u64 {
        self.responses.bytes()
    }
}
