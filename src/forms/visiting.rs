//! What a visitor's browser asks for: a page, a post, a download.

use std::sync::Arc;

use cookie::Key;
use subtle::ConstantTimeEq;

use super::{
    File, Forms, Message, Owner, Post,
    flow::{Consequences, Outcome, Remarks, Turn},
    model::{FieldKind, Form},
    parcel::Document,
    preload,
    quota::Standing,
    receipt,
    render::{self, Frame},
    session::Resumed,
    sheet::Progress,
    snapshot::Snapshot,
    visit::{Version, Visit},
};
use crate::{
    failure::{Code, Failure, Result},
    secret::random_hex,
    text::Diagnostics,
    typo3::{Origin, Reader, now},
};

/// Without the cookie, a token proves nothing. So much text is kept for a visitor whose visit has expired.
const MAX_UNPROVEN_BYTES: usize = 64 << 10;

/// Of several posts at once, one is saved in each round, and the others start again from its result.
const MAX_ROUNDS: usize = 12;

pub struct Request<'a> {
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

pub struct Reply {
    pub body: Body,
    /// The `Set-Cookie` header.
    pub cookie: Option<String>,
    pub embed_origins: Vec<String>,
}

pub enum Body {
    Page(String),
    /// A page that says why the post did not go through.
    Refusal(String),
    /// Relative to the form's own URL, or absolute.
    Redirect(String),
    Download(File),
}

impl Forms {
    pub async fn open(&self, request: &Request<'_>, reader: &Reader) -> Result<Reply> {
        retry_conflicts(|| self.try_open(request, reader)).await
    }

    pub async fn submit(&self, request: &Request<'_>, post: &Post, reader: &Reader) -> Result<Reply> {
        retry_conflicts(|| self.try_submit(request, post, reader)).await
    }

    async fn try_open(&self, request: &Request<'_>, reader: &Reader) -> Result<Reply> {
        let newest = self.newest_version(request.name).await?;
        let known = self.resume(request).await?;
        if let Some(id) = request.query.all("_download").last() {
            return self.download(known.map(|known| known.visit), id).await;
        }
        let page = request.query.all("_page").last();
        let (form, mut visit, cookie) = match known {
            Some(Resumed { visit, has_old_cookie }) if visit.has_begun => {
                let form = self.form_at(request.name, visit.version).await?;
                let is_new_link = preload::is_asked_for(&form, request);
                if page.is_none_or(str::is_empty) && form.ends_at(visit.page())
                    || is_new_link && visit.has_sent()
                {
                    self.begin(request, newest, visit.has_sent().then(|| visit.next()), reader).await?
                } else if is_new_link {
                    self.preload_again(request, form, visit, reader).await?
                } else if has_old_cookie {
                    let cookie = self.cookie_of_stored(request, &form, &visit).await?;
                    (form, visit, Some(cookie))
                } else {
                    (form, visit, None)
                }
            }
            Some(Resumed { visit: mut untouched, .. }) => {
                // A reload keeps what the link had brought, and a new link does not.
                untouched.preloaded.retain(|_, _| page.is_some());
                self.begin(request, newest, Some(untouched), reader).await?
            }
            None => self.begin(request, newest, None, reader).await?,
        };
        // The browser's Back button shows an earlier page. The visit follows only if that page is posted.
        let place =
            page.and_then(|page| visit.open_place_of(if page.is_empty() { &form.pages[0].id } else { page }));
        let remarks = match receipt::first_change(&form, &visit, request.query.get(receipt::PARAMETER)) {
            Some(changed) => Remarks::of_change(&visit, changed),
            None => Remarks { place, ..Remarks::default() },
        };
        let body =
            Body::Page(self.show(request, &form, &mut visit, &remarks, Some(self.cookie_key().await?)));
        Ok(Reply { body, cookie, embed_origins: form.embed_origins.clone() })
    }

    async fn try_submit(&self, request: &Request<'_>, post: &Post, reader: &Reader) -> Result<Reply> {
        let newest = self.newest_version(request.name).await?;
        let (known, token) = (self.resume(request).await?, post.get("_token"));
        let has_expired = known.is_none();
        let (form, mut visit, new_cookie) = match known {
            Some(Resumed { visit, .. }) => (self.form_at(request.name, visit.version).await?, visit, None),
            None => self.begin(request, newest, None, reader).await?,
        };
        let reply = |body, cookie| Reply { body, cookie, embed_origins: form.embed_origins.clone() };
        let may_be_kept = if has_expired {
            token.len() == visit.token.len() && post.text_bytes() <= MAX_UNPROVEN_BYTES
        } else {
            token.as_bytes().ct_eq(visit.token.as_bytes()).into()
        };
        if !may_be_kept {
            // What was typed is shown, for the visitor to send again, but nothing is kept of it.
            let notice = Some(if has_expired { Message::Expired } else { Message::Outdated });
            Turn { has_room: false, ..Turn::new(&form, &mut visit) }.keep_typed(post);
            let html = self.show(request, &form, &mut visit, &Remarks { notice, ..Remarks::default() }, None);
            return Ok(reply(Body::Refusal(html), new_cookie));
        }
        let key = self.cookie_key().await?;
        let mut turn = Turn {
            has_room: self.has_room_for(post).await?,
            stored_files: self.stored_files(&form, &visit).await?,
            snapshot: Snapshot::in_post(post, key),
            ..Turn::new(&form, &mut visit)
        };
        let outcome = if has_expired { turn.take_expired(post) } else { turn.take(post) };
        let consequences = turn.consequences;
        if let Outcome::Restart = outcome {
            self.records.delete_visit(&visit.id).await?;
            let cookie = self.begin(request, newest, None, reader).await?.2;
            return Ok(reply(Body::Redirect(format!("{}?_page=", request.name)), cookie));
        }
        (visit.has_begun, visit.expires_at) = (true, now() + form.session_seconds);
        let standing = match (has_expired, consequences.run.is_empty()) {
            (true, _) => Standing::Unproven,
            (false, true) => Standing::Visiting,
            (false, false) => Standing::Sending,
        };
        let cookie = self.suspend(request, &form, &mut visit, standing, &consequences).await?;
        log_problem(request.name, &visit, &consequences.problems);
        if !consequences.run.parcels.is_empty() {
            self.has_deliveries.notify_one();
        }
        let body = match outcome {
            Outcome::Leave(url) => Body::Redirect(url),
            Outcome::Stay(remarks) => {
                match (remarks.notice, self.show(request, &form, &mut visit, &remarks, Some(key))) {
                    (Some(Message::AlreadySent | Message::PageChanged), html) => Body::Page(html),
                    (_, html) => Body::Refusal(html),
                }
            }
            _ => Body::Redirect(format!("{}{}", request.name, receipt::address(&form, &visit))),
        };
        Ok(reply(body, Some(cookie)))
    }

    /// A page that says what went wrong, in the form's words if it is known. It does no I/O.
    pub fn apologise(&self, name: &str, message: Message, detail: &str) -> Reply {
        let versions = self.compiled.iter().filter(|(key, _)| key.0 == name && message != Message::NotFound);
        let form = versions.max_by_key(|(key, _)| key.1.revision).map(|(_, form)| form);
        let embed_origins = form.as_ref().map(|form| form.embed_origins.clone()).unwrap_or_default();
        Reply {
            body: Body::Page(render::failure_page(form.as_deref(), message, detail)),
            cookie: None,
            embed_origins,
        }
    }

    /// An untouched visit keeps its token, which a page in another tab may hold.
    async fn begin(
        &self,
        request: &Request<'_>,
        version: Version,
        untouched: Option<Visit>,
        reader: &Reader,
    ) -> Result<(Arc<Form>, Visit, Option<String>)> {
        let form = self.form_at(request.name, version).await?;
        let visit = match untouched {
            Some(visit) => visit,
            None => Visit { id: random_hex()?, token: random_hex()?, ..Visit::default() },
        };
        let visit = Visit { version, trail: vec![form.pages[0].id.clone()], ..visit };
        self.preload_again(request, form, visit, reader).await
    }

    /// What a link brings replaces the answers to the same fields, and leads back to the first page.
    async fn preload_again(
        &self,
        request: &Request<'_>,
        form: Arc<Form>,
        mut visit: Visit,
        reader: &Reader,
    ) -> Result<(Arc<Form>, Visit, Option<String>)> {
        for (name, answer) in preload::answers(&form, &visit.preloaded, request, reader).await? {
            if visit.preloaded.insert(name.clone(), answer.clone()) != Some(answer) {
                visit.answers.remove(&name);
                visit.go_back_to(0);
            }
        }
        if !visit.has_begun {
            visit.expires_at = now() + form.session_seconds;
        }
        let cookie =
            self.suspend(request, &form, &mut visit, Standing::Visiting, &Consequences::default()).await?;
        Ok((form, visit, Some(cookie)))
    }

    async fn has_room_for(&self, post: &Post) -> Result<bool> {
        let bytes: usize = post.uploads.iter().map(|upload| upload.file.content.len()).sum();
        let has_room =
            bytes == 0 || self.records.pending_bytes().await? + bytes <= self.limits.max_pending_bytes;
        if !has_room {
            tracing::warn!("an upload was refused: the limit `max-pending-upload-mib` has been reached");
        }
        Ok(has_room)
    }

    async fn stored_files(&self, form: &Form, visit: &Visit) -> Result<Vec<String>> {
        if form.fields().all(|field| field.kind != FieldKind::File) {
            return Ok(Vec::new());
        }
        self.records.file_ids(Owner::Visit(&visit.id)).await
    }

    async fn download(&self, visit: Option<Visit>, id: &str) -> Result<Reply> {
        let found = visit
            .as_ref()
            .and_then(|visit| Some((visit, visit.downloads.values().flatten().find(|file| file.id == id)?)));
        let (visit, file) =
            found.ok_or_else(|| Failure::new(Code::NotFound, "this visit has no such download"))?;
        let stored = self.records.file(Owner::Visit(&visit.id), file).await?;
        let document: Document = serde_json::from_slice(&stored.content).map_err(Failure::internal)?;
        Ok(Reply {
            body: Body::Download(self.finish(&document).await?),
            cookie: None,
            embed_origins: Vec::new(),
        })
    }

    /// Without a key the page has no snapshot, so its post cannot bring these answers into the visit.
    fn show(
        &self,
        request: &Request<'_>,
        form: &Form,
        visit: &mut Visit,
        remarks: &Remarks,
        key: Option<&Key>,
    ) -> String {
        remarks.place.into_iter().for_each(|place| visit.go_back_to(place));
        let (Request { name, nonce, .. }, max_upload_bytes) = (request, self.limits.max_upload_bytes);
        let progress = Progress::of(form, visit);
        let snapshot = key.and_then(|key| Snapshot::encrypt(visit, key, request.max_post_bytes));
        let html =
            render::page(&progress, &Frame { name, visit, nonce, remarks, snapshot, max_upload_bytes });
        log_problem(name, visit, &progress.scope.take_problems());
        html
    }
}

async fn retry_conflicts<F: Future<Output = Result<Reply>>>(attempt: impl Fn() -> F) -> Result<Reply> {
    for _ in 0..MAX_ROUNDS {
        match attempt().await {
            Err(failure) if failure.is_conflict => {}
            done => return done,
        }
    }
    Err(Failure::unavailable("too many requests changed one visit at once"))
}

/// The message stays out, since it may quote an answer.
fn log_problem(form: &str, visit: &Visit, problems: &Diagnostics) {
    if let Some(problem) = problems.first_error() {
        let (revision, line) = (visit.version.revision, problem.position.line);
        tracing::warn!(form, revision, line, "an expression or template failed for a visitor's answers");
    }
}
