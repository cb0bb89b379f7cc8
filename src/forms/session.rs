//! A visit's encrypted cookie. It holds the visit itself, or only its id in the store.

use cookie::{Cookie, CookieJar, Key, SameSite};
use serde::{Deserialize, Serialize};

use super::{Forms, Request, definition::Storage, model::Form, quota::Standing, visit::Visit};
use crate::{
    failure::{Failure, Result},
    typo3::now,
};

/// Browsers keep 4096 bytes with the attributes, and nginx passes 4096 for all headers of an answer.
const MAX_COOKIE_BYTES: usize = 3000;
/// Proxies refuse a request whose cookies together pass 8 KiB.
const MAX_HEADER_BYTES: usize = 7000;
const MAX_VISIT_BYTES: usize = 2 << 20;

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Content {
    Whole(Box<Visit>),
    Stored(String),
}

fn cookie_name(form: &str) -> String {
    format!("t3gate-form-{form}")
}

/// A visit's `Set-Cookie` value, which may be sent once the visit is saved.
#[must_use]
pub struct Unsaved {
    cookie: String,
    needs_store: bool,
}

impl Forms {
    /// `None` if the cookie is missing, forged, another form's or too old.
    pub(super) async fn resume(&self, request: &Request<'_>) -> Result<Option<Visit>> {
        let (name, jar) = (cookie_name(request.name), CookieJar::new());
        let jar = jar.private(self.cookie_key().await?);
        let mut own = Cookie::split_parse(&request.cookies).flatten().filter(|cookie| cookie.name() == name);
        let content =
            own.find_map(|cookie| serde_json::from_str(jar.decrypt(cookie.into_owned())?.value()).ok());
        let visit = match content {
            Some(Content::Whole(visit)) => Some(*visit),
            Some(Content::Stored(id)) => self.records.visit(&id).await?,
            None => None,
        };
        Ok(visit.filter(|visit| visit.expires_at >= now()))
    }

    /// Writes nothing, so that a refusal leaves all as it was. Answers that outgrow a cookie move to
    /// the store, and a visit that has not begun stays out of it, so that a mere look writes nothing.
    pub(super) async fn find_room(
        &self,
        request: &Request<'_>,
        form: &Form,
        visit: &Visit,
        standing: Standing,
    ) -> Result<Unsaved> {
        let bytes = serde_json::json!(visit).to_string().len();
        if bytes > MAX_VISIT_BYTES {
            return Err(Failure::limit("visit-size", "the answers have more MiB", MAX_VISIT_BYTES >> 20));
        }
        let own = cookie_name(request.name) + "=";
        let others: usize =
            request.cookies.split("; ").filter(|pair| !pair.starts_with(&own)).map(str::len).sum();
        if bytes <= MAX_COOKIE_BYTES && (form.storage == Storage::Cookie || !visit.has_begun) {
            let cookie = self.seal(request, form, &Content::Whole(visit.clone().into())).await?;
            if cookie.len() <= MAX_COOKIE_BYTES
                && (cookie.len() + others <= MAX_HEADER_BYTES || !visit.has_begun)
            {
                return Ok(Unsaved { cookie, needs_store: false });
            }
        }
        // Preloads that outgrow the cookie turn even a plain look into a write.
        (request.admit)()?;
        self.visit_quota.take(visit.stored_bytes, bytes, standing, &self.records).await?;
        Ok(Unsaved {
            cookie: self.seal(request, form, &Content::Stored(visit.id.clone())).await?,
            needs_store: true,
        })
    }

    /// Gives the `Set-Cookie` value.
    pub(super) async fn suspend(&self, visit: &Visit, unsaved: Unsaved) -> Result<String> {
        if unsaved.needs_store {
            self.records.save_visit(visit).await?;
        }
        Ok(unsaved.cookie)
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

    async fn cookie_key(&self) -> Result<&Key> {
        let load = async {
            let hex = self.records.cookie_secret().await?;
            let byte = |at: usize| u8::from_str_radix(hex.get(at..at + 2)?, 16).ok();
            Key::try_from(&(0..hex.len()).step_by(2).filter_map(byte).collect::<Vec<_>>()[..])
                .map_err(Failure::internal)
        };
        self.cookie_key.get_or_try_init(|| load).await
    }
}
