//! A request, as the HTTP layer passes it to the runtime.

use crate::{
    error::Result,
    forms::{locale::FormLanguage, values::Post},
    typo3::Origin,
};

pub struct FormRequest<'a> {
    pub name: &'a str,
    pub query: Post,
    /// The `Cookie` header.
    pub cookies: String,
    pub origin: Origin,
    /// From `Accept-Language`, the best first.
    pub accepted_languages: Vec<FormLanguage>,
    pub is_post: bool,
    pub wants_json: bool,
    pub nonce: &'a str,
    /// The limit on the text of a post.
    pub max_post_bytes: usize,
    /// Counts the request against the client's rate limit. Only the first call counts.
    pub admit: &'a (dyn Fn() -> Result<()> + Sync),
}

impl FormRequest<'_> {
    /// The site language that `L` names.
    pub fn site_language(&self) -> Option<i64> {
        self.query.get("L").parse::<u32>().ok().map(i64::from)
    }
}
