//! Signed links that work in any browser: to continue a session, and to confirm answers.

use base64::{Engine, prelude::BASE64_URL_SAFE_NO_PAD};
use cookie::Key;
use ring::hmac;
use subtle::ConstantTimeEq;

use crate::{clock, forms::values::params};

/// 144 bits in Base64.
const SIGNATURE_BYTES: usize = 18;

pub struct Links<'a> {
    pub key: &'a Key,
    pub form: &'a str,
    /// Without a slash at its end.
    pub public_url: Option<&'a str>,
}

impl Links<'_> {
    /// Relative to the form if the gateway has no public URL.
    pub fn to_continue(&self, session_id: &str, expires_at: i64) -> String {
        self.url(params::CONTINUE, &format!("{session_id}-{expires_at}"))
    }

    pub fn to_confirm(&self, id: &str) -> String {
        self.url(params::CONFIRM, id)
    }

    /// `None` if the token is forged, or has expired.
    pub fn session_id<'t>(&self, token: &'t str) -> Option<&'t str> {
        let (id, expires_at) = self.verify(params::CONTINUE, token)?.split_once('-')?;
        (expires_at.parse::<i64>().ok()? >= clock::now()).then_some(id)
    }

    pub fn confirmation_id<'t>(&self, token: &'t str) -> Option<&'t str> {
        self.verify(params::CONFIRM, token)
    }

    /// The signature comes first, since mail programs take punctuation at the end for the sentence's.
    fn url(&self, purpose: &str, content: &str) -> String {
        let base = self.public_url.map(|url| format!("{url}/forms/")).unwrap_or_default();
        format!("{base}{}?{purpose}={}.{content}", self.form, self.signature(purpose, content))
    }

    fn verify<'t>(&self, purpose: &str, token: &'t str) -> Option<&'t str> {
        let (signature, content) = token.split_once('.')?;
        bool::from(signature.as_bytes().ct_eq(self.signature(purpose, content).as_bytes())).then_some(content)
    }

    fn signature(&self, purpose: &str, content: &str) -> String {
        let key = hmac::Key::new(hmac::HMAC_SHA256, self.key.signing());
        let tag = hmac::sign(&key, format!("{purpose} {} {content}", self.form).as_bytes());
        BASE64_URL_SAFE_NO_PAD.encode(&tag.as_ref()[..SIGNATURE_BYTES])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_link_has_one_purpose_one_form_and_an_end() {
        let key = Key::generate();
        let links = Links { key: &key, form: "a", public_url: None };
        let token = |seconds| links.to_continue("id", clock::now() + seconds).replace("a?_continue=", "");
        assert_eq!(links.session_id(&token(60)), Some("id"));
        assert_eq!(links.session_id(&token(-1)), None);
        assert_eq!(links.session_id(&(token(60) + "0")), None);
        assert_eq!(links.confirmation_id(&token(60)), None);
        assert_eq!(Links { form: "b", ..links }.session_id(&token(60)), None);
    }
}
