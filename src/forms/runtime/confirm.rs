//! The page behind the link of a `confirm`. Fetching it changes nothing; its button runs the held outputs.

use std::sync::Arc;

use super::{
    commit::{HELD_RESULTS, ResultsOrigin, save_results},
    files::SessionFiles,
    links::Links,
    loader::FormLoader,
    outputs::OutputResults,
    request::FormRequest,
    response::{FormResponse, ResponseBody},
};
use crate::{
    error::{Error, ErrorCode, Limit, Result},
    forms::{
        blobs::{self, BlobOwner},
        locale::Message,
        outbox::Outbox,
        render::NoticePage,
        submissions::{Confirmation, SubmissionContext, lock_places, note_submission, require_place},
        values::params,
    },
    store::{Store, from_json},
};

pub struct Confirmer {
    pub store: Store,
    pub loader: Arc<FormLoader>,
    pub files: Arc<SessionFiles>,
    pub outbox: Arc<Outbox>,
}

impl Confirmer {
    pub(super) async fn handle(&self, request: &FormRequest<'_>, links: &Links<'_>) -> Result<FormResponse> {
        let token = request.query.get(params::CONFIRM);
        let found = match links.confirmation_id(token) {
            Some(id) => Confirmation::find(&mut self.store.connect().await?, id).await?,
            None => None,
        };
        let form = self.loader.for_notice(request, found.as_ref().and_then(|it| it.language)).await?;
        let notice = |message, page| Ok(FormResponse::notice(request, &form, message, page));
        let Some(confirmation) = found else { return notice(Message::LinkExpired, NoticePage::default()) };
        let url = &format!("{}?{}={token}", request.name, params::CONFIRM);
        if request.is_post {
            match self.confirm(request.name, &confirmation, form.availability.max_submissions).await {
                Err(error) if error.limit == Some(Limit::MaxSubmissions) => {
                    return notice(Message::Full, NoticePage::default());
                }
                result => result?,
            }
            let elsewhere = self.loader.redirect_url(request, &form, confirmation.redirect).await;
            // The page is fetched again, in case newer answers have replaced these in the meantime.
            return Ok(FormResponse::of(
                &form,
                elsewhere.map_or_else(
                    || ResponseBody::Redirect(url.clone()),
                    |it| ResponseBody::leave(request, it),
                ),
            ));
        }
        if !confirmation.is_confirmed {
            let text = format!("{}\n{}", form.messages.get(Message::ConfirmQuestion), confirmation.address);
            return notice(
                Message::ConfirmQuestion,
                NoticePage { text, url, button: Some(Message::Confirm), downloads: &[] },
            );
        }
        if let Some(id) = request.query.all(params::DOWNLOAD).last() {
            let missing = || Error::new(ErrorCode::NotFound, "this link has no such download");
            let file = confirmation.downloads.iter().find(|file| file.id == id).ok_or_else(missing)?;
            let stored =
                blobs::read_file(&self.store, BlobOwner::Confirmation(&confirmation.id), file).await?;
            return Ok(FormResponse::of(&form, ResponseBody::Download(self.files.document(stored).await?)));
        }
        let text = confirmation.thanks.clone().unwrap_or_default();
        notice(Message::Confirmed, NoticePage { text, url, button: None, downloads: &confirmation.downloads })
    }

    /// Does nothing if another request was first.
    async fn confirm(
        &self,
        form: &str,
        confirmation: &Confirmation,
        max_submissions: Option<u32>,
    ) -> Result<()> {
        let Confirmation { id, session_id, .. } = confirmation;
        let owner = BlobOwner::Confirmation(id);
        let mut connection = self.store.connect().await?;
        connection.begin_write().await?;
        if max_submissions.is_some() {
            lock_places(&mut connection, form).await?;
        }
        if confirmation.mark_confirmed(&mut connection).await? {
            if let Some(max) = max_submissions {
                require_place(&mut connection, form, session_id, max).await?;
            }
            let mut results: OutputResults =
                from_json("confirmation", &blobs::get(&mut connection, owner, HELD_RESULTS).await?)?;
            if confirmation.has_newer_submission(&mut connection).await? {
                results.entries = None;
            } else if results.entries.is_some() {
                note_submission(&mut connection, session_id, confirmation.run).await?;
            }
            let context =
                SubmissionContext { version: confirmation.version, language: confirmation.language };
            let origin =
                ResultsOrigin { form, session_id, context, token_prefix: format!("{id}-c"), uploads: owner };
            save_results(&mut connection, &origin, &results).await?;
            let downloads: Vec<_> = confirmation.downloads.iter().collect();
            blobs::keep_only(&mut connection, owner, &downloads, confirmation.expires_at).await?;
        }
        connection.commit().await?;
        self.outbox.wake_worker();
        Ok(())
    }
}
