//! Which requests for a menu are the same.

use std::{
    hash::{Hash, Hasher},
    sync::Arc,
};

use super::request::MenuRequest;
use crate::gateway::{cache::CacheKey, profiles::Candidates};

/// Equal for requests that get the same response at the same time.
#[derive(Clone)]
pub struct MenuKey {
    /// Compared by identity: a changed profile is a new object.
    pub candidates: Arc<Candidates>,
    pub sites: u64,
    pub request: Arc<MenuRequest>,
}

impl MenuKey {
    fn parts<'a>(&'a self) -> impl Hash + Eq + use<'a> {
        let MenuRequest { selector, page, language, mounts, origin, audience, format, url } = &*self.request;
        (
            Arc::as_ptr(&self.candidates),
            self.sites,
            selector,
            page,
            language,
            mounts,
            origin,
            audience,
            format,
            self.candidates.reads_url.then_some(url),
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
