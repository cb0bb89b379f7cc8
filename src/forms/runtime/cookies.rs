//! The encrypted session cookie. It contains the whole session, or only its id in the store.

use cookie::{Cookie, CookieJar, Key, SameSite};
use serde::{Deserialize, Serialize};
use tokio::sync::OnceCell;

use super::request::FormRequest;
use crate::{
    error::{Error, Result},
    forms::{
        definition::Form,
        session::{FormSession, SessionStore},
    },
};

/// Browsers allow 4096 bytes including attributes, and nginx allows 4096 for all response headers.
pub const MAX_COOKIE_BYTES: usize = 3000;
/// Proxies reject a request whose cookies together exceed 8 KiB.
const MAX_HEADER_BYTES: usize = 7000;

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum CookieContent {
    Whole(Box<FormSession>),
    Stored(String),
    /// A stored session that was opened by a link.
    Shared {
        id: String,
        browser: String,
    },
}

fn cookie_name(form: &str) -> String {
    format!("t3gate-form-{form}")
}

pub struct Cookies {
    store: SessionStore,
    key: OnceCell<Key>,
}

impl Cookies {
    pub fn new(store: SessionStore) -> Self {
        Self { store, key: OnceCell::new() }
    }

    /// `None` if the cookie is missing, forged or for another form.
    pub async fn read(&self, request: &FormRequest<'_>) -> Result<Option<CookieContent>> {
        let name = cookie_name(request.name);
        let jar = CookieJar::new();
        let jar = jar.private(self.key().await?);
        let mut own = Cookie::split_parse(&request.cookies).flatten().filter(|cookie| cookie.name() == name);
        Ok(own.find_map(|cookie| serde_json::from_str(jar.decrypt(cookie.into_owned())?.value()).ok()))
    }

    /// A `Set-Cookie` value with the whole session. `None` if that would be too large.
    pub async fn with_whole(
        &self,
        request: &FormRequest<'_>,
        form: &Form,
        session: &FormSession,
    ) -> Result<Option<String>> {
        let cookie = self.encrypt(request, form, &CookieContent::Whole(session.clone().into())).await?;
        let own = cookie_name(request.name) + "=";
        let others: usize =
            request.cookies.split("; ").filter(|pair| !pair.starts_with(&own)).map(str::len).sum();
        let fits = cookie.len() <= MAX_COOKIE_BYTES
            && (cookie.len() + others <= MAX_HEADER_BYTES || !session.has_begun);
        Ok(fits.then_some(cookie))
    }

    /// A `Set-Cookie` value for a session in the store.
    pub async fn with_id(
        &self,
        request: &FormRequest<'_>,
        form: &Form,
        session: &FormSession,
    ) -> Result<String> {
        let content = match (session.id.clone(), session.browser.clone()) {
            (id, browser) if browser.is_empty() => CookieContent::Stored(id),
            (id, browser) => CookieContent::Shared { id, browser },
        };
        self.encrypt(request, form, &content).await
    }

    /// The cookie has no `Path`, so it works under any prefix that a proxy adds.
    async fn encrypt(
        &self,
        request: &FormRequest<'_>,
        form: &Form,
        content: &CookieContent,
    ) -> Result<String> {
        let name = cookie_name(request.name);
        let is_https = request.origin.is_https;
        let crosses_sites = is_https && !form.embed_origins.is_empty();
        let cookie = Cookie::build((name.clone(), serde_json::json!(content).to_string()))
            .http_only(true)
            .secure(is_https)
            .same_site(if crosses_sites { SameSite::None } else { SameSite::Lax })
            .partitioned(crosses_sites)
            .max_age(cookie::time::Duration::seconds(form.session_seconds));
        let mut jar = CookieJar::new();
        jar.private_mut(self.key().await?).add(cookie);
        Ok(jar.get(&name).map(ToString::to_string).unwrap_or_default())
    }

    pub async fn key(&self) -> Result<&Key> {
        let load = async {
            let hex = self.store.cookie_secret().await?;
            let byte = |at: usize| u8::from_str_radix(hex.get(at..at + 2)?, 16).ok();
            Key::try_from(&(0..hex.len()).step_by(2).filter_map(byte).collect::<Vec<_>>()[..])
                .map_err(Error::internal)
        };
        self.key.get_or_try_init(|| load).await
    }
}
