//! A visit's encrypted cookie. It holds the visit itself, or only its id in the store.

use cookie::{Cookie, CookieJar, Key, SameSite};
use serde::{Deserialize, Serialize};

use super::{
    Forms, definition::SessionStorage, flow::PendingWrites, model::Form, quota::Priority,
    session::FormSession, visiting::FormRequest,
};
use crate::{
    error::{Error, Result},
    typo3::now,
};

/// Browsers keep 4096 bytes with the attributes, and nginx passes 4096 for all headers of an answer.
const MAX_COOKIE_BYTES: usize = 3000;
/// Proxies refuse a request whose cookies together pass 8 KiB.
const MAX_HEADER_BYTES: usize = 7000;
const MAX_SESSION_BYTES: usize = 2 << 20;
/// A cookie that is behind by more whole visits counts as expired.
const MAX_MISSED_SESSIONS: usize = 16;

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum CookieContent {
    Whole(Box<FormSession>),
    Stored(String),
}

fn cookie_name(form: &str) -> String {
    format!("t3gate-form-{form}")
}

pub struct Resumed {
    pub session: FormSession,
    /// Whether a response was lost, so that the store knows more than the cookie.
    pub has_old_cookie: bool,
}

impl Forms {
    /// `None` if the cookie is missing, forged, another form's or too old.
    pub(super) async fn resume(&self, request: &FormRequest<'_>) -> Result<Option<Resumed>> {
        let name = cookie_name(request.name);
        let jar = CookieJar::new();
        let jar = jar.private(self.cookie_key().await?);
        let mut own = Cookie::split_parse(&request.cookies).flatten().filter(|cookie| cookie.name() == name);
        let content =
            own.find_map(|cookie| serde_json::from_str(jar.decrypt(cookie.into_owned())?.value()).ok());
        let (found, mut has_old_cookie) = match content {
            Some(CookieContent::Whole(session)) => match self.records.session(&session.id).await? {
                Some(stored) => (Some(stored), true),
                None => (Some(*session), false),
            },
            Some(CookieContent::Stored(id)) => (self.records.session(&id).await?, false),
            None => (None, false),
        };
        let Some(mut session) = found else { return Ok(None) };
        for _ in 0..MAX_MISSED_SESSIONS {
            let next =
                if session.has_sent() { self.records.session(&session.next_id()).await? } else { None };
            let Some(next) = next else {
                return Ok((session.expires_at >= now()).then_some(Resumed { session, has_old_cookie }));
            };
            session = next;
            has_old_cookie = true;
        }
        Ok(None)
    }

    /// Saves a visit with what its post has brought, and gives the `Set-Cookie` value.
    ///
    /// A visit that has not begun stays out of the store, so that a mere look writes nothing. One that
    /// outgrows its cookie, has files or has sent something moves there for good: a cookie can be
    /// lost on its way, and must then not bring back an earlier state.
    pub(super) async fn suspend(
        &self,
        request: &FormRequest<'_>,
        form: &Form,
        session: &mut FormSession,
        priority: Priority,
        writes: &PendingWrites,
    ) -> Result<String> {
        let bytes = serde_json::json!(session).to_string().len();
        if bytes > MAX_SESSION_BYTES {
            return Err(Error::limit("visit-size", "the answers have more MiB", MAX_SESSION_BYTES >> 20));
        }
        let own = cookie_name(request.name) + "=";
        let others: usize =
            request.cookies.split("; ").filter(|pair| !pair.starts_with(&own)).map(str::len).sum();
        let needs_store = session.row.is_some()
            || session.has_sent()
            || session.uploads().next().is_some()
            || (form.storage == SessionStorage::Database && session.has_begun);
        if bytes <= MAX_COOKIE_BYTES && !needs_store {
            let cookie =
                self.encrypt_cookie(request, form, &CookieContent::Whole(session.clone().into())).await?;
            if cookie.len() <= MAX_COOKIE_BYTES
                && (cookie.len() + others <= MAX_HEADER_BYTES || !session.has_begun)
            {
                return Ok(cookie);
            }
        }
        // Preloads that outgrow the cookie turn even a plain look into a write.
        (request.admit)()?;
        self.quota.take(session.row.map_or(0, |row| row.bytes), bytes, priority, &self.records).await?;
        let cookie = self.cookie_of_stored(request, form, session).await?;
        let keeps_uploads = !form.ends_at(session.page());
        session.row = Some(self.records.save_session(request.name, session, writes, keeps_uploads).await?);
        Ok(cookie)
    }

    pub(super) async fn cookie_of_stored(
        &self,
        request: &FormRequest<'_>,
        form: &Form,
        session: &FormSession,
    ) -> Result<String> {
        self.encrypt_cookie(request, form, &CookieContent::Stored(session.id.clone())).await
    }

    /// It has no `Path`, so it works below whatever prefix a proxy adds.
    async fn encrypt_cookie(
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
        jar.private_mut(self.cookie_key().await?).add(cookie);
        Ok(jar.get(&name).map(ToString::to_string).unwrap_or_default())
    }

    pub(super) async fn cookie_key(&self) -> Result<&Key> {
        let load = async {
            let hex = self.records.cookie_secret().await?;
            let byte = |at: usize| u8::from_str_radix(hex.get(at..at + 2)?, 16).ok();
            Key::try_from(&(0..hex.len()).step_by(2).filter_map(byte).collect::<Vec<_>>()[..])
                .map_err(Error::internal)
        };
        self.cookie_key.get_or_try_init(|| load).await
    }
}
