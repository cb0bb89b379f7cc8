//! Loads a form for one request: in the visitor's language, and with the options that databases have now.

use std::sync::Arc;

use super::request::FormRequest;
use crate::{
    error::Result,
    forms::{
        catalog::Catalog,
        data::{DataReader, PageContext},
        definition::{Form, FormVersion, OptionLists},
        locale::FormLanguage,
        values::params,
    },
};

pub struct FormLoader {
    pub catalog: Arc<Catalog>,
    pub data: Arc<DataReader>,
}

impl FormLoader {
    /// `earlier` is the language of the session so far.
    pub async fn load(
        &self,
        request: &FormRequest<'_>,
        version: FormVersion,
        earlier: Option<FormLanguage>,
    ) -> Result<Arc<Form>> {
        let original = self.catalog.form_at(request.name, version).await?;
        self.load_in(request, version, self.language(request, &original, earlier)).await
    }

    pub async fn load_in(
        &self,
        request: &FormRequest<'_>,
        version: FormVersion,
        language: Option<FormLanguage>,
    ) -> Result<Arc<Form>> {
        let form = self.catalog.variant(request.name, version, language, &OptionLists::new()).await?;
        if form.option_sources.is_empty() {
            return Ok(form);
        }
        let lists = self.data.option_lists(&form, self.page_context(request, &form)).await?;
        self.catalog.variant(request.name, version, language, &lists).await
    }

    /// For a page that has only a notice, and so needs no options.
    pub async fn for_notice(
        &self,
        request: &FormRequest<'_>,
        earlier: Option<FormLanguage>,
    ) -> Result<Arc<Form>> {
        let version = self.catalog.latest_version(request.name).await?;
        let language = self.language(request, &*self.catalog.form_at(request.name, version).await?, earlier);
        self.catalog.variant(request.name, version, language, &OptionLists::new()).await
    }

    pub fn page_context<'a>(&self, request: &'a FormRequest<'_>, form: &Form) -> PageContext<'a> {
        self.data.page_context(form, &request.origin)
    }

    /// The answers are stored by now, so the visitor stays in the form if the page cannot be found.
    pub async fn redirect_url(
        &self,
        request: &FormRequest<'_>,
        form: &Form,
        uid: Option<u32>,
    ) -> Option<String> {
        let uid = uid?;
        let context = self.page_context(request, form);
        for language in [context.language, 0] {
            match self.data.pages.url(PageContext { language, ..context }, uid).await {
                Ok(None) => {}
                Ok(url) => return url,
                Err(error) => error.log(),
            }
        }
        tracing::warn!(form = request.name, uid, "the page to redirect to is not available");
        None
    }

    /// `None` for the form's own.
    fn language(
        &self,
        request: &FormRequest<'_>,
        form: &Form,
        earlier: Option<FormLanguage>,
    ) -> Option<FormLanguage> {
        let named = [params::LANGUAGE, "lang"].map(|name| FormLanguage::of_locale(request.query.get(name)));
        let of_site = request.site_language().and_then(|id| self.data.pages.language_of(id, &request.origin));
        // A post that names no language was typed into a page that had no translations.
        let accepted = request.accepted_languages.iter().copied().filter(|_| !request.is_post);
        let mut wanted = named.into_iter().chain([of_site, earlier]).flatten().chain(accepted);
        wanted
            .find(|language| form.languages.contains(language))
            .filter(|language| *language != form.language())
    }
}
