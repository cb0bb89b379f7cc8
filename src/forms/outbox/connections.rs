//! The databases and HTTP endpoints that the operator lets forms deliver to.

use std::collections::BTreeMap;

use super::endpoint::Endpoint;
use crate::{
    db::{Access, Database, DatabaseUrl, PoolSettings},
    store::check_name,
};

#[derive(Default)]
pub struct Connections {
    pub databases: BTreeMap<String, Database>,
    pub endpoints: BTreeMap<String, Endpoint>,
}

impl Connections {
    /// `setting` is `NAME=URL`. Errors never quote it, since any part may be a password.
    pub fn add(&mut self, setting: &str, pool: PoolSettings) -> Result<(), String> {
        let parts = setting.split_once('=').filter(|(name, _)| check_name(name, "").is_ok());
        let (name, url) = parts.ok_or("write NAME=URL, with a name of letters, digits, `.`, `_` and `-`")?;
        if self.databases.contains_key(name) || self.endpoints.contains_key(name) {
            return Err(format!("`{name}` is given twice"));
        }
        if url.starts_with("http://") || url.starts_with("https://") {
            let endpoint = Endpoint::new(name, url).map_err(|cause| format!("{name}: the URL {cause}"))?;
            self.endpoints.insert(name.into(), endpoint);
        } else {
            let url =
                DatabaseUrl::parse(url).map_err(|cause| format!("{name}: {cause}, or an http(s):// URL"))?;
            self.databases.insert(name.into(), Database::new(url, Access::Write, pool));
        }
        Ok(())
    }
}
