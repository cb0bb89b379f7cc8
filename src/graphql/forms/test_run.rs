//! Test runs of unsaved forms.

use async_graphql::{Context, InputObject, Object, SimpleObject};
use base64::{Engine, prelude::BASE64_STANDARD};

use super::outputs::OutputPreview;
use crate::{
    error::{Error, Result},
    forms::{File, FormLanguage, Post, TestInput, TestStep, Upload},
    graphql::{
        context::{FormsEditor, request_context},
        scalars::DiagnosticObject,
    },
};

#[derive(Default)]
pub struct TestRunQuery;

/// One step of a test run.
#[derive(InputObject)]
struct TestFormInput {
    /// The YAML.
    definition: String,
    /// The `state` of the step before. Without it, a new run starts.
    state: Option<String>,
    /// For a new run, one of the form's languages, such as `de`.
    language: Option<String>,
    /// For a new run, the query string of its link, such as `kind=school`.
    query: Option<String>,
    /// What the page posts, with its hidden inputs, such as `_token=…&name=Ada`.
    post: Option<String>,
    /// The files of that post.
    #[graphql(default)]
    uploads: Vec<TestUploadInput>,
    /// Whether the post only asks for a live update. Go on with the earlier `state` then.
    #[graphql(default)]
    is_live: bool,
}

/// A file in a test run.
#[derive(InputObject)]
struct TestUploadInput {
    /// The field's name.
    field: String,
    /// The file's name.
    name: String,
    /// The size of the whole file.
    bytes: u32,
    /// Its start. The first KiB is enough to check its type.
    base64: String,
}

/// The outcome of one step of a test run.
#[derive(SimpleObject)]
struct FormTestStep {
    /// The page. Null where the visitor would leave the form, and for a live update that cannot be made.
    html: Option<String>,
    /// The `nonce` of the page's own scripts. No other script in it may run.
    nonce: String,
    /// For the next step.
    state: String,
    /// The URL that a button would lead to.
    redirect: Option<String>,
    /// What this step would have stored and sent.
    outputs: Vec<OutputPreview>,
    /// The expressions and templates that have failed for these answers.
    diagnostics: Vec<DiagnosticObject>,
}

impl TestUploadInput {
    fn into_upload(self) -> Result<Upload> {
        let Self { field, name, bytes, base64 } = self;
        let content =
            BASE64_STANDARD.decode(base64).map_err(|_| Error::bad_request("`base64` is not Base64"))?;
        Ok(Upload { field, file: File { name, content }, bytes: bytes as usize, bytes_left: 0 })
    }
}

#[Object(guard = "FormsEditor")]
impl TestRunQuery {
    /// Plays one step of a form as a visitor, even if it is closed. Nothing is stored or sent. Needs the admin
    /// token or a forms token.
    async fn test_form(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The step.")] input: TestFormInput,
    ) -> Result<FormTestStep> {
        let TestFormInput { definition, state, language, query, post, uploads, is_live } = input;
        let context = request_context(ctx)?;
        let uploads = uploads.into_iter().map(TestUploadInput::into_upload).collect::<Result<_>>()?;
        let input = TestInput {
            definition: definition.clone(),
            language: language.as_deref().and_then(FormLanguage::of_locale),
            query: query.unwrap_or_default(),
            post: post.map(|post| Post { uploads, ..Post::parse(post.as_bytes()) }),
            state,
            is_live,
        };
        let TestStep { html, nonce, state, redirect, outputs, errors } =
            context.forms.previewer.test(input).await?;
        Ok(FormTestStep {
            html: html.map(|html| context.budget.spend_text(html)).transpose()?,
            state: context.budget.spend_text(state)?,
            outputs: outputs.into_iter().map(OutputPreview).collect(),
            diagnostics: DiagnosticObject::in_yaml(errors, &definition),
            nonce,
            redirect,
        })
    }
}
