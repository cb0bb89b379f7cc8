//! The steps of a visitor's request: a page, a post, a link or a download.

use std::sync::Arc;

use super::{
    commit::PendingWrites,
    confirm::Confirmer,
    files::SessionFiles,
    links::Links,
    loader::FormLoader,
    request::FormRequest,
    response::{FormResponse, PageStatus, ResponseBody},
    sessions::{ActiveSession, Sessions},
    transition::{NextStep, Transition},
};
use crate::{
    clock,
    error::{Error, Limit, Result},
    forms::{
        definition::{Availability, Form},
        locale::{FormLanguage, Message},
        outbox::Outbox,
        render::{self, NoticePage, RenderContext},
        session::{Evaluation, Feedback, FormSession, PageState, page_query},
        submissions::Submissions,
        template::DatabaseValues,
        values::{Post, params},
    },
    text::Diagnostics,
};

/// Of several concurrent posts, one is saved in each round, and the others retry on its result.
const MAX_ATTEMPTS: usize = 12;

pub struct FormRuntime {
    pub(in crate::forms) loader: Arc<FormLoader>,
    pub(in crate::forms) sessions: Sessions,
    pub(in crate::forms) files: Arc<SessionFiles>,
    pub(in crate::forms) confirmer: Confirmer,
    pub(in crate::forms) submissions: Arc<Submissions>,
    pub(in crate::forms) outbox: Arc<Outbox>,
    pub(in crate::forms) public_url: Option<String>,
    /// For all files of one post together.
    pub max_upload_bytes: usize,
}

impl FormRuntime {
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
        let active = self.sessions.for_get(request).await?;
        if !active.form.ends_at(active.session.page()) {
            let availability = self.loader.catalog.latest(request.name).await?.availability;
            let is_full = async |max| self.submissions.is_full(request.name, &active.session.id, max).await;
            match (time_refusal(availability), availability.max_submissions) {
                (Some(reason), _) => return Ok(closed(request, &active, reason, availability)),
                (None, Some(max)) if is_full(max).await? => {
                    return Ok(closed(request, &active, Message::Full, availability));
                }
                _ => {}
            }
        }
        let feedback = Feedback::for_query(&active.form, &active.session, &request.query);
        self.show(request, active, &feedback, PageStatus::Ok, true).await
    }

    async fn download(&self, request: &FormRequest<'_>) -> Result<FormResponse> {
        let session = self.sessions.existing(request).await?;
        let file = self.files.download(session, request.query.get(params::DOWNLOAD)).await?;
        Ok(FormResponse { body: ResponseBody::Download(file), cookie: None, embed_origins: Vec::new() })
    }

    async fn submit(&self, request: &FormRequest<'_>, post: &Post) -> Result<FormResponse> {
        let mut active = self.sessions.for_post(request).await?;
        let availability = self.loader.catalog.latest(request.name).await?.availability;
        if !active.accepts(post) {
            return self.reject(request, active, post).await;
        }
        let (next_step, writes) = self.apply(request, &mut active, post).await?;
        let writes = PendingWrites { max_submissions: availability.max_submissions, ..writes };
        // Who has sent the form in time must not be told that it is closed.
        let was_sent = matches!(&next_step, NextStep::Stay(it) if it.notice == Some(Message::AlreadySent));
        if let Some(reason) = time_refusal(availability).filter(|_| !was_sent) {
            return Ok(closed(request, &active, reason, availability));
        }
        let saved = match next_step {
            NextStep::Restart => self.sessions.restart(request, &mut active).await,
            _ => self.sessions.save_post(request, &mut active, &writes).await,
        };
        if saved.as_ref().is_err_and(|error| error.limit == Some(Limit::MaxSubmissions)) {
            return Ok(closed(request, &active, Message::Full, availability));
        }
        saved?;
        log_template_error(request.name, &active.session, &writes.errors);
        if !writes.run.results.messages.is_empty() {
            self.outbox.wake_worker();
        }
        match self.loader.redirect_url(request, &active.form, writes.run.results.redirect).await {
            Some(url) => self.respond(request, active, NextStep::Leave(url)).await,
            None => self.respond(request, active, next_step).await,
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
        match self.with_data(request, &mut active, apply).await? {
            Some(feedback) => self.show(request, active, &feedback, PageStatus::Ok, true).await,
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
            return self.respond(request, active, NextStep::Moved).await;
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
        self.show(request, active, &Feedback { notice, ..Feedback::default() }, PageStatus::Rejected, false)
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
        self.with_data(request, active, apply).await
    }

    async fn respond(
        &self,
        request: &FormRequest<'_>,
        mut active: ActiveSession,
        next_step: NextStep,
    ) -> Result<FormResponse> {
        let ActiveSession { form, session, .. } = &mut active;
        let current = || format!("{}{}", request.name, page_query(form, session));
        let body = match next_step {
            NextStep::Leave(url) => ResponseBody::leave(request, url),
            NextStep::Stay(feedback) => {
                let is_accepted = feedback.saved_link.is_some()
                    || matches!(
                        feedback.notice,
                        Some(Message::AlreadySent | Message::PageChanged | Message::Wait)
                    );
                let status = if is_accepted { PageStatus::Ok } else { PageStatus::Rejected };
                return self.show(request, active, &feedback, status, true).await;
            }
            _ if request.wants_json => {
                if session.language != form.chosen_language() {
                    *form = self.loader.load_in(request, session.version, session.language).await?;
                }
                return self.show(request, active, &Feedback::default(), PageStatus::Ok, true).await;
            }
            NextStep::Moved => ResponseBody::Redirect(current()),
            NextStep::MovedTo(id) => ResponseBody::Redirect(format!("{}#{id}", current())),
            NextStep::Restart => ResponseBody::Redirect(format!("{}?{}=", request.name, params::PAGE)),
        };
        Ok(active.into_response(body))
    }

    /// Without a `PageState`, the page's post cannot restore these answers to the session.
    async fn show(
        &self,
        request: &FormRequest<'_>,
        mut active: ActiveSession,
        feedback: &Feedback,
        status: PageStatus,
        has_page_state: bool,
    ) -> Result<FormResponse> {
        let key = Some(self.sessions.key().await?).filter(|_| has_page_state);
        if let Some(position) = feedback.position {
            active.session.go_back_to(position);
        }
        let render = |form: &Form, session: &mut FormSession| {
            let evaluation = Evaluation::of(form, session);
            let context = RenderContext {
                name: request.name,
                session,
                nonce: request.nonce,
                feedback,
                page_state: key.and_then(|key| PageState::encrypt(session, key, request.max_post_bytes)),
                max_upload_bytes: self.max_upload_bytes,
            };
            let body = if request.wants_json {
                ResponseBody::Json(render::page_as_json(&evaluation, &context), status)
            } else {
                ResponseBody::Html(render::page(&evaluation, &context), status)
            };
            (body, evaluation.scope.take_errors())
        };
        let (body, errors) = self.with_data(request, &mut active, render).await?;
        log_template_error(request.name, &active.session, &errors);
        Ok(active.into_response(body))
    }

    /// Runs `work` on a copy of the session until it has all the database values that it asks for.
    async fn with_data<T>(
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

    async fn links<'a>(&'a self, request: &FormRequest<'a>) -> Result<Links<'a>> {
        Ok(Links {
            key: self.sessions.key().await?,
            form: request.name,
            public_url: self.public_url.as_deref(),
        })
    }
}

fn time_refusal(availability: Availability) -> Option<Message> {
    match (availability.opens_at, availability.closes_at) {
        (Some(start), _) if clock::now() < start => Some(Message::NotYetOpen),
        (_, Some(end)) if clock::now() >= end => Some(Message::Closed),
        _ => None,
    }
}

fn closed(
    request: &FormRequest<'_>,
    active: &ActiveSession,
    reason: Message,
    availability: Availability,
) -> FormResponse {
    let form = &active.form;
    let start = availability.opens_at.map(|start| form.language().date_and_time(start));
    let text = form.messages.format(reason, start.unwrap_or_default());
    FormResponse::notice(request, form, reason, NoticePage { text, ..NoticePage::default() })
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

/// The message is not logged, since it may quote an answer.
fn log_template_error(form: &str, session: &FormSession, errors: &Diagnostics) {
    if let Some(error) = errors.first_error() {
        let revision = session.version.revision;
        let line = error.position.line;
        tracing::warn!(form, revision, line, "an expression or template failed for a visitor's answers");
    }
}
