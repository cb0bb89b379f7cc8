//! Loads, starts and saves sessions, in their cookies or in the store.

use std::sync::Arc;

use cookie::Key;
use subtle::ConstantTimeEq;

use super::{
    commit::{PendingWrites, commit_session},
    cookies::{CookieContent, Cookies, MAX_COOKIE_BYTES},
    loader::FormLoader,
    preload,
    quota::{Priority, SessionQuota},
    request::FormRequest,
    response::{FormResponse, ResponseBody},
};
use crate::{
    clock,
    error::{Error, Limit, Result},
    forms::{
        definition::{Form, FormVersion, SessionStorage},
        session::{FormSession, SessionStore},
        template::DatabaseValues,
        values::{Post, params},
    },
    secret::random_hex,
    store::Store,
};

const MAX_SESSION_BYTES: usize = 2 << 20;
/// A cookie that is more than this many sessions behind counts as expired.
const MAX_MISSED_SESSIONS: usize = 16;
/// Without the cookie, a token proves nothing. This much text is kept for a visitor whose session expired.
const MAX_BYTES_WITHOUT_COOKIE: usize = 64 << 10;

pub struct Sessions {
    pub loader: Arc<FormLoader>,
    store: Store,
    session_store: SessionStore,
    cookies: Cookies,
    quota: SessionQuota,
}

/// The session of the current request, with its form.
pub struct ActiveSession {
    pub form: Arc<Form>,
    pub session: FormSession,
    /// The `Set-Cookie` value, if the browser needs a new one.
    pub cookie: Option<String>,
    /// Whether a post came without a valid cookie, so that a new session was started.
    pub has_expired: bool,
    /// Whether this request has started the session.
    pub is_new: bool,
}

struct Loaded {
    session: FormSession,
    /// Whether a response was lost, so that the store is ahead of the cookie.
    has_old_cookie: bool,
}

impl ActiveSession {
    fn new(form: Arc<Form>, session: FormSession) -> Self {
        let session = FormSession { language: form.chosen_language(), ..session };
        Self { form, session, cookie: None, has_expired: false, is_new: false }
    }

    /// The CSRF check.
    pub fn accepts(&self, post: &Post) -> bool {
        let token = post.get(params::TOKEN);
        if self.has_expired {
            token.len() == self.session.token.len() && post.text_bytes() <= MAX_BYTES_WITHOUT_COOKIE
        } else {
            token.as_bytes().ct_eq(self.session.token.as_bytes()).into()
        }
    }

    pub fn into_response(self, body: ResponseBody) -> FormResponse {
        FormResponse { cookie: self.cookie, ..FormResponse::of(&self.form, body) }
    }
}

impl Sessions {
    pub fn new(loader: Arc<FormLoader>, store: Store, max_bytes: usize) -> Self {
        let session_store = SessionStore::new(store.clone());
        Self {
            loader,
            store,
            cookies: Cookies::new(session_store.clone()),
            session_store,
            quota: SessionQuota::new(max_bytes),
        }
    }

    /// It encrypts cookies and page states.
    pub async fn key(&self) -> Result<&Key> {
        self.cookies.key().await
    }

    /// The cookie's session. It never starts a new one.
    pub async fn existing(&self, request: &FormRequest<'_>) -> Result<Option<FormSession>> {
        self.loader.catalog.check_exists(request.name).await?;
        Ok(self.load(request).await?.map(|loaded| loaded.session))
    }

    pub async fn for_get(&self, request: &FormRequest<'_>, latest: FormVersion) -> Result<ActiveSession> {
        let Some(Loaded { mut session, has_old_cookie }) = self.load(request).await? else {
            return self.begin(request, latest, None).await;
        };
        let page = request.query.all(params::PAGE).last();
        if !session.has_begun {
            // A reload keeps the preloaded values, and a new link does not.
            if page.is_none() {
                session.preloaded.clear();
            }
            return self.begin(request, latest, Some(session)).await;
        }
        let form = self.loader.load(request, session.version, session.language).await?;
        let is_new_link = preload::has_parameters_for(&form, request);
        let is_reopened = page.is_none_or(str::is_empty) && form.ends_at(session.page());
        if is_reopened || is_new_link && session.has_sent() {
            return self.begin(request, latest, session.has_sent().then(|| session.next())).await;
        }
        let mut active = ActiveSession::new(form, session);
        if is_new_link {
            self.preload(request, &mut active).await?;
        } else if has_old_cookie {
            active.cookie = Some(self.cookies.with_id(request, &active.form, &active.session).await?);
        }
        Ok(active)
    }

    pub async fn for_post(&self, request: &FormRequest<'_>, latest: FormVersion) -> Result<ActiveSession> {
        Ok(match self.load(request).await? {
            Some(Loaded { session, .. }) => self.activate(request, session).await?,
            None => ActiveSession { has_expired: true, ..self.begin(request, latest, None).await? },
        })
    }

    pub async fn activate(&self, request: &FormRequest<'_>, session: FormSession) -> Result<ActiveSession> {
        Ok(ActiveSession::new(self.loader.load(request, session.version, session.language).await?, session))
    }

    /// The session behind a link, with its cookie. `None` once it has ended.
    pub async fn saved(&self, request: &FormRequest<'_>, id: &str) -> Result<Option<ActiveSession>> {
        let found = self.session_store.find(id).await?;
        let Some(session) = found.filter(|session| session.saved_until >= Some(clock::now())) else {
            return Ok(None);
        };
        let active = self.activate(request, FormSession { browser: random_hex()?, ..session }).await?;
        Ok(Some(ActiveSession {
            cookie: Some(self.cookies.with_id(request, &active.form, &active.session).await?),
            ..active
        }))
    }

    /// Runs `work` on a copy of the session until it has all the database values that it asks for.
    pub async fn with_data<T>(
        &self,
        request: &FormRequest<'_>,
        active: &mut ActiveSession,
        work: impl Fn(&Form, &mut FormSession) -> T,
    ) -> Result<T> {
        let attempt = |values: &Arc<DatabaseValues>| {
            let mut session = FormSession { database_values: values.clone(), ..active.session.clone() };
            (work(&active.form, &mut session), session)
        };
        let context = self.loader.page_context(request, &active.form);
        let (result, session) =
            self.loader.data.resolve(context, active.session.database_values.clone(), attempt).await?;
        active.session = session;
        Ok(result)
    }

    /// Deletes the session, and gives the browser the cookie of a new one.
    pub async fn restart(&self, request: &FormRequest<'_>, active: &mut ActiveSession) -> Result<()> {
        let latest = self.loader.catalog.latest_version(request.name).await?;
        self.session_store.delete(&active.session.id).await?;
        *active = self.begin(request, latest, None).await?;
        Ok(())
    }

    pub async fn save_post(
        &self,
        request: &FormRequest<'_>,
        active: &mut ActiveSession,
        writes: &PendingWrites,
    ) -> Result<()> {
        active.session.has_begun = true;
        if active.form.ends_at(active.session.page()) {
            active.session.saved_until = None;
        }
        let usual_end = clock::now() + active.form.session_seconds;
        active.session.expires_at = active.session.saved_until.map_or(usual_end, |end| end.max(usual_end));
        let priority = match (active.has_expired, writes.run.is_empty()) {
            (true, _) => Priority::NoCookie,
            (false, true) => Priority::InProgress,
            (false, false) => Priority::Submitting,
        };
        self.save(request, active, priority, writes).await
    }

    /// `None` without a valid cookie, and for a session that has expired.
    async fn load(&self, request: &FormRequest<'_>) -> Result<Option<Loaded>> {
        let (found, mut has_old_cookie) = match self.cookies.read(request).await? {
            Some(CookieContent::Whole(session)) => match self.session_store.find(&session.id).await? {
                Some(stored) => (Some(stored), true),
                None => (Some(*session), false),
            },
            Some(CookieContent::Stored(id)) => (self.session_store.find(&id).await?, false),
            Some(CookieContent::Shared { id, browser }) => {
                (self.session_store.find(&id).await?.map(|session| FormSession { browser, ..session }), false)
            }
            None => (None, false),
        };
        let Some(mut session) = found else { return Ok(None) };
        for _ in 0..MAX_MISSED_SESSIONS {
            let next =
                if session.has_sent() { self.session_store.find(&session.next_id()).await? } else { None };
            let Some(next) = next else {
                return Ok((session.expires_at >= clock::now()).then_some(Loaded { session, has_old_cookie }));
            };
            session = next;
            has_old_cookie = true;
        }
        Ok(None)
    }

    /// An untouched session keeps its token, which a page in another tab may still use.
    async fn begin(
        &self,
        request: &FormRequest<'_>,
        version: FormVersion,
        untouched: Option<FormSession>,
    ) -> Result<ActiveSession> {
        let form = self.loader.load(request, version, untouched.as_ref().and_then(|it| it.language)).await?;
        let is_new = untouched.as_ref().is_none_or(|session| session.expires_at == 0);
        let session = match untouched {
            Some(session) => session,
            None => FormSession { id: random_hex()?, token: random_hex()?, ..FormSession::default() },
        };
        let session = FormSession { version, history: vec![form.pages[0].id.clone()], ..session };
        let mut active = ActiveSession { is_new, ..ActiveSession::new(form, session) };
        self.preload(request, &mut active).await?;
        Ok(active)
    }

    /// A new preloaded value replaces its field's answer, and sends the visitor back to the first page.
    async fn preload(&self, request: &FormRequest<'_>, active: &mut ActiveSession) -> Result<()> {
        let ActiveSession { form, session, .. } = active;
        for (name, answer) in
            preload::answers(form, &session.preloaded, request, &self.loader.data.pages).await?
        {
            if session.preloaded.insert(name.clone(), answer.clone()) != Some(answer) {
                session.answers.remove(&name);
                session.go_back_to(0);
            }
        }
        if !session.has_begun {
            session.expires_at = clock::now() + form.session_seconds;
        }
        self.save(request, active, Priority::InProgress, &PendingWrites::default()).await
    }

    /// A session that has not begun stays in its cookie, so that a GET writes nothing. One that outgrows
    /// the cookie, has files or a link, or has sent something moves to the store permanently: a cookie can be lost
    /// in transit, and must then not bring back an earlier state.
    async fn save(
        &self,
        request: &FormRequest<'_>,
        active: &mut ActiveSession,
        priority: Priority,
        writes: &PendingWrites,
    ) -> Result<()> {
        let ActiveSession { form, session, cookie, .. } = active;
        let bytes = serde_json::json!(session).to_string().len();
        if bytes > MAX_SESSION_BYTES {
            return Err(Error::limit(
                Limit::SessionSize,
                "the answers have more MiB",
                MAX_SESSION_BYTES >> 20,
            ));
        }
        let needs_store = session.row.is_some()
            || session.has_sent()
            || session.saved_until.is_some()
            || session.uploads().next().is_some()
            || (form.storage == SessionStorage::Database && session.has_begun);
        if bytes <= MAX_COOKIE_BYTES
            && !needs_store
            && let Some(whole) = self.cookies.with_whole(request, form, session).await?
        {
            *cookie = Some(whole);
            return Ok(());
        }
        // Preloads that outgrow the cookie turn even a GET into a write.
        (request.admit)()?;
        self.quota
            .reserve(session.row.map_or(0, |row| row.bytes), bytes, priority, &self.session_store)
            .await?;
        *cookie = Some(self.cookies.with_id(request, form, session).await?);
        let keeps_uploads = !form.ends_at(session.page());
        session.row = Some(commit_session(&self.store, request.name, session, writes, keeps_uploads).await?);
        Ok(())
    }
}
