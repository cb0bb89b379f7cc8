//! The caller, and whether it has an admin token.

use subtle::{Choice, ConstantTimeEq};

use crate::{
    admission::RequestClass,
    error::{Error, ErrorCode, Result},
    typo3::Origin,
};

const MIN_TOKEN_BYTES: usize = 16;

/// The admin tokens. Several are valid at once, so that one can be replaced without downtime.
#[derive(Default)]
pub struct AdminTokens(Vec<String>);

#[derive(Clone, Debug)]
pub struct Caller {
    /// Why this caller has no admin access, if so.
    denial: Option<&'static str>,
    pub origin: Origin,
    /// The requests of a batch share one response, and so one budget.
    pub(super) batch_size: usize,
}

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

    /// `authorization` is the header's value.
    pub fn caller(&self, authorization: Option<&str>, origin: Origin) -> Caller {
        let parts = authorization.and_then(|value| value.trim().split_once(' '));
        let token =
            parts.filter(|(scheme, _)| scheme.eq_ignore_ascii_case("bearer")).map(|(_, token)| token.trim());
        let denial = match token {
            _ if self.0.is_empty() => {
                Some("admin access is off: the gateway was started without --admin-token")
            }
            None => Some("this needs the header `Authorization: Bearer <admin token>`"),
            Some(token) => (!self.contains(token)).then_some("the admin token is wrong"),
        };
        Caller { denial, origin, batch_size: 1 }
    }

    /// Runs in constant time, whichever token matches and however much of it.
    fn contains(&self, token: &str) -> bool {
        self.0
            .iter()
            .fold(Choice::from(0), |found, known| found | known.as_bytes().ct_eq(token.as_bytes()))
            .into()
    }
}

impl Caller {
    pub fn for_batch(self, batch_size: usize) -> Self {
        Self { batch_size, ..self }
    }

    pub fn class(&self) -> RequestClass {
        if self.denial.is_none() { RequestClass::Admin } else { RequestClass::PublicGraphql }
    }

    pub fn require_admin(&self) -> Result<()> {
        self.denial.map_or(Ok(()), |why| Err(Error::new(ErrorCode::Unauthenticated, why)))
    }
}
