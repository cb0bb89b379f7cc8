//! One read for all requests that wait, whatever they ask for: it fetches the union of their rows.

use std::{
    collections::BTreeSet,
    sync::{
        Arc,
        atomic::{AtomicU64, Ordering},
    },
};

use super::{
    error::ReadError,
    plan::{FetchPlan, Fetched},
    repository::PageRepository,
};
use crate::{
    admission::{Permit, SingleFlight},
    db::{ErrorKind, MAX_BOUND_IDS},
    error::{Error, Result},
    typo3::data::{FetchSet, Lookup, Projection, RecordQuery},
};

/// A plan up to this size is never read together with a larger one.
const FEW_ROWS: usize = 500;
/// A batch takes no further rows beyond this. More would add to the wait, and save next to nothing.
const BATCH_ROWS: usize = 2_000;

/// `S` holds what the requests of one read compute once for all of them.
pub struct SharedReads<S = ()> {
    repository: Arc<PageRepository>,
    single_flight: SingleFlight<BatchKey, Outcome<S>, FetchPlan>,
    reads: Arc<AtomicU64>,
}

pub struct SharedRead<S> {
    pub fetched: Fetched,
    pub memo: S,
}

type Outcome<S> = Result<Option<Arc<SharedRead<S>>>>;

/// Requests share a read only if it costs them about what their own would, and if it needs no column,
/// table or search besides theirs, which could be slow, locked or not granted.
#[derive(Clone, PartialEq, Eq, Hash)]
struct BatchKey {
    has_few_rows: bool,
    is_new: bool,
    parts: Vec<(Arc<Projection>, Vec<&'static RecordQuery>, BTreeSet<Lookup>)>,
}

impl<S: Default + Send + Sync + 'static> SharedReads<S> {
    pub fn new(repository: Arc<PageRepository>) -> Self {
        Self { repository, single_flight: SingleFlight::overlapping(), reads: Arc::default() }
    }

    /// At least the rows of `plan`, from a read that starts after this call. `None` if that read failed
    /// in a way that another request may have caused. The caller must then read alone.
    pub async fn fetch(&self, plan: &FetchPlan, permit: Permit) -> Outcome<S> {
        let (repository, reads) = (self.repository.clone(), self.reads.clone());
        let read = move |_, union| {
            reads.fetch_add(1, Ordering::Relaxed);
            fetch_union(repository.clone(), union)
        };
        let batch = self.single_flight.join_batch(BatchKey::of(plan), permit, |union| add(union, plan), read);
        batch.await.map_err(Error::internal)?
    }

    pub fn reads(&self) -> u64 {
        self.reads.load(Ordering::Relaxed)
    }
}

impl BatchKey {
    fn of(plan: &FetchPlan) -> Self {
        let parts = plan.parts.iter().map(|(projection, fetch_set)| {
            (projection.clone(), fetch_set.records.keys().copied().collect(), fetch_set.lookups.clone())
        });
        Self { has_few_rows: plan.rows <= FEW_ROWS, is_new: plan.is_new, parts: parts.collect() }
    }
}

/// False if the union would become too large.
fn add(union: &mut FetchPlan, plan: &FetchPlan) -> bool {
    if union.parts.is_empty() {
        union.clone_from(plan);
        return true;
    }
    let pairs = || union.parts.iter().zip(&plan.parts).map(|((_, all), (_, own))| (all, own));
    let parents: usize = pairs().map(|(_, own)| own.parents.len()).sum();
    let new_parents: usize = pairs().map(|(all, own)| own.parents.difference(&all.parents).count()).sum();
    let new_others: usize = pairs().map(|(all, own)| new_pages_and_records(all, own)).sum();
    let new_rows = plan.rows * new_parents / parents.max(1) + new_others;
    // A longer list would have to be prepared anew for each read.
    let all_parents = new_parents + pairs().map(|(all, _)| all.parents.len()).sum::<usize>();
    let is_full = (new_rows > 0 && union.rows + new_rows > BATCH_ROWS.max(plan.rows + FEW_ROWS))
        || (new_parents > 0 && all_parents > MAX_BOUND_IDS);
    if !is_full {
        union.rows += new_rows;
        union.parts.iter_mut().zip(&plan.parts).for_each(|((_, all), (_, own))| all.add(own));
    }
    !is_full
}

fn new_pages_and_records(all: &FetchSet, own: &FetchSet) -> usize {
    let records = all.records.values().zip(own.records.values());
    own.pages.difference(&all.pages).count()
        + records.map(|(all, own)| own.difference(all).count()).sum::<usize>()
}

async fn fetch_union<S: Default>(repository: Arc<PageRepository>, union: FetchPlan) -> Outcome<S> {
    let fetched = async {
        let mut session = repository.session(&Default::default()).await?;
        session.budget = session.budget.shared();
        session.fetch_plan(&union).await
    };
    match fetched.await {
        Ok(fetched) => Ok(Some(Arc::new(SharedRead { fetched, memo: S::default() }))),
        Err(ReadError::Database(error)) if repository.should_retry(&error) => Ok(None),
        // An outage is the same for all, and a second attempt would only double their wait.
        Err(ReadError::Database(error)) if error.is_temporary() || error.kind == ErrorKind::Misconfigured => {
            Err(error.into())
        }
        Err(_) => Ok(None),
    }
}
