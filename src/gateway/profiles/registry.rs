//! Looks up profiles by name or by type.

use std::{
    collections::{BTreeMap, HashMap},
    sync::Arc,
};

use super::stored::{StoredProfile, built_in_profiles};
use crate::{
    error::{Error, ErrorCode, Result},
    profile::CompiledProfile,
    store::StoreSnapshot,
    text::excerpt,
};

/// The profiles that match one name or type. Stored ones come first.
#[derive(Debug)]
pub struct Candidates {
    pub all: Vec<Arc<StoredProfile>>,
    pub reads_url: bool,
}

pub struct Registry {
    snapshot: Arc<StoreSnapshot<StoredProfile>>,
    by_name: BTreeMap<String, Arc<Candidates>>,
    by_type: HashMap<i64, Arc<Candidates>>,
}

impl Candidates {
    pub fn new(all: Vec<Arc<StoredProfile>>) -> Arc<Self> {
        let reads_url =
            all.iter().filter_map(|stored| stored.compiled.as_ref().ok()).any(CompiledProfile::reads_url);
        Arc::new(Self { all, reads_url })
    }

    fn is_same(&self, others: &[Arc<StoredProfile>]) -> bool {
        self.all.len() == others.len() && self.all.iter().zip(others).all(|(a, b)| Arc::ptr_eq(a, b))
    }
}

impl Registry {
    /// Candidates that have not changed since `earlier` stay the same objects, and so keep their cache entries.
    pub(super) fn new(snapshot: Arc<StoreSnapshot<StoredProfile>>, earlier: Option<&Self>) -> Self {
        let keep = |selector: ProfileSelector, all: Vec<Arc<StoredProfile>>| {
            let known = earlier.and_then(|earlier| earlier.candidates(&selector).ok());
            known.filter(|known| known.is_same(&all)).cloned().unwrap_or_else(|| Candidates::new(all))
        };
        let mut by_name = BTreeMap::new();
        let mut by_type = HashMap::<_, Vec<_>>::new();
        for stored in snapshot.all().chain(built_in_profiles()) {
            by_name
                .entry(stored.name.clone())
                .or_insert_with(|| keep(ProfileSelector::Name(stored.name.clone()), vec![stored.clone()]));
            if let Some(type_num) = stored.base().and_then(|profile| profile.type_num) {
                by_type.entry(type_num).or_default().push(stored.clone());
            }
        }
        let by_type = by_type
            .into_iter()
            .map(|(number, all)| (number, keep(ProfileSelector::Type(number), all)))
            .collect();
        Self { snapshot, by_name, by_type }
    }

    pub fn candidates(&self, selector: &ProfileSelector) -> Result<&Arc<Candidates>> {
        match selector {
            ProfileSelector::Name(name) => self.by_name.get(name),
            ProfileSelector::Type(number) => self.by_type.get(number),
        }
        .ok_or_else(|| profile_not_found(selector))
    }

    pub(super) fn is_built_from(&self, snapshot: &Arc<StoreSnapshot<StoredProfile>>) -> bool {
        Arc::ptr_eq(&self.snapshot, snapshot)
    }

    /// Ordered by name.
    pub fn all(&self) -> impl Iterator<Item = &Arc<StoredProfile>> {
        self.by_name.values().flat_map(|candidates| &candidates.all)
    }
}

pub fn profile_not_found(selector: &ProfileSelector) -> Error {
    let message = match selector {
        ProfileSelector::Name(name) => format!("there is no profile named `{}`", excerpt(name)),
        ProfileSelector::Type(0) => "ask for /xml/{profile}?id=N or /index.php?id=N&type=555".into(),
        ProfileSelector::Type(number) => format!("no profile has the type {number}"),
    };
    Error::new(ErrorCode::ProfileNotFound, message)
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum ProfileSelector {
    Name(String),
    Type(i64),
}
