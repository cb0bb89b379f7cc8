//! The stored and the built-in profiles, and which of them a request can mean.

use std::{
    collections::{BTreeMap, HashMap},
    sync::{Arc, LazyLock},
};

use super::{Gateway, Target};
use crate::{
    failure::{Code, Failure, Result},
    profile::{BUILT_IN, Compiled, Profile},
    store::{Contents, Revision},
    text::{Diagnostics, excerpt},
};

/// A profile's text under its name.
#[derive(Debug)]
pub struct Named {
    pub name: String,
    pub text: String,
    /// `None` for a text that is not stored.
    pub revision: Option<Revision>,
    /// A stored text was checked when it was saved, but perhaps by another version.
    pub compiled: std::result::Result<Compiled, Diagnostics>,
}

/// The profiles that answer to one name or type. Stored ones come first.
#[derive(Debug)]
pub struct Candidates {
    pub all: Vec<Arc<Named>>,
    pub reads_url: bool,
    pub may_be_cached: bool,
}

pub struct Registry {
    contents: Arc<Contents<Named>>,
    by_name: BTreeMap<String, Arc<Candidates>>,
    by_type: HashMap<i64, Arc<Candidates>>,
}

pub fn built_in() -> &'static [Arc<Named>] {
    static ALL: LazyLock<[Arc<Named>; BUILT_IN.len()]> =
        LazyLock::new(|| BUILT_IN.map(|(name, text)| Arc::new(Named::new(name, text))));
    &*ALL
}

/// The profile in force under a name.
pub fn named<'a>(contents: &'a Contents<Named>, name: &str) -> Option<&'a Arc<Named>> {
    contents.get(name).or_else(|| built_in().iter().find(|profile| profile.name == name))
}

impl Named {
    pub fn new(name: &str, text: &str) -> Self {
        Self {
            name: name.to_owned(),
            text: text.to_owned(),
            revision: None,
            compiled: Compiled::new(name, text),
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

    pub fn usable(&self) -> Result<&Compiled> {
        self.compiled.as_ref().map_err(|mistakes| self.broken(mistakes.first_error()))
    }

    pub(super) fn broken(&self, mistake: Option<&crate::text::Diagnostic>) -> Failure {
        let message = format!("the profile `{}` has a mistake", self.name);
        let cause = mistake.map_or(message.clone(), |mistake| format!("{message} at {mistake}"));
        Failure::new(Code::ProfileBroken, message).caused_by(cause)
    }
}

impl Candidates {
    pub fn new(all: Vec<Arc<Named>>) -> Arc<Self> {
        let any = |test: fn(&Compiled) -> bool| all.iter().flat_map(|named| &named.compiled).any(test);
        Arc::new(Self {
            reads_url: any(Compiled::reads_url),
            may_be_cached: any(|compiled| compiled.may_be_cached),
            all,
        })
    }

    fn is_same(&self, others: &[Arc<Named>]) -> bool {
        self.all.len() == others.len() && self.all.iter().zip(others).all(|(a, b)| Arc::ptr_eq(a, b))
    }
}

impl Registry {
    /// Candidates that have not changed since `earlier` stay the same objects, and so keep their cache entries.
    fn new(contents: Arc<Contents<Named>>, earlier: Option<&Self>) -> Self {
        let keep = |target: Target, all: Vec<Arc<Named>>| {
            let known = earlier.and_then(|earlier| earlier.candidates(&target).ok());
            known.filter(|known| known.is_same(&all)).cloned().unwrap_or_else(|| Candidates::new(all))
        };
        let (mut by_name, mut by_type) = (BTreeMap::new(), HashMap::<_, Vec<_>>::new());
        for named in contents.all().chain(built_in()) {
            by_name
                .entry(named.name.clone())
                .or_insert_with(|| keep(Target::Name(named.name.clone()), vec![named.clone()]));
            if let Some(type_num) = named.base().and_then(|profile| profile.type_num) {
                by_type.entry(type_num).or_default().push(named.clone());
            }
        }
        let by_type =
            by_type.into_iter().map(|(number, all)| (number, keep(Target::Type(number), all))).collect();
        Self { contents, by_name, by_type }
    }

    pub fn candidates(&self, target: &Target) -> Result<&Arc<Candidates>> {
        match target {
            Target::Name(name) => self.by_name.get(name),
            Target::Type(number) => self.by_type.get(number),
        }
        .ok_or_else(|| unknown(target))
    }

    /// In the order of their names.
    pub fn all(&self) -> impl Iterator<Item = &Arc<Named>> {
        self.by_name.values().flat_map(|candidates| &candidates.all)
    }
}

pub fn unknown(target: &Target) -> Failure {
    let message = match target {
        Target::Name(name) => format!("there is no profile named `{}`", excerpt(name)),
        Target::Type(0) => "ask for /xml/{profile}?id=N or /index.php?id=N&type=555".into(),
        Target::Type(number) => format!("no profile has the type {number}"),
    };
    Failure::new(Code::ProfileNotFound, message)
}

impl Gateway {
    /// The profiles as last read from the store.
    pub(super) async fn registry(&self) -> Result<Arc<Registry>> {
        let contents = self.shelf.current().await?;
        Ok(match self.registry.load_full() {
            Some(known) if Arc::ptr_eq(&known.contents, &contents) => known,
            earlier => {
                let registry = Arc::new(Registry::new(contents, earlier.as_deref()));
                self.registry.store(Some(registry.clone()));
                registry
            }
        })
    }
}
