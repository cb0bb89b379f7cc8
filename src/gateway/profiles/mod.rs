//! The stored and the built-in profiles.
mod registry;
mod service;
mod stored;

pub use registry::{Candidates, ProfileSelector, Registry, profile_not_found};
pub use service::{Profiles, Unstructured};
pub use stored::StoredProfile;
