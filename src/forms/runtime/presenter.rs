//! Turns a session into the response for a browser or a program.

use std::sync::Arc;

use super::{
    request::FormRequest,
    response::{FormResponse, PageStatus, ResponseBody},
    sessions::{ActiveSession, Sessions},
    transition::NextStep,
};
use crate::{
    error::Result,
    forms::{
        definition::Form,
        locale::Message,
        render::{self, RenderContext},
        session::{Evaluation, Feedback, FormSession, PageState, page_query},
        values::params,
    },
    text::Diagnostics,
};

pub struct Presenter {
    pub sessions: Arc<Sessions>,
    pub max_upload_bytes: usize,
}

impl Presenter {
    pub(super) async fn respond(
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
                    *form = self.sessions.loader.load_in(request, session.version, session.language).await?;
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
    pub(super) async fn show(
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
        let (body, errors) = self.sessions.with_data(request, &mut active, render).await?;
        log_template_error(request.name, &active.session, &errors);
        Ok(active.into_response(body))
    }
}

/// The message is not logged, since it may quote an answer.
pub fn log_template_error(form: &str, session: &FormSession, errors: &Diagnostics) {
    if let Some(error) = errors.first_error() {
        let revision = session.version.revision;
        let line = error.position.line;
        tracing::warn!(form, revision, line, "an expression or template failed for a visitor's answers");
    }
}
