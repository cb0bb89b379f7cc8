//! The rate limit of forms: requests per minute from one address.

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

use crate::error::{Error, Limit, Result};

pub const WINDOW: Duration = Duration::from_secs(60);
const MAX_ADDRESSES: u64 = 100_000;
const LIVE_UPDATES_PER_POST: usize = 10;

pub struct RateLimiter {
    max: usize,
    /// The header in which the operator's proxy sends the client's address.
    header: Option<HeaderName>,
    /// Live updates are counted apart, so that typing never uses up the limit for sending.
    counts: Cache<(IpAddr, bool), Arc<AtomicUsize>>,
}

impl RateLimiter {
    pub fn new(max: usize, header: Option<HeaderName>) -> Self {
        let counts = Cache::builder().max_capacity(MAX_ADDRESSES).eviction_policy(EvictionPolicy::lru());
        Self { max, header, counts: counts.time_to_live(WINDOW).build() }
    }

    pub fn admit(&self, peer: SocketAddr, request: &HeaderMap) -> Result<()> {
        self.count(peer, request, false)
    }

    pub fn admit_live_update(&self, peer: SocketAddr, request: &HeaderMap) -> Result<()> {
        self.count(peer, request, true)
    }

    fn count(&self, peer: SocketAddr, request: &HeaderMap, is_live: bool) -> Result<()> {
        let max = if is_live { self.max * LIVE_UPDATES_PER_POST } else { self.max };
        // Only the last entry comes from the proxy; a client can forge the others.
        let line =
            self.header.as_ref().and_then(|name| request.get_all(name).iter().next_back()?.to_str().ok());
        let address = line.and_then(|list| parse_address(list.rsplit(',').next()?)).unwrap_or(peer.ip());
        let client = match address.to_canonical() {
            // One household has a whole /64.
            IpAddr::V6(address) => Ipv6Addr::from_bits(address.to_bits() >> 64 << 64).into(),
            address => address,
        };
        if self.counts.get_with((client, is_live), Arc::default).fetch_add(1, Ordering::Relaxed) >= max {
            return Err(Error::limit(
                Limit::FormRate,
                "this address has sent more requests in a minute",
                max,
            ));
        }
        Ok(())
    }
}

/// As proxies write it: perhaps with a port, in brackets, or as the `for` of a `Forwarded` header.
fn parse_address(entry: &str) -> Option<IpAddr> {
    let mut pairs = entry.split(';').filter_map(|pair| pair.split_once('='));
    let named = pairs.find(|(key, _)| key.trim().eq_ignore_ascii_case("for"));
    let text = named.map_or(entry, |(_, value)| value).trim().trim_matches('"');
    let host = match text.strip_prefix('[') {
        Some(rest) => rest.split(']').next()?,
        None if text.matches(':').count() == 1 => text.split(':').next()?,
        None => text,
    };
    host.split('%').next()?.parse().ok()
}

#[cfg(test)]
mod tests {
    #[test]
    fn an_address_is_read_as_proxies_write_it() {
        for (entry, address) in [
            (" 192.0.2.1", "192.0.2.1"),
            ("192.0.2.1:5000", "192.0.2.1"),
            ("2001:db8::1", "2001:db8::1"),
            ("[2001:db8::1]:443", "2001:db8::1"),
            ("fe80::1%eth0", "fe80::1"),
            ("proto=https;For=\"[2001:db8::1]:4711\"", "2001:db8::1"),
            ("for=192.0.2.1;by=203.0.113.1", "192.0.2.1"),
            ("unknown", ""),
        ] {
            assert_eq!(super::parse_address(entry), address.parse().ok(), "{entry}");
        }
    }
}
