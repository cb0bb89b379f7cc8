//! The steps of a visitor's request: a page, a post, a link or a download.

use std::sync::Arc;

use super::{
    availability::Closure,
    commit::PendingWrites,
    confirm::Confirmer,
    files::SessionFiles,
    links::Links,
    loader::FormLoader,
    presenter::{Presenter, log_template_error},
    request::FormRequest,
    response::{FormResponse, PageStatus, ResponseBody},
    sessions::{ActiveSession, Sessions},
    transition::{NextStep, Transition, check_names},
};
use crate::{
    error::{Error, Limit, Result},
    forms::{
        definition::Form,
        locale::{FormLanguage, Message},
        outbox::Outbox,
        render::{self, NoticePage},
        session::{Feedback, FormSession, PageState},
        submissions::{PageCounts, Submissions},
        values::{Post, params},
    },
};

/// Of several concurrent posts, one is saved in each round, and the others retry on its result.
const MAX_ATTEMPTS: usize = 12;

pub struct FormRuntime {
    pub(in crate::forms) loader: Arc<FormLoader>,
    pub(in crate::forms) sessions: Arc<Sessions>,
    pub(in crate::forms) presenter: Presenter,
    pub(in crate::forms) files: Arc<SessionFiles>,
    pub(in crate::forms) confirmer: Confirmer,
    pub(in crate::forms) submissions: Arc<Submissions>,
    pub(in crate::forms) page_counts: Arc<PageCounts>,
    pub(in crate::forms) outbox: Arc<Outbox>,
    pub(in crate::forms) public_url: Option<String>,
}

impl FormRuntime {
    /// For all files of one post together.
    pub fn max_upload_bytes(&self) -> usize {
        self.presenter.max_upload_bytes
    }

    pub fn public_url(&self) -> Option<&str> {
        self.public_url.as_deref()
    }

    /// `post` is `None` for a GET.
    pub async fn handle(&self, request: &FormRequest<'_>, post: Option<&Post>) -> Result<FormResponse> {
        retry_conflicts(|| async {
            match post {
                _ if request.query.has(params::CONFIRM) => {
                    self.confirmer.handle(request, &self.links(request).await?).await
                }
                _ if request.query.has(params::CONTINUE) => self.continue_saved(request).await,
                Some(post) if request.query.has(params::LIVE) => self.update(request, post).await,
                Some(post) => self.submit(request, post).await,
                None if request.query.has(params::DOWNLOAD) => self.download(request).await,
                None => self.open(request).await,
            }
        })
        .await
    }

    /// In the form's language if the form is cached. It does no I/O.
    pub fn error_page(&self, name: &str, query: &Post, message: Message, detail: &str) -> FormResponse {
        let language = FormLanguage::of_locale(query.get(params::LANGUAGE));
        let form = self.loader.catalog.cached_form(name, language).filter(|_| message != Message::NotFound);
        FormResponse {
            body: ResponseBody::Html(render::error_page(form.as_deref(), message, detail), PageStatus::Ok),
            cookie: None,
            embed_origins: form.map(|form| form.embed_origins.clone()).unwrap_or_default(),
        }
    }

    async fn open(&self, request: &FormRequest<'_>) -> Result<FormResponse> {
        let latest = self.loader.catalog.latest_version(request.name).await?;
        let active = self.sessions.for_get(request, latest).await?;
        if !active.form.ends_at(active.session.page()) {
            let availability = self.loader.catalog.form_at(request.name, latest).await?.availability;
            let is_full = async |max| self.submissions.is_full(request.name, &active.session.id, max).await;
            match (Closure::by_time(availability), availability.max_submissions) {
                (Some(reason), _) => return Ok(reason.page(request, &active.form)),
                (None, Some(max)) if is_full(max).await? => {
                    return Ok(Closure::Full.page(request, &active.form));
                }
                _ => {}
            }
        }
        if active.is_new {
            self.page_counts.count(request.name, None, active.session.page());
        }
        let feedback = Feedback::for_query(&active.form, &active.session, &request.query);
        self.presenter.show(request, active, &feedback, PageStatus::Ok, true).await
    }

    async fn download(&self, request: &FormRequest<'_>) -> Result<FormResponse> {
        let session = self.sessions.existing(request).await?;
        let file = self.files.download(session, request.query.get(params::DOWNLOAD)).await?;
        Ok(FormResponse { body: ResponseBody::Download(file), cookie: None, embed_origins: Vec::new() })
    }

    async fn submit(&self, request: &FormRequest<'_>, post: &Post) -> Result<FormResponse> {
        let latest = self.loader.catalog.latest_version(request.name).await?;
        let mut active = self.sessions.for_post(request, latest).await?;
        let availability = self.loader.catalog.form_at(request.name, latest).await?.availability;
        if post.is_partial {
            check_names(&active.form, post)?;
        }
        if !active.accepts(post) {
            return self.reject(request, active, post).await;
        }
        let before = (active.session.id.clone(), active.session.furthest.clone());
        let (next_step, writes) = self.apply(request, &mut active, post).await?;
        let writes = PendingWrites { max_submissions: availability.max_submissions, ..writes };
        // Who has sent the form in time must not be told that it is closed.
        let was_sent = matches!(&next_step, NextStep::Stay(it) if it.notice == Some(Message::AlreadySent));
        if let Some(reason) = Closure::by_time(availability).filter(|_| !was_sent) {
            return Ok(reason.page(request, &active.form));
        }
        let saved = match next_step {
            NextStep::Restart => self.sessions.restart(request, &mut active).await,
            _ => self.sessions.save_post(request, &mut active, &writes).await,
        };
        if saved.as_ref().is_err_and(|error| error.limit == Some(Limit::MaxSubmissions)) {
            return Ok(Closure::Full.page(request, &active.form));
        }
        saved?;
        self.count_progress(request.name, before, &active);
        log_template_error(request.name, &active.session, &writes.errors);
        if !writes.run.results.messages.is_empty() {
            self.outbox.wake_worker();
        }
        match self.loader.redirect_url(request, &active.form, writes.run.results.redirect).await {
            Some(url) => self.presenter.respond(request, active, NextStep::Leave(url)).await,
            None => self.presenter.respond(request, active, next_step).await,
        }
    }

    /// `id` and `furthest` are those of the session before the post, which may have started another.
    fn count_progress(&self, form: &str, (id, furthest): (String, String), active: &ActiveSession) {
        let ActiveSession { session, .. } = active;
        let first = &active.form.pages[0].id;
        if session.id != id || active.is_new {
            self.page_counts.count(form, None, first);
        }
        let from = if session.id != id || furthest.is_empty() { first } else { &furthest };
        if !session.furthest.is_empty() && session.furthest != *from {
            self.page_counts.count(form, Some(from), &session.furthest);
        }
    }

    /// Shows the page as the posted answers change it. Nothing is stored.
    async fn update(&self, request: &FormRequest<'_>, post: &Post) -> Result<FormResponse> {
        let no_update =
            FormResponse { body: ResponseBody::NoUpdate, cookie: None, embed_origins: Vec::new() };
        let Some(session) = self.sessions.existing(request).await? else { return Ok(no_update) };
        let mut active = self.sessions.activate(request, session).await?;
        if !active.accepts(post) {
            return Ok(no_update);
        }
        let links = self.links(request).await?;
        let apply = |form: &Form, session: &mut FormSession| {
            let page_state = PageState::in_post(post, links.key);
            Transition { page_state, can_store_files: false, ..Transition::new(form, session, &links) }
                .apply_live(post)
        };
        match self.sessions.with_data(request, &mut active, apply).await? {
            Some(feedback) => self.presenter.show(request, active, &feedback, PageStatus::Ok, true).await,
            None => Ok(no_update),
        }
    }

    /// Only the button takes over the session, so that fetching a link never replaces a browser's own.
    async fn continue_saved(&self, request: &FormRequest<'_>) -> Result<FormResponse> {
        let token = request.query.get(params::CONTINUE);
        let found = match self.links(request).await?.session_id(token) {
            Some(id) => self.sessions.saved(request, id).await?,
            None => None,
        };
        let Some(active) = found else {
            let form = self.loader.for_notice(request, None).await?;
            return Ok(FormResponse::notice(request, &form, Message::LinkExpired, NoticePage::default()));
        };
        if request.is_post {
            return self.presenter.respond(request, active, NextStep::Moved).await;
        }
        let url = &format!("{}?{}={token}", request.name, params::CONTINUE);
        let page = NoticePage { url, button: Some(Message::Resume), ..NoticePage::default() };
        Ok(FormResponse::notice(request, &active.form, Message::SavedAnswers, page))
    }

    /// Shows what was typed, for the visitor to send again, but stores none of it.
    async fn reject(
        &self,
        request: &FormRequest<'_>,
        mut active: ActiveSession,
        post: &Post,
    ) -> Result<FormResponse> {
        let notice = Some(if active.has_expired { Message::Expired } else { Message::Outdated });
        let links = self.links(request).await?;
        Transition { can_store_files: false, ..Transition::new(&active.form, &mut active.session, &links) }
            .keep_unvalidated(post);
        self.presenter
            .show(request, active, &Feedback { notice, ..Feedback::default() }, PageStatus::Rejected, false)
            .await
    }

    async fn apply(
        &self,
        request: &FormRequest<'_>,
        active: &mut ActiveSession,
        post: &Post,
    ) -> Result<(NextStep, PendingWrites)> {
        let can_store_files = self.files.can_store(post).await?;
        let stored_files = self.files.stored_ids(&active.form, &active.session).await?;
        let (links, has_expired) = (self.links(request).await?, active.has_expired);
        let apply = |form: &Form, session: &mut FormSession| {
            let mut transition = Transition {
                can_store_files,
                stored_files: stored_files.clone(),
                page_state: PageState::in_post(post, links.key),
                ..Transition::new(form, session, &links)
            };
            let next_step = if has_expired { transition.apply_expired(post) } else { transition.apply(post) };
            (next_step, transition.writes)
        };
        self.sessions.with_data(request, active, apply).await
    }

    async fn links<'a>(&'a self, request: &FormRequest<'a>) -> Result<Links<'a>> {
        Ok(Links {
            key: self.sessions.key().await?,
            form: request.name,
            public_url: self.public_url.as_deref(),
        })
    }
}

async fn retry_conflicts<F: Future<Output = Result<FormResponse>>>(
    attempt: impl Fn() -> F,
) -> Result<FormResponse> {
    for _ in 0..MAX_ATTEMPTS {
        match attempt().await {
            Err(error) if error.is_conflict => {}
            done => return done,
        }
    }
    Err(Error::unavailable("too many requests changed one session at once"))
}
