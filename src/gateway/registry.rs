//! The stored and the built-in profiles, and which of them a request can mean.

use std::{
    collections::{BTreeMap, HashMap},
    sync::{Arc, LazyLock},
};

use super::{Gateway, request::ProfileSelector};
use crate::{
    error::{Error, ErrorCode, Result},
    profile::{BUILT_IN, CompiledProfile, Profile},
    store::{Revision, StoreSnapshot},
    text::{Diagnostics, excerpt},
};

/// A profile's text under its name.
#[derive(Debug)]
pub struct StoredProfile {
    pub name: String,
    pub text: String,
    /// `None` for a text that is not stored.
    pub revision: Option<Revision>,
    /// A stored text was checked when it was saved, but perhaps by another version.
    pub compiled: std::result::Result<CompiledProfile, Diagnostics>,
}

/// The profiles that answer to one name or type. Stored ones come first.
#[derive(Debug)]
pub struct Candidates {
    pub all: Vec<Arc<StoredProfile>>,
    pub reads_url: bool,
    pub may_be_cached: bool,
}

pub struct Registry {
    snapshot: Arc<StoreSnapshot<StoredProfile>>,
    by_name: BTreeMap<String, Arc<Candidates>>,
    by_type: HashMap<i64, Arc<Candidates>>,
}

pub fn built_in() -> &'static [Arc<StoredProfile>] {
    static ALL: LazyLock<[Arc<StoredProfile>; BUILT_IN.len()]> =
        LazyLock::new(|| BUILT_IN.map(|(name, text)| Arc::new(StoredProfile::new(name, text))));
    &*ALL
}

/// The profile in force under a name.
pub fn find_profile<'a>(
    snapshot: &'a StoreSnapshot<StoredProfile>,
    name: &str,
) -> Option<&'a Arc<StoredProfile>> {
    snapshot.get(name).or_else(|| built_in().iter().find(|profile| profile.name == name))
}

impl StoredProfile {
    pub fn new(name: &str, text: &str) -> Self {
        Self {
            name: name.to_owned(),
            text: text.to_owned(),
            revision: None,
            compiled: CompiledProfile::new(name, text),
        }
    }

    pub(super) fn stored(revision: &Revision, text: &str) -> Self {
        Self {
            revision: Some(Revision { text: None, ..revision.clone() }),
            ..Self::new(&revision.name, text)
        }
    }

    /// The profile when no condition holds.
    pub fn base(&self) -> Option<&Profile> {
        self.compiled.as_ref().ok().map(|compiled| &*compiled.base)
    }

    pub fn try_compiled(&self) -> Result<&CompiledProfile> {
        self.compiled.as_ref().map_err(|errors| self.broken_error(errors.first_error()))
    }

    pub(super) fn broken_error(&self, error: Option<&crate::text::Diagnostic>) -> Error {
        let message = format!("the profile `{}` has a mistake", self.name);
        let cause = error.map_or(message.clone(), |error| format!("{message} at {error}"));
        Error::new(ErrorCode::ProfileBroken, message).caused_by(cause)
    }
}

impl Candidates {
    pub fn new(all: Vec<Arc<StoredProfile>>) -> Arc<Self> {
        let any = |test: fn(&CompiledProfile) -> bool| {
            all.iter().flat_map(|stored_profile| &stored_profile.compiled).any(test)
        };
        Arc::new(Self {
            reads_url: any(CompiledProfile::reads_url),
            may_be_cached: any(|compiled| compiled.may_be_cached),
            all,
        })
    }

    fn is_same(&self, others: &[Arc<StoredProfile>]) -> bool {
        self.all.len() == others.len() && self.all.iter().zip(others).all(|(a, b)| Arc::ptr_eq(a, b))
    }
}

impl Registry {
    /// Candidates that have not changed since `earlier` stay the same objects, and so keep their cache entries.
    fn new(snapshot: Arc<StoreSnapshot<StoredProfile>>, earlier: Option<&Self>) -> Self {
        let keep = |selector: ProfileSelector, all: Vec<Arc<StoredProfile>>| {
            let known = earlier.and_then(|earlier| earlier.candidates(&selector).ok());
            known.filter(|known| known.is_same(&all)).cloned().unwrap_or_else(|| Candidates::new(all))
        };
        let mut by_name = BTreeMap::new();
        let mut by_type = HashMap::<_, Vec<_>>::new();
        for stored_profile in snapshot.all().chain(built_in()) {
            by_name.entry(stored_profile.name.clone()).or_insert_with(|| {
                keep(ProfileSelector::Name(stored_profile.name.clone()), vec![stored_profile.clone()])
            });
            if let Some(type_num) = stored_profile.base().and_then(|profile| profile.type_num) {
                by_type.entry(type_num).or_default().push(stored_profile.clone());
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
        .ok_or_else(|| unknown(selector))
    }

    /// In the order of their names.
    pub fn all(&self) -> impl Iterator<Item = &Arc<StoredProfile>> {
        self.by_name.values().flat_map(|candidates| &candidates.all)
    }
}

pub fn unknown(selector: &ProfileSelector) -> Error {
    let message = match selector {
        ProfileSelector::Name(name) => format!("there is no profile named `{}`", excerpt(name)),
        ProfileSelector::Type(0) => "ask for /xml/{profile}?id=N or /index.php?id=N&type=555".into(),
        ProfileSelector::Type(number) => format!("no profile has the type {number}"),
    };
    Error::new(ErrorCode::ProfileNotFound, message)
}

impl Gateway {
    /// The profiles as last read from the store.
    pub(super) async fn registry(&self) -> Result<Arc<Registry>> {
        let snapshot = self.store.current().await?;
        Ok(match self.registry.load_full() {
            Some(known) if Arc::ptr_eq(&known.snapshot, &snapshot) => known,
            earlier => {
                let registry = Arc::new(Registry::new(snapshot, earlier.as_deref()));
                self.registry.store(Some(registry.clone()));
                registry
            }
        })
    }
}
