//! One page for the designer's canvas.

use std::sync::Arc;

use super::{pages::Preview, service::Previewer};
use crate::{
    error::Result,
    forms::{
        definition::{CanvasForm, OptionLists, compile_canvas},
        values::Post,
    },
    text::Diagnostics,
    typo3::Origin,
};

pub struct Canvas {
    pub diagnostics: Diagnostics,
    /// `None` if the text cannot be read.
    pub html: Option<String>,
    /// All that can be translated.
    pub texts: Vec<String>,
}

impl Previewer {
    /// `page` is the id of a page or an output page. It does without what a database fails to give.
    pub async fn canvas(&self, text: &str, page: &str) -> Result<Canvas> {
        let diagnostics = self.catalog.check_form(text).await?.diagnostics;
        let repository = self.catalog.repository().await?;
        let Some(plain) = compile_canvas(text, &repository, &OptionLists::new()) else {
            return Ok(Canvas { diagnostics, html: None, texts: Vec::new() });
        };
        let origin = &Origin::default();
        let context = self.data.page_context(&plain.form, origin);
        let lists = self.data.option_lists(&plain.form, context).await.ok().filter(|lists| !lists.is_empty());
        let with_options = lists.and_then(|lists| compile_canvas(text, &repository, &lists));
        let CanvasForm { form, texts } = with_options.unwrap_or(plain);
        let show = |values: &_| {
            let mut preview = Preview::default();
            preview.show(&form, page, &Post::default(), values, self.max_upload_bytes);
            preview.html
        };
        let html =
            self.data.resolve(context, Arc::default(), show).await.unwrap_or_else(|_| show(&Arc::default()));
        Ok(Canvas { diagnostics, html, texts })
    }
}
