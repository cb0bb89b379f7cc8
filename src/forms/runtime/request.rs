//! What the HTTP layer hands in, and what it gets back.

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
    /// Counts the request against its sender's rate limit, once however often it is called.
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
    /// A page that says why the post did not go through.
    Rejected(Markup),
    /// Relative to the form's own URL, or absolute.
    Redirect(String),
    Download(File),
}
