//! The request and response types between the HTTP layer and the runtime.

use crate::{
    error::Result,
    forms::{
        render::Markup,
        values::{File, Post},
    },
    typo3::Origin,
};

pub struct FormRequest<'a> {
    pub name: &'a str,
    pub query: Post,
    /// The `Cookie` header.
    pub cookies: String,
    pub origin: Origin,
    pub nonce: &'a str,
    /// The limit on the text of a post.
    pub max_post_bytes: usize,
    /// Counts the request against the client's rate limit. Only the first call counts.
    pub admit: &'a (dyn Fn() -> Result<()> + Sync),
}

pub struct FormResponse {
    pub body: ResponseBody,
    /// The `Set-Cookie` header.
    pub cookie: Option<String>,
    pub embed_origins: Vec<String>,
}

pub enum ResponseBody {
    Html(Markup),
    /// A page that says why the post was rejected.
    Rejected(Markup),
    /// Relative to the form's own URL, or absolute.
    Redirect(String),
    Download(File),
}
