//! The tokens that give access to the admin side.

use subtle::{Choice, ConstantTimeEq};

const MIN_TOKEN_BYTES: usize = 16;

/// The admin tokens. Several are valid at once, so that one can be replaced without downtime.
#[derive(Default)]
pub struct AdminTokens(Vec<String>);

impl AdminTokens {
    pub fn new(tokens: Vec<String>) -> std::result::Result<Self, String> {
        if tokens.iter().any(|token| token.len() < MIN_TOKEN_BYTES) {
            return Err(format!(
                "an admin token needs at least {MIN_TOKEN_BYTES} characters; `openssl rand -hex 24` makes one"
            ));
        }
        if !tokens.iter().flat_map(|token| token.bytes()).all(|byte| byte.is_ascii_graphic()) {
            return Err("an admin token may only contain ASCII letters, digits and punctuation".into());
        }
        Ok(Self(tokens))
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Why a bearer token gives no admin access, if so.
    pub(super) fn denial(&self, token: Option<&str>) -> Option<&'static str> {
        match token {
            _ if self.is_empty() => {
                Some("admin access is off: the gateway was started without --admin-token")
            }
            None => Some("this needs the header `Authorization: Bearer <admin token>`"),
            Some(token) => (!self.contains(token)).then_some("the admin token is wrong"),
        }
    }

    /// Runs in constant time, whichever token matches and however much of it.
    fn contains(&self, token: &str) -> bool {
        self.0
            .iter()
            .fold(Choice::from(0), |found, known| found | known.as_bytes().ct_eq(token.as_bytes()))
            .into()
    }
}
