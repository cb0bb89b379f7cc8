//! What a visitor's browser asks for: a page, a post, a download.

use std::sync::Arc;

use cookie::Key;
use subtle::ConstantTimeEq;

use super::{
    Forms,
    answer::File,
    cookies::Resumed,
    evaluation::Evaluation,
    flow::{Feedback, NextStep, PendingWrites, Transition},
    message::Document,
    messages::Message,
    model::{FieldKind, Form},
    page_state::PageState,
    post::Post,
    preload,
    quota::Priority,
    records::BlobOwner,
    render::{
        RenderContext, {self},
    },
    session::{FormSession, FormVersion},
    shown_fields,
};
use crate::{
    error::{Error, ErrorCode, Result},
    secret::random_hex,
    text::Diagnostics,
    typo3::{Origin, PageRepository, now},
};

/// Without the cookie, a token proves nothing. So much text is kept for a visitor whose visit has expired.
const MAX_BYTES_WITHOUT_COOKIE: usize = 64 << 10;

/// Of several posts at once, one is saved in each round, and the others start again from its result.
const MAX_ATTEMPTS: usize = 12;

pub struct FormRequest<'a> {
    pub name: &'a str,
    pub query: Post,
    /// The `Cookie` header.
    pub cookies: String,
    pub origin: Origin,
    pub nonce: &'a str,
    /// The limit on the text of a post.
    pub max_post_bytes: usize,
    /// Counts the request against its sender's rate limit, once however often it is called.
    pub admit: &'a (dyn Fn() -> Result<()> + Sync),
}

pub struct FormResponse {
    pub body: ResponseBody,
    /// The `Set-Cookie` header.
    pub cookie: Option<String>,
    pub embed_origins: Vec<String>,
}

pub enum ResponseBody {
    Html(String),
    /// A page that says why the post did not go through.
    Rejected(String),
    /// Relative to the form's own URL, or absolute.
    Redirect(String),
    Download(File),
}

impl Forms {
    pub async fn open(&self, request: &FormRequest<'_>, repository: &PageRepository) -> Result<FormResponse> {
        retry_conflicts(|| self.try_open(request, repository)).await
    }

    pub async fn submit(
        &self,
        request: &FormRequest<'_>,
        post: &Post,
        repository: &PageRepository,
    ) -> Result<FormResponse> {
        retry_conflicts(|| self.try_submit(request, post, repository)).await
    }

    async fn try_open(&self, request: &FormRequest<'_>, repository: &PageRepository) -> Result<FormResponse> {
        let latest = self.latest_version(request.name).await?;
        let known = self.resume(request).await?;
        if let Some(id) = request.query.all("_download").last() {
            return self.download(known.map(|known| known.session), id).await;
        }
        let page = request.query.all("_page").last();
        let (form, mut session, cookie) = match known {
            Some(Resumed { session, has_old_cookie }) if session.has_begun => {
                let form = self.form_at(request.name, session.version).await?;
                let is_new_link = preload::is_asked_for(&form, request);
                if page.is_none_or(str::is_empty) && form.ends_at(session.page())
                    || is_new_link && session.has_sent()
                {
                    self.begin(request, latest, session.has_sent().then(|| session.next()), repository)
                        .await?
                } else if is_new_link {
                    self.preload_again(request, form, session, repository).await?
                } else if has_old_cookie {
                    let cookie = self.cookie_of_stored(request, &form, &session).await?;
                    (form, session, Some(cookie))
                } else {
                    (form, session, None)
                }
            }
            Some(Resumed { session: mut untouched, .. }) => {
                // A reload keeps what the link had brought, and a new link does not.
                untouched.preloaded.retain(|_, _| page.is_some());
                self.begin(request, latest, Some(untouched), repository).await?
            }
            None => self.begin(request, latest, None, repository).await?,
        };
        // The browser's Back button shows an earlier page. The visit follows only if that page is posted.
        let position = page.and_then(|page| {
            session.unlocked_position_of(if page.is_empty() { &form.pages[0].id } else { page })
        });
        let feedback =
            match shown_fields::first_change(&form, &session, request.query.get(shown_fields::PARAMETER)) {
                Some(changed) => Feedback::of_change(&session, changed),
                None => Feedback { position, ..Feedback::default() },
            };
        let body = ResponseBody::Html(self.show(
            request,
            &form,
            &mut session,
            &feedback,
            Some(self.cookie_key().await?),
        ));
        Ok(FormResponse { body, cookie, embed_origins: form.embed_origins.clone() })
    }

    async fn try_submit(
        &self,
        request: &FormRequest<'_>,
        post: &Post,
        repository: &PageRepository,
    ) -> Result<FormResponse> {
        let latest = self.latest_version(request.name).await?;
        let known = self.resume(request).await?;
        let token = post.get("_token");
        let has_expired = known.is_none();
        let (form, mut session, new_cookie) = match known {
            Some(Resumed { session, .. }) => {
                (self.form_at(request.name, session.version).await?, session, None)
            }
            None => self.begin(request, latest, None, repository).await?,
        };
        let response =
            |body, cookie| FormResponse { body, cookie, embed_origins: form.embed_origins.clone() };
        let may_be_kept = if has_expired {
            token.len() == session.token.len() && post.text_bytes() <= MAX_BYTES_WITHOUT_COOKIE
        } else {
            token.as_bytes().ct_eq(session.token.as_bytes()).into()
        };
        if !may_be_kept {
            // What was typed is shown, for the visitor to send again, but nothing is kept of it.
            let notice = Some(if has_expired { Message::Expired } else { Message::Outdated });
            Transition { can_store_files: false, ..Transition::new(&form, &mut session) }.keep_typed(post);
            let html =
                self.show(request, &form, &mut session, &Feedback { notice, ..Feedback::default() }, None);
            return Ok(response(ResponseBody::Rejected(html), new_cookie));
        }
        let key = self.cookie_key().await?;
        let mut transition = Transition {
            can_store_files: self.can_store_files_of(post).await?,
            stored_files: self.stored_files(&form, &session).await?,
            page_state: PageState::in_post(post, key),
            ..Transition::new(&form, &mut session)
        };
        let next_step = if has_expired { transition.apply_expired(post) } else { transition.apply(post) };
        let writes = transition.writes;
        if let NextStep::Restart = next_step {
            self.records.delete_session(&session.id).await?;
            let cookie = self.begin(request, latest, None, repository).await?.2;
            return Ok(response(ResponseBody::Redirect(format!("{}?_page=", request.name)), cookie));
        }
        session.has_begun = true;
        session.expires_at = now() + form.session_seconds;
        let priority = match (has_expired, writes.run.is_empty()) {
            (true, _) => Priority::NoCookie,
            (false, true) => Priority::InProgress,
            (false, false) => Priority::Submitting,
        };
        let cookie = self.suspend(request, &form, &mut session, priority, &writes).await?;
        log_template_error(request.name, &session, &writes.errors);
        if !writes.run.messages.is_empty() {
            self.has_deliveries.notify_one();
        }
        let body = match next_step {
            NextStep::Leave(url) => ResponseBody::Redirect(url),
            NextStep::Stay(feedback) => {
                match (feedback.notice, self.show(request, &form, &mut session, &feedback, Some(key))) {
                    (Some(Message::AlreadySent | Message::PageChanged), html) => ResponseBody::Html(html),
                    (_, html) => ResponseBody::Rejected(html),
                }
            }
            _ => {
                ResponseBody::Redirect(format!("{}{}", request.name, shown_fields::address(&form, &session)))
            }
        };
        Ok(response(body, Some(cookie)))
    }

    /// A page that says what went wrong, in the form's words if it is known. It does no I/O.
    pub fn error_page(&self, name: &str, message: Message, detail: &str) -> FormResponse {
        let versions = self.compiled.iter().filter(|(key, _)| key.0 == name && message != Message::NotFound);
        let form = versions.max_by_key(|(key, _)| key.1.revision).map(|(_, form)| form);
        let embed_origins = form.as_ref().map(|form| form.embed_origins.clone()).unwrap_or_default();
        FormResponse {
            body: ResponseBody::Html(render::error_page(form.as_deref(), message, detail)),
            cookie: None,
            embed_origins,
        }
    }

    /// An untouched visit keeps its token, which a page in another tab may hold.
    async fn begin(
        &self,
        request: &FormRequest<'_>,
        version: FormVersion,
        untouched: Option<FormSession>,
        repository: &PageRepository,
    ) -> Result<(Arc<Form>, FormSession, Option<String>)> {
        let form = self.form_at(request.name, version).await?;
        let session = match untouched {
            Some(session) => session,
            None => FormSession { id: random_hex()?, token: random_hex()?, ..FormSession::default() },
        };
        let session = FormSession { version, history: vec![form.pages[0].id.clone()], ..session };
        self.preload_again(request, form, session, repository).await
    }

    /// What a link brings replaces the answers to the same fields, and leads back to the first page.
    async fn preload_again(
        &self,
        request: &FormRequest<'_>,
        form: Arc<Form>,
        mut session: FormSession,
        repository: &PageRepository,
    ) -> Result<(Arc<Form>, FormSession, Option<String>)> {
        for (name, answer) in preload::answers(&form, &session.preloaded, request, repository).await? {
            if session.preloaded.insert(name.clone(), answer.clone()) != Some(answer) {
                session.answers.remove(&name);
                session.go_back_to(0);
            }
        }
        if !session.has_begun {
            session.expires_at = now() + form.session_seconds;
        }
        let cookie = self
            .suspend(request, &form, &mut session, Priority::InProgress, &PendingWrites::default())
            .await?;
        Ok((form, session, Some(cookie)))
    }

    async fn can_store_files_of(&self, post: &Post) -> Result<bool> {
        let bytes: usize = post.uploads.iter().map(|upload| upload.file.content.len()).sum();
        let can_store_files =
            bytes == 0 || self.records.pending_bytes().await? + bytes <= self.limits.max_pending_bytes;
        if !can_store_files {
            tracing::warn!("an upload was refused: the limit `max-pending-upload-mib` has been reached");
        }
        Ok(can_store_files)
    }

    async fn stored_files(&self, form: &Form, session: &FormSession) -> Result<Vec<String>> {
        if form.fields().all(|field| field.kind != FieldKind::File) {
            return Ok(Vec::new());
        }
        self.records.file_ids(BlobOwner::Session(&session.id)).await
    }

    async fn download(&self, session: Option<FormSession>, id: &str) -> Result<FormResponse> {
        let found = session.as_ref().and_then(|session| {
            Some((session, session.downloads.values().flatten().find(|file| file.id == id)?))
        });
        let (session, file) =
            found.ok_or_else(|| Error::new(ErrorCode::NotFound, "this visit has no such download"))?;
        let stored = self.records.file(BlobOwner::Session(&session.id), file).await?;
        let document: Document = serde_json::from_slice(&stored.content).map_err(Error::internal)?;
        Ok(FormResponse {
            body: ResponseBody::Download(self.finish(&document).await?),
            cookie: None,
            embed_origins: Vec::new(),
        })
    }

    /// Without a key the page has no snapshot, so its post cannot bring these answers into the visit.
    fn show(
        &self,
        request: &FormRequest<'_>,
        form: &Form,
        session: &mut FormSession,
        feedback: &Feedback,
        key: Option<&Key>,
    ) -> String {
        if let Some(position) = feedback.position {
            session.go_back_to(position);
        }
        let FormRequest { name, nonce, .. } = request;
        let max_upload_bytes = self.limits.max_upload_bytes;
        let evaluation = Evaluation::of(form, session);
        let page_state = key.and_then(|key| PageState::encrypt(session, key, request.max_post_bytes));
        let html = render::page(
            &evaluation,
            &RenderContext { name, session, nonce, feedback, page_state, max_upload_bytes },
        );
        log_template_error(name, session, &evaluation.scope.take_errors());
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
    Err(Error::unavailable("too many requests changed one visit at once"))
}

/// The message stays out, since it may quote an answer.
fn log_template_error(form: &str, session: &FormSession, errors: &Diagnostics) {
    if let Some(error) = errors.first_error() {
        let revision = session.version.revision;
        let line = error.position.line;
        tracing::warn!(form, revision, line, "an expression or template failed for a visitor's answers");
    }
}
