//! A rendered response, shared by all requests for it.

use std::{
    sync::Arc,
    time::{Duration, Instant},
};

use bytes::Bytes;

use super::resolve::ResolvedMenu;
use crate::{
    admission::RequestClass,
    gateway::cache::ResponseBody,
    output::Format,
    profile::{Charset, Header},
};

/// Writing more would block the other requests of an async worker.
pub(super) const SMALL_BYTES: usize = 1 << 20;

#[derive(Clone)]
pub struct MenuDocument {
    pub body: Arc<ResponseBody>,
    pub metadata: Arc<MenuMetadata>,
}

/// It copies the few things that it needs of the profile, which is far larger.
pub struct MenuMetadata {
    pub status: Option<u16>,
    pub headers: Box<[Header]>,
    pub is_sitemap: bool,
    charset: Charset,
    pub content_type: Bytes,
    /// Until when it may be sent without a read. `None` for a live response.
    pub expires: Option<Instant>,
    /// The cost of the read.
    pub(super) rows: usize,
}

impl MenuMetadata {
    /// `read_at` is when the read began, on both clocks.
    pub(super) fn new(
        menu: &ResolvedMenu,
        format: Format,
        read_at: (Instant, jiff::Timestamp),
        rows: usize,
    ) -> Arc<Self> {
        let profile = &menu.profile;
        let millisecond = read_at.1.as_millisecond();
        let reads_clock = menu.stored.try_compiled().is_ok_and(|compiled| compiled.reads_clock());
        let next_minute = reads_clock.then(|| (read_at.1.as_second() / 60 + 1) * 60);
        let ends = [menu.next_change, next_minute].into_iter().flatten();
        let lifetime = ends
            .map(|second| second.saturating_mul(1000) - millisecond - 1)
            .fold(i64::from(profile.max_age) * 1000, i64::min);
        let expires =
            (profile.max_age > 0).then(|| read_at.0 + Duration::from_millis(lifetime.max(0) as u64));
        let content_type = match format {
            Format::Xml => profile.content_type().into(),
            Format::Json => Bytes::from_static(b"application/json"),
        };
        Arc::new(Self {
            status: profile.status,
            headers: profile.headers[..].into(),
            is_sitemap: profile.special.is_sitemap(),
            charset: profile.charset.clone(),
            content_type,
            expires,
            rows,
        })
    }

    /// An estimate of the memory that varies with the profile.
    pub(super) fn bytes(&self) -> usize {
        let texts = self.headers.iter().map(|header| header.name.len() + header.value.len());
        self.content_type.len() + size_of_val(&*self.headers) + texts.sum::<usize>()
    }
}

impl MenuDocument {
    /// The request class whose memory budget it uses while it is sent.
    pub fn class(&self) -> RequestClass {
        if self.body.bytes.len() > SMALL_BYTES { RequestClass::LargeMenus } else { RequestClass::Menus }
    }

    pub fn etag_text(&self) -> String {
        String::from_utf8_lossy(&self.body.etag).into_owned()
    }

    /// Of an XML document.
    pub fn text(&self) -> String {
        self.metadata.charset.decode(&self.body.bytes)
    }
}
