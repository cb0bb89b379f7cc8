//! What a designer needs to know: its role, what the operator allows, and the canvas.

use async_graphql::{Context, Enum, Object, SimpleObject};

use super::statistics::FieldOption;
use crate::{
    auth,
    error::Result,
    forms::{Canvas, FormLanguage},
    graphql::{
        context::{FormsEditor, request_context},
        scalars::DiagnosticObject,
    },
};

#[derive(Default)]
pub struct DesignerQuery;

/// What a token may do.
#[derive(Enum, Clone, Copy, PartialEq, Eq)]
#[graphql(remote = "auth::Role")]
enum Role {
    /// Everything.
    Admin,
    /// Forms, their submissions and their repository, but no change to a script.
    FormsEditor,
}

/// What the operator lets forms use.
#[derive(SimpleObject)]
struct FormCapabilities {
    /// Whether there is a mail server.
    can_send_mail: bool,
    /// Whether this build makes PDFs.
    can_make_pdf: bool,
    /// The address at which visitors reach the gateway, if it is known.
    public_url: Option<String>,
    /// The names of the connections for `table`.
    databases: Vec<String>,
    /// The names of the connections for `http`.
    endpoints: Vec<String>,
    /// The names of the lookups that have no parameters, for `optionsFrom`.
    option_lookups: Vec<String>,
}

/// One page of an unsaved definition, to design it on.
#[derive(SimpleObject)]
struct FormCanvas {
    /// The page despite its errors, and with every condition true. Groups and elements have their path in
    /// `data-path`. Null if the text cannot be read at all.
    html: Option<String>,
    /// The errors and warnings of the whole definition.
    diagnostics: Vec<DiagnosticObject>,
    /// All its texts that can be translated.
    texts: Vec<String>,
}

#[Object(guard = "FormsEditor")]
impl DesignerQuery {
    /// The role of the request's token. Needs the admin token or a forms token.
    async fn role(&self, ctx: &Context<'_>) -> Result<Role> {
        request_context(ctx)?.caller.require_role().map(Into::into)
    }

    /// What the operator lets forms use. Needs the admin token or a forms token.
    async fn form_capabilities(&self, ctx: &Context<'_>) -> Result<FormCapabilities> {
        let forms = &request_context(ctx)?.forms;
        let all = forms.catalog.capabilities();
        let lookups = all.lookups.iter().filter(|(_, parameters)| **parameters == 0);
        Ok(FormCapabilities {
            can_send_mail: all.can_send_mail,
            can_make_pdf: cfg!(feature = "pdf"),
            public_url: forms.runtime.public_url().map(Into::into),
            databases: all.databases.clone(),
            endpoints: all.endpoints.clone(),
            option_lookups: lookups.map(|(name, _)| name.clone()).collect(),
        })
    }

    /// The options of a country field, by name. Needs the admin token or a forms token.
    async fn form_countries(
        &self,
        #[graphql(desc = "Of the names, such as `de`. English if forms do not have it.")] language: Option<
            String,
        >,
    ) -> Vec<FieldOption> {
        let language = language.as_deref().and_then(FormLanguage::of_locale).unwrap_or_default();
        language.countries().iter().cloned().map(|(value, label)| FieldOption { value, label }).collect()
    }

    /// Shows a page for a designer. Nothing is stored or sent. Needs the admin token or a forms token.
    async fn form_canvas(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The YAML.")] definition: String,
        #[graphql(desc = "The id of a page or output page; by default the first page.")] page: Option<String>,
    ) -> Result<FormCanvas> {
        let context = request_context(ctx)?;
        let Canvas { html, diagnostics, texts } =
            context.forms.previewer.canvas(&definition, &page.unwrap_or_default()).await?;
        Ok(FormCanvas {
            html: html.map(|html| context.budget.spend_text(html)).transpose()?,
            diagnostics: DiagnosticObject::in_yaml(diagnostics, &definition),
            texts: texts.into_iter().map(|text| context.budget.spend_text(text)).collect::<Result<_>>()?,
        })
    }
}
