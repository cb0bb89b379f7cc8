//! What all previews share.

use std::sync::Arc;

use crate::{
    error::{Error, Result},
    forms::{
        catalog::Catalog,
        data::DataReader,
        definition::{Form, OptionLists, compile_variant},
        locale::FormLanguage,
        outbox::Outbox,
        values::{Document, File},
    },
    pdf::Converter,
    typo3::Origin,
};

pub struct Previewer {
    pub(in crate::forms) catalog: Arc<Catalog>,
    pub(in crate::forms) data: Arc<DataReader>,
    pub(in crate::forms) pdfs: Arc<Converter>,
    /// Only for test mails.
    pub(in crate::forms) outbox: Arc<Outbox>,
    pub(in crate::forms) public_url: Option<String>,
    pub(in crate::forms) max_upload_bytes: usize,
}

impl Previewer {
    /// As a visitor would get it.
    pub async fn file(&self, document: &Document) -> Result<File> {
        document.to_file(&self.pdfs).await
    }

    /// With the options that databases have now. What the operator has configured is not checked.
    pub(super) async fn compile(&self, text: &str, language: Option<FormLanguage>) -> Result<Form> {
        let repository = self.catalog.repository().await?;
        let compile = |lists: &OptionLists| {
            let invalid = |error| Error::bad_request(format!("the form has an error: {error}"));
            compile_variant(text, &repository, language, lists).map_err(invalid)
        };
        let form = compile(&OptionLists::new())?;
        let lists = self.data.option_lists(&form, self.data.page_context(&form, &Origin::default())).await?;
        if lists.is_empty() { Ok(form) } else { compile(&lists) }
    }

    /// Where the links in mails start. They lead nowhere.
    pub(super) fn link_base(&self) -> &str {
        self.public_url.as_deref().unwrap_or("https://forms.example")
    }
}
