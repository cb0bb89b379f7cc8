//! Where a request was sent.

use std::sync::Arc;

/// Parts of a site's configuration depend on this.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Origin {
    /// In lower case, with the port if the request named one. Empty if unknown.
    pub host: Arc<str>,
    pub is_https: bool,
}

impl Origin {
    pub fn scheme(&self) -> &'static str {
        if self.is_https { "https" } else { "http" }
    }

    pub fn host_without_port(&self) -> &str {
        let port = self.host.rsplit_once(':').filter(|(_, port)| !port.contains(']'));
        port.map_or(&self.host, |(host, _)| host)
    }

    /// Such as `https://example.org`, without a slash at the end.
    pub fn url(&self) -> String {
        format!("{}://{}", self.scheme(), if self.host.is_empty() { "localhost" } else { &self.host })
    }
}
