//! Plays a form with the code that serves visitors. The caller holds the session, and nothing is stored or sent.

use std::{collections::BTreeSet, sync::Arc};

use cookie::Key;

use super::{outputs::PreparedOutput, service::Previewer};
use crate::{
    error::{Error, Result},
    forms::{
        definition::Form,
        locale::FormLanguage,
        render::{self, RenderContext},
        runtime::{FormRequest, Links, NextStep, Transition, preloaded_answers},
        session::{Evaluation, Feedback, FormSession},
        template::DatabaseValues,
        values::{Post, Upload},
    },
    secret::random_hex,
    text::Diagnostics,
    typo3::Origin,
};

const NAME: &str = "test";

pub struct TestInput {
    pub definition: String,
    /// From the step before.
    pub state: Option<String>,
    /// For a new run.
    pub language: Option<FormLanguage>,
    /// For a new run: the query string of its link.
    pub query: String,
    pub post: Option<Post>,
    pub is_live: bool,
}

#[derive(Default)]
pub struct TestStep {
    /// `None` where the visitor leaves the form, and for a live update that cannot be made.
    pub html: Option<String>,
    /// The nonce of the page's own scripts.
    pub nonce: String,
    pub state: String,
    pub redirect: Option<String>,
    pub outputs: Vec<PreparedOutput>,
    /// Of the code that has failed for these answers.
    pub errors: Diagnostics,
}

impl Previewer {
    pub async fn test(&self, mut input: TestInput) -> Result<TestStep> {
        let session = input.state.as_deref().map(parse_state).transpose()?;
        let language = session.as_ref().map_or(input.language, |session| session.language);
        let mut form = self.compile(&input.definition, language).await?;
        let mut step = TestStep { nonce: random_hex()?, ..TestStep::default() };
        let (mut session, next_step) = match (session, input.post.take()) {
            (Some(session), Some(post)) => self.apply(&form, session, post, input.is_live, &mut step).await?,
            (Some(session), None) => (session, Some(NextStep::Moved)),
            (None, _) => (self.begin(&form, &input.query).await?, Some(NextStep::Moved)),
        };
        if matches!(next_step, Some(NextStep::Restart)) {
            session = self.begin(&form, "").await?;
        }
        step.state = serde_json::json!(session).to_string();
        let feedback = match next_step {
            None => return Ok(step),
            Some(NextStep::Leave(url)) => return Ok(TestStep { redirect: Some(url), ..step }),
            Some(NextStep::Stay(feedback)) => feedback,
            Some(_) => Feedback::default(),
        };
        if session.language != form.chosen_language() {
            form = self.compile(&input.definition, session.language).await?;
        }
        if let Some(position) = feedback.position {
            session.go_back_to(position);
        }
        let (html, errors) = self.render(&form, &session, &feedback, &step.nonce).await?;
        step.errors.extend(errors);
        Ok(TestStep { html: Some(html), ..step })
    }

    async fn begin(&self, form: &Form, query: &str) -> Result<FormSession> {
        let request = FormRequest {
            name: NAME,
            query: Post::parse(query.trim_start_matches('?').as_bytes()),
            cookies: String::new(),
            origin: Origin::default(),
            accepted_languages: Vec::new(),
            is_post: false,
            wants_json: false,
            nonce: "",
            max_post_bytes: 0,
            admit: &|| Ok(()),
        };
        Ok(FormSession {
            id: random_hex()?,
            token: random_hex()?,
            history: vec![form.pages[0].id.clone()],
            language: form.chosen_language(),
            preloaded: preloaded_answers(form, &Default::default(), &request, &self.data.pages).await?,
            ..FormSession::default()
        })
    }

    /// Puts the outputs into `step`. The next step is `None` for a live update that cannot be made.
    async fn apply(
        &self,
        form: &Form,
        session: FormSession,
        mut post: Post,
        is_live: bool,
        step: &mut TestStep,
    ) -> Result<(FormSession, Option<NextStep>)> {
        let mut bytes_left = self.max_upload_bytes;
        for Upload { bytes, bytes_left: left, .. } in &mut post.uploads {
            *left = bytes_left;
            bytes_left = bytes_left.checked_sub(*bytes).unwrap_or(bytes_left);
        }
        // The gateway's own key would sign links for any session id that the caller puts into the state.
        let key = &Key::try_generate().ok_or_else(|| Error::internal("there are no random numbers"))?;
        let links = Links { key, form: NAME, public_url: Some(self.link_base()) };
        let apply = |values: &Arc<DatabaseValues>| {
            let mut session = FormSession { database_values: values.clone(), ..session.clone() };
            let stored_files = session.uploads().map(|file| file.id.clone()).collect();
            let mut transition = Transition { stored_files, ..Transition::new(form, &mut session, &links) };
            let next_step = if is_live {
                transition.apply_live(&post).map(NextStep::Stay)
            } else {
                Some(transition.apply(&post))
            };
            (transition.writes, session, next_step)
        };
        let origin = Origin::default();
        let (writes, session, next_step) =
            self.data.resolve(self.data.page_context(form, &origin), Arc::default(), apply).await?;
        step.outputs = PreparedOutput::all_of(writes.run);
        step.errors = writes.errors;
        Ok((session, next_step))
    }

    async fn render(
        &self,
        form: &Form,
        session: &FormSession,
        feedback: &Feedback,
        nonce: &str,
    ) -> Result<(String, Diagnostics)> {
        let render = |values: &Arc<DatabaseValues>| {
            let session = &FormSession { database_values: values.clone(), ..session.clone() };
            let evaluation = Evaluation::of(form, session);
            let max_upload_bytes = self.max_upload_bytes;
            let context =
                RenderContext { name: NAME, session, nonce, feedback, page_state: None, max_upload_bytes };
            (render::page(&evaluation, &context).into_string(), evaluation.scope.take_errors())
        };
        self.data.resolve(self.data.page_context(form, &Origin::default()), Arc::default(), render).await
    }
}

fn parse_state(json: &str) -> Result<FormSession> {
    // Each entry of the history is evaluated, and a real one has no page twice.
    let is_possible = |it: &FormSession| {
        !it.history.is_empty() && it.history.iter().collect::<BTreeSet<_>>().len() == it.history.len()
    };
    let session = serde_json::from_str(json).ok().filter(is_possible);
    session.ok_or_else(|| Error::bad_request("`state` is not the state of a test run"))
}
