//! A visit's encrypted cookie. It holds the visit itself, or only its id in the store.

use cookie::{Cookie, CookieJar, Key, SameSite};
use serde::{Deserialize, Serialize};

use super::{
    Forms, Request, definition::Storage, flow::Consequences, model::Form, quota::Standing, visit::Visit,
};
use crate::{
    failure::{Failure, Result},
    typo3::now,
};

/// Browsers keep 4096 bytes with the attributes, and nginx passes 4096 for all headers of an answer.
const MAX_COOKIE_BYTES: usize = 3000;
/// Proxies refuse a request whose cookies together pass 8 KiB.
const MAX_HEADER_BYTES: usize = 7000;
const MAX_VISIT_BYTES: usize = 2 << 20;
/// A cookie that is behind by more whole visits counts as expired.
const MAX_MISSED_VISITS: usize = 16;

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Content {
    Whole(Box<Visit>),
    Stored(String),
}

fn cookie_name(form: &str) -> String {
    format!("t3gate-form-{form}")
}

pub struct Resumed {
    pub visit: Visit,
    /// Whether a response was lost, so that the store knows more than the cookie.
    pub has_old_cookie: bool,
}

impl Forms {
    /// `None` if the cookie is missing, forged, another form's or too old.
    pub(super) async fn resume(&self, request: &Request<'_>) -> Result<Option<Resumed>> {
        let (name, jar) = (cookie_name(request.name), CookieJar::new());
        let jar = jar.private(self.cookie_key().await?);
        let mut own = Cookie::split_parse(&request.cookies).flatten().filter(|cookie| cookie.name() == name);
        let content =
            own.find_map(|cookie| serde_json::from_str(jar.decrypt(cookie.into_owned())?.value()).ok());
        let (found, mut has_old_cookie) = match content {
            Some(Content::Whole(visit)) => match self.records.visit(&visit.id).await? {
                Some(stored) => (Some(stored), true),
                None => (Some(*visit), false),
            },
            Some(Content::Stored(id)) => (self.records.visit(&id).await?, false),
            None => (None, false),
        };
        let Some(mut visit) = found else { return Ok(None) };
        for _ in 0..MAX_MISSED_VISITS {
            let next = if visit.has_sent() { self.records.visit(&visit.next_id()).await? } else { None };
            let Some(next) = next else {
                return Ok((visit.expires_at >= now()).then_some(Resumed { visit, has_old_cookie }));
            };
            (visit, has_old_cookie) = (next, true);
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
        request: &Request<'_>,
        form: &Form,
        visit: &mut Visit,
        standing: Standing,
        consequences: &Consequences,
    ) -> Result<String> {
        let bytes = serde_json::json!(visit).to_string().len();
        if bytes > MAX_VISIT_BYTES {
            return Err(Failure::limit("visit-size", "the answers have more MiB", MAX_VISIT_BYTES >> 20));
        }
        let own = cookie_name(request.name) + "=";
        let others: usize =
            request.cookies.split("; ").filter(|pair| !pair.starts_with(&own)).map(str::len).sum();
        let needs_store = visit.row.is_some()
            || visit.has_sent()
            || visit.uploads().next().is_some()
            || (form.storage == Storage::Database && visit.has_begun);
        if bytes <= MAX_COOKIE_BYTES && !needs_store {
            let cookie = self.seal(request, form, &Content::Whole(visit.clone().into())).await?;
            if cookie.len() <= MAX_COOKIE_BYTES
                && (cookie.len() + others <= MAX_HEADER_BYTES || !visit.has_begun)
            {
                return Ok(cookie);
            }
        }
        // Preloads that outgrow the cookie turn even a plain look into a write.
        (request.admit)()?;
        self.visit_quota.take(visit.row.map_or(0, |row| row.bytes), bytes, standing, &self.records).await?;
        let cookie = self.cookie_of_stored(request, form, visit).await?;
        let keeps_uploads = !form.ends_at(visit.page());
        visit.row = Some(self.records.save_visit(request.name, visit, consequences, keeps_uploads).await?);
        Ok(cookie)
    }

    pub(super) async fn cookie_of_stored(
        &self,
        request: &Request<'_>,
        form: &Form,
        visit: &Visit,
    ) -> Result<String> {
        self.seal(request, form, &Content::Stored(visit.id.clone())).await
    }

    /// It has no `Path`, so it works below whatever prefix a proxy adds.
    async fn seal(&self, request: &Request<'_>, form: &Form, content: &Content) -> Result<String> {
        let (name, is_https) = (cookie_name(request.name), request.origin.is_https);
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
                .map_err(Failure::internal)
        };
        self.cookie_key.get_or_try_init(|| load).await
    }
}
