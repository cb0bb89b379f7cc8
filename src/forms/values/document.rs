//! A rendered document. It is stored as JSON, so fields may only be added.

use std::time::Duration;

use base64::{Engine, prelude::BASE64_STANDARD};
use serde::{Deserialize, Serialize};

use super::file::File;
use crate::{
    error::{Error, Result},
    pdf::Converter,
};

const PDF_QUEUE_TIMEOUT: Duration = Duration::from_secs(15);

/// A rendered output page, or a static file.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Document {
    pub name: String,
    pub media_type: String,
    base64: String,
    /// The content is HTML until the PDF is needed, so that a submit never waits for one.
    becomes_pdf: bool,
}

impl Document {
    pub fn text(name: String, media_type: &str, text: &str) -> Self {
        let becomes_pdf = media_type == "application/pdf";
        Self { name, media_type: media_type.into(), base64: BASE64_STANDARD.encode(text), becomes_pdf }
    }

    pub fn of(file: &File) -> Self {
        let base64 = BASE64_STANDARD.encode(&file.content);
        Self { name: file.name.clone(), media_type: file.media_type().into(), base64, becomes_pdf: false }
    }

    /// This and `is_text` are about its `source`.
    pub fn is_html(&self) -> bool {
        self.becomes_pdf || self.media_type.starts_with("text/html")
    }

    pub fn is_text(&self) -> bool {
        self.is_html() || self.media_type.starts_with("text/") || self.media_type.contains("/xml")
    }

    /// The content as text; for a PDF, its source HTML.
    pub fn source(&self) -> String {
        String::from_utf8_lossy(&BASE64_STANDARD.decode(&self.base64).unwrap_or_default()).into_owned()
    }

    /// With the queue timeout for interactive requests.
    pub async fn to_file(&self, pdfs: &Converter) -> Result<File> {
        self.to_file_within(pdfs, PDF_QUEUE_TIMEOUT).await
    }

    /// `queue_timeout` is how long a PDF may wait for a free converter.
    pub async fn to_file_within(&self, pdfs: &Converter, queue_timeout: Duration) -> Result<File> {
        let content = if self.becomes_pdf {
            pdfs.convert(self.source(), queue_timeout).await?.to_vec()
        } else {
            BASE64_STANDARD.decode(&self.base64).map_err(Error::internal)?
        };
        Ok(File { name: self.name.clone(), content })
    }
}
