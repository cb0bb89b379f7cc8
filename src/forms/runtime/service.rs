//! The steps of a visitor's request: a page, a post or a download.

use std::sync::Arc;

use cookie::Key;

use super::{
    commit::PendingWrites,
    files::SessionFiles,
    request::{FormRequest, FormResponse, ResponseBody},
    sessions::{ActiveSession, Sessions},
    transition::{NextStep, Transition},
};
use crate::{
    error::{Error, Result},
    forms::{
        catalog::Catalog,
        locale::Message,
        outbox::Outbox,
        render::{self, Markup, RenderContext},
        session::{Evaluation, Feedback, FormSession, PageState, page_query},
        values::{Post, params},
    },
    text::Diagnostics,
};

/// Of several concurrent posts, one is saved in each round, and the others retry on its result.
const MAX_ATTEMPTS: usize = 12;

pub struct FormRuntime {
    pub(in crate::forms) catalog: Arc<Catalog>,
    pub(in crate::forms) sessions: Sessions,
    pub(in crate::forms) files: SessionFiles,
    pub(in crate::forms) outbox: Arc<Outbox>,
    /// For all files of one post together.
    pub max_upload_bytes: usize,
}

impl FormRuntime {
    pub async fn open(&self, request: &FormRequest<'_>) -> Result<FormResponse> {
        retry_conflicts(|| async {
            if let Some(id) = request.query.all(params::DOWNLOAD).last() {
                let file = self.files.download(self.sessions.existing(request).await?, id).await?;
                return Ok(FormResponse {
                    body: ResponseBody::Download(file),
                    cookie: None,
                    embed_origins: Vec::new(),
                });
            }
            let mut active = self.sessions.for_get(request).await?;
            let feedback = Feedback::for_query(&active.form, &active.session, &request.query);
            let html = self.render(request, &mut active, &feedback, Some(self.sessions.key().await?));
            Ok(active.into_response(ResponseBody::Html(html)))
        })
        .await
    }

    pub async fn submit(&self, request: &FormRequest<'_>, post: &Post) -> Result<FormResponse> {
        retry_conflicts(|| async {
            let mut active = self.sessions.for_post(request).await?;
            if !active.accepts(post) {
                return Ok(self.reject(request, active, post));
            }
            let (next_step, writes) = self.apply(&mut active, post).await?;
            match next_step {
                NextStep::Restart => self.sessions.restart(request, &mut active).await?,
                _ => self.sessions.save_post(request, &mut active, &writes).await?,
            }
            log_template_error(request.name, &active.session, &writes.errors);
            if !writes.run.messages.is_empty() {
                self.outbox.wake_worker();
            }
            self.respond(request, active, next_step).await
        })
        .await
    }

    /// In the form's language if the form is cached. It does no I/O.
    pub fn error_page(&self, name: &str, message: Message, detail: &str) -> FormResponse {
        let form = self.catalog.cached_form(name).filter(|_| message != Message::NotFound);
        FormResponse {
            body: ResponseBody::Html(render::error_page(form.as_deref(), message, detail)),
            cookie: None,
            embed_origins: form.map(|form| form.embed_origins.clone()).unwrap_or_default(),
        }
    }

    /// Shows what was typed, for the visitor to send again, but stores none of it.
    fn reject(&self, request: &FormRequest<'_>, mut active: ActiveSession, post: &Post) -> FormResponse {
        let notice = Some(if active.has_expired { Message::Expired } else { Message::Outdated });
        Transition { can_store_files: false, ..Transition::new(&active.form, &mut active.session) }
            .keep_unvalidated(post);
        let html = self.render(request, &mut active, &Feedback { notice, ..Feedback::default() }, None);
        active.into_response(ResponseBody::Rejected(html))
    }

    async fn apply(&self, active: &mut ActiveSession, post: &Post) -> Result<(NextStep, PendingWrites)> {
        let mut transition = Transition {
            can_store_files: self.files.can_store(post).await?,
            stored_files: self.files.stored_ids(&active.form, &active.session).await?,
            page_state: PageState::in_post(post, self.sessions.key().await?),
            ..Transition::new(&active.form, &mut active.session)
        };
        let next_step =
            if active.has_expired { transition.apply_expired(post) } else { transition.apply(post) };
        Ok((next_step, transition.writes))
    }

    async fn respond(
        &self,
        request: &FormRequest<'_>,
        mut active: ActiveSession,
        next_step: NextStep,
    ) -> Result<FormResponse> {
        let name = request.name;
        let body = match next_step {
            NextStep::Moved => {
                ResponseBody::Redirect(format!("{name}{}", page_query(&active.form, &active.session)))
            }
            NextStep::Restart => ResponseBody::Redirect(format!("{name}?{}=", params::PAGE)),
            NextStep::Leave(url) => ResponseBody::Redirect(url),
            NextStep::Stay(feedback) => {
                let html = self.render(request, &mut active, &feedback, Some(self.sessions.key().await?));
                match feedback.notice {
                    Some(Message::AlreadySent | Message::PageChanged) => ResponseBody::Html(html),
                    _ => ResponseBody::Rejected(html),
                }
            }
        };
        Ok(active.into_response(body))
    }

    /// Without a key the page has no `PageState`, so its post cannot restore these answers to the session.
    fn render(
        &self,
        request: &FormRequest<'_>,
        active: &mut ActiveSession,
        feedback: &Feedback,
        key: Option<&Key>,
    ) -> Markup {
        let ActiveSession { form, session, .. } = active;
        if let Some(position) = feedback.position {
            session.go_back_to(position);
        }
        let evaluation = Evaluation::of(form, session);
        let context = RenderContext {
            name: request.name,
            session,
            nonce: request.nonce,
            feedback,
            page_state: key.and_then(|key| PageState::encrypt(session, key, request.max_post_bytes)),
            max_upload_bytes: self.max_upload_bytes,
        };
        let html = render::page(&evaluation, &context);
        log_template_error(request.name, session, &evaluation.scope.take_errors());
        html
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

/// The message is not logged, since it may quote an answer.
fn log_template_error(form: &str, session: &FormSession, errors: &Diagnostics) {
    if let Some(error) = errors.first_error() {
        let revision = session.version.revision;
        let line = error.position.line;
        tracing::warn!(form, revision, line, "an expression or template failed for a visitor's answers");
    }
}
