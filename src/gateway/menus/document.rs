//! A rendered response, shared by all requests for it.

use std::{
    sync::{Arc, OnceLock},
    time::{Duration, Instant},
};

use bytes::Bytes;
use xxhash_rust::xxh3::xxh3_128;

use super::resolve::ResolvedMenu;
use crate::{admission::RequestClass, output::Format, profile::Profile};

/// Writing more would block the other requests of an async worker.
pub(super) const SMALL_BYTES: usize = 1 << 20;

pub struct MenuDocument {
    pub body: Bytes,
    pub profile: Arc<Profile>,
    pub content_type: Bytes,
    /// Weak, since it covers both the uncompressed and the compressed body.
    pub etag: Bytes,
    /// Until when a cache may keep it. `None` for a live response.
    pub expires: Option<Instant>,
    /// The cost of the read.
    pub(super) rows: usize,
    pub(super) hash: u128,
    pub(super) compressed: OnceLock<Bytes>,
}

impl MenuDocument {
    /// `read_at` is when the read began, on both clocks.
    pub(super) fn new(
        menu: &ResolvedMenu,
        format: Format,
        mut body: Vec<u8>,
        read_at: (Instant, jiff::Timestamp),
    ) -> Self {
        let profile = menu.profile.clone();
        let hash = xxh3_128(&body);
        let millisecond = read_at.1.as_millisecond();
        let reads_clock = menu.stored.try_compiled().is_ok_and(|compiled| compiled.reads_clock());
        let next_minute = reads_clock.then(|| (read_at.1.as_second() / 60 + 1) * 60);
        let ends = [menu.next_change, next_minute].into_iter().flatten();
        let lifetime = ends
            .map(|second| second.saturating_mul(1000) - millisecond - 1)
            .fold(i64::from(profile.max_age) * 1000, i64::min);
        let expires =
            (profile.max_age > 0).then(|| read_at.0 + Duration::from_millis(lifetime.max(0) as u64));
        if expires.is_some() || body.len() > SMALL_BYTES {
            body.shrink_to_fit();
        }
        Self {
            body: body.into(),
            content_type: match format {
                Format::Xml => profile.content_type().into(),
                Format::Json => Bytes::from_static(b"application/json"),
            },
            etag: format!("W/\"{hash:032x}\"").into(),
            profile,
            expires,
            rows: menu.rows,
            hash,
            compressed: OnceLock::new(),
        }
    }

    /// The request class whose memory budget it uses while it is sent.
    pub fn class(&self) -> RequestClass {
        if self.body.len() > SMALL_BYTES { RequestClass::LargeMenus } else { RequestClass::Menus }
    }

    pub fn etag_text(&self) -> String {
        String::from_utf8_lossy(&self.etag).into_owned()
    }

    /// Of an XML document.
    pub fn text(&self) -> String {
        self.profile.charset.decode(&self.body)
    }
}
