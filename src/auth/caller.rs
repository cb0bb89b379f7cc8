//! The sender of a request.

use super::{
    admin_tokens::AdminTokens,
    visitor_keys::{Member, VisitorKeys},
};
use crate::{
    admission::RequestClass,
    clock,
    error::{Error, ErrorCode, Result},
    typo3::{Audience, Origin},
};

pub struct Authenticator {
    pub admin_tokens: AdminTokens,
    pub visitor_keys: VisitorKeys,
}

#[derive(Clone, Debug)]
pub struct Caller {
    /// Why this caller has no admin access, if so.
    denial: Option<&'static str>,
    pub member: Option<Member>,
    pub origin: Origin,
    /// The requests of a batch share one response, and so one budget.
    pub batch_size: usize,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct PublicIdentity {
    denial: &'static str,
    pub audience: Audience,
    pub origin: Origin,
}

impl Authenticator {
    /// `authorization` is the header's value. With visitor keys, a bearer token must be either an admin
    /// token or a valid visitor token. Other schemes are for a proxy, and are ignored.
    pub fn caller(&self, authorization: Option<&str>, origin: Origin) -> Result<Caller> {
        let parts = authorization.and_then(|value| value.trim().split_once(' '));
        let token =
            parts.filter(|(scheme, _)| scheme.eq_ignore_ascii_case("bearer")).map(|(_, token)| token.trim());
        let denial = self.admin_tokens.denial(token);
        let member = match token.zip(denial).filter(|_| self.accepts_members()) {
            None => Ok(None),
            // Without the three parts of a JSON Web Token, it is most likely a mistyped admin token.
            Some((token, why)) if token.split('.').count() != 3 && !self.admin_tokens.is_empty() => {
                Err(why.to_owned())
            }
            Some((token, _)) => self.visitor_keys.verify(token, clock::now()).map(Some),
        };
        let member = member.map_err(|why| Error::new(ErrorCode::Unauthenticated, why))?;
        let denial =
            if member.is_some() { Some("this needs an admin token, not a visitor's") } else { denial };
        Ok(Caller { denial, member, origin, batch_size: 1 })
    }

    pub fn accepts_members(&self) -> bool {
        !self.visitor_keys.is_empty()
    }
}

impl Caller {
    pub fn for_batch(self, batch_size: usize) -> Self {
        Self { batch_size, ..self }
    }

    /// An administrator sees the pages as an anonymous visitor does, unless a request says otherwise.
    pub fn audience(&self) -> Audience {
        self.member.as_ref().map(|member| member.audience.clone()).unwrap_or_default()
    }

    /// All that a query's response can depend on, if this is no administrator.
    pub fn public_identity(&self) -> Option<PublicIdentity> {
        Some(PublicIdentity { denial: self.denial?, audience: self.audience(), origin: self.origin.clone() })
    }

    pub fn class(&self) -> RequestClass {
        if self.denial.is_none() { RequestClass::Admin } else { RequestClass::PublicGraphql }
    }

    pub fn require_admin(&self) -> Result<()> {
        self.denial.map_or(Ok(()), |why| Err(Error::new(ErrorCode::Unauthenticated, why)))
    }
}
