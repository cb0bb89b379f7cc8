//! Which requests for a menu are the same.

use std::{
    hash::{Hash, Hasher},
    sync::{Arc, Weak},
};

use super::request::MenuRequest;
use crate::gateway::{cache::CacheKey, profiles::Candidates};

/// A request with the profiles that may answer it.
#[derive(Clone)]
pub struct MenuTask {
    pub key: MenuKey,
    pub candidates: Arc<Candidates>,
}

/// Equal for requests that get the same response at the same time.
#[derive(Clone)]
pub struct MenuKey {
    /// Compared by identity: a changed profile is a new object.
    candidates: Weak<Candidates>,
    reads_url: bool,
    sites: u64,
    pub request: Arc<MenuRequest>,
}

impl MenuTask {
    /// `sites` is the fingerprint of the site configuration.
    pub fn new(request: MenuRequest, candidates: Arc<Candidates>, sites: u64) -> Self {
        let (reads_url, request) = (candidates.reads_url, Arc::new(request));
        Self {
            key: MenuKey { candidates: Arc::downgrade(&candidates), reads_url, sites, request },
            candidates,
        }
    }
}

impl MenuKey {
    fn parts<'a>(&'a self) -> impl Hash + Eq + use<'a> {
        let MenuRequest { selector, page, language, mounts, origin, audience, format, url } = &*self.request;
        (
            self.candidates.as_ptr(),
            self.sites,
            selector,
            page,
            language,
            mounts,
            origin,
            audience,
            format,
            self.reads_url.then_some(url),
        )
    }
}

impl CacheKey for MenuKey {
    fn bytes(&self) -> usize {
        let MenuRequest { url, origin, audience, .. } = &*self.request;
        // The alias and the mount points are parts of the URL.
        2 * url.len() + origin.host.len() + size_of_val(audience.groups())
    }
}

impl PartialEq for MenuKey {
    fn eq(&self, other: &Self) -> bool {
        self.parts() == other.parts()
    }
}

impl Eq for MenuKey {}

impl Hash for MenuKey {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.parts().hash(state);
    }
}
