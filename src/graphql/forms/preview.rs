//! Previews of unsaved forms.

use async_graphql::{Context, Object};

use super::types::FileObject;
use crate::{
    error::Result,
    forms::{FormLanguage, Post, Preview},
    graphql::{
        context::{FormsEditor, request_context},
        scalars::DiagnosticObject,
    },
};

#[derive(Default)]
pub struct PreviewQuery;

/// With the definition.
struct FormPreview(Preview, String);

/// One page or output page of an unsaved definition.
#[Object]
impl FormPreview {
    /// Whether the definition has no errors.
    async fn is_valid(&self) -> bool {
        !self.0.diagnostics.has_errors()
    }

    /// Its errors and warnings, in the order of their lines.
    async fn diagnostics(&self) -> Vec<DiagnosticObject> {
        DiagnosticObject::in_yaml(self.0.diagnostics.clone(), &self.1)
    }

    /// The ids of its pages. Empty if it has errors.
    async fn pages(&self) -> &[String] {
        &self.0.pages
    }

    /// The ids of its output pages.
    async fn output_pages(&self) -> &[String] {
        &self.0.output_pages
    }

    /// The id of the one that is shown.
    async fn page(&self) -> Option<&str> {
        self.0.page.as_deref()
    }

    /// Its own language, and then those of its translations.
    async fn languages(&self) -> Vec<&str> {
        self.0.languages.iter().map(|language| language.tag()).collect()
    }

    /// A page, an HTML output page, or what a PDF is made from.
    async fn html(&self, ctx: &Context<'_>) -> Result<Option<String>> {
        self.0.html.as_ref().map(|html| request_context(ctx)?.budget.spend_text(html)).transpose()
    }

    /// An output page of text or XML.
    async fn text(&self, ctx: &Context<'_>) -> Result<Option<String>> {
        self.0.text.as_ref().map(|text| request_context(ctx)?.budget.spend_text(text)).transpose()
    }

    /// An output page as a visitor would get it.
    async fn file(&self, ctx: &Context<'_>) -> Result<Option<FileObject>> {
        let Some(document) = &self.0.document else { return Ok(None) };
        Ok(Some(FileObject(request_context(ctx)?.forms.previewer.file(document).await?)))
    }
}

#[Object(guard = "FormsEditor")]
impl PreviewQuery {
    /// Checks a form's definition and shows one page of it. Nothing is stored or sent. Needs the admin token or a forms token.
    async fn preview_form(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The YAML.")] definition: String,
        #[graphql(desc = "The id of a page or output page; by default the first page.")] page: Option<String>,
        #[graphql(
            desc = "Such as `kind=company&seats=3`. The other fields of earlier pages get made-up answers."
        )]
        answers: Option<String>,
        #[graphql(desc = "One of the form's languages, such as `de`; by default its own.")] language: Option<
            String,
        >,
    ) -> Result<FormPreview> {
        let answers = Post::parse(answers.unwrap_or_default().as_bytes());
        request_context(ctx)?
            .forms
            .previewer
            .preview(
                &definition,
                page.as_deref(),
                language.as_deref().and_then(FormLanguage::of_locale),
                &answers,
            )
            .await
            .map(|preview| FormPreview(preview, definition))
    }
}
