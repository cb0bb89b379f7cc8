//! The rate limit of forms: so many requests a minute from one address.

use std::{
    net::{IpAddr, Ipv6Addr, SocketAddr},
    sync::{
        Arc,
        atomic::{AtomicUsize, Ordering},
    },
    time::Duration,
};

use axum::http::{HeaderMap, HeaderName};
use moka::{policy::EvictionPolicy, sync::Cache};

use crate::failure::{Failure, Result};

pub const LIMIT: &str = "form-rate-limit";
pub const WINDOW: Duration = Duration::from_secs(60);
const MAX_ADDRESSES: u64 = 100_000;

pub struct Throttle {
    most: usize,
    /// Where the operator's proxy writes the client's address.
    header: Option<HeaderName>,
    counts: Cache<IpAddr, Arc<AtomicUsize>>,
}

impl Throttle {
    pub fn new(most: usize, header: Option<HeaderName>) -> Self {
        let counts = Cache::builder().max_capacity(MAX_ADDRESSES).eviction_policy(EvictionPolicy::lru());
        Self { most, header, counts: counts.time_to_live(WINDOW).build() }
    }

    pub fn admit(&self, peer: SocketAddr, request: &HeaderMap) -> Result<()> {
        // Only the last entry is the proxy's own; a client can write the others.
        let line =
            self.header.as_ref().and_then(|name| request.get_all(name).iter().next_back()?.to_str().ok());
        let address = line.and_then(|list| list.rsplit(',').next()?.trim().parse().ok()).unwrap_or(peer.ip());
        let client = match address.to_canonical() {
            // One household has a whole /64.
            IpAddr::V6(address) => Ipv6Addr::from_bits(address.to_bits() >> 64 << 64).into(),
            address => address,
        };
        if self.counts.get_with(client, Arc::default).fetch_add(1, Ordering::Relaxed) >= self.most {
            return Err(Failure::limit(LIMIT, "this address has sent more requests in a minute", self.most));
        }
        Ok(())
    }
}
