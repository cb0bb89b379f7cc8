//! The sender of a request.

use super::{
    tokens::{Role, Tokens},
    visitor_keys::{Member, VisitorKeys},
};
use crate::{
    admission::RequestClass,
    clock,
    error::{Error, ErrorCode, Result},
    typo3::{Audience, Origin},
};

pub struct Authenticator {
    pub tokens: Tokens,
    pub visitor_keys: VisitorKeys,
}

#[derive(Clone, Debug)]
pub struct Caller {
    /// Or why this caller has none.
    role: std::result::Result<Role, &'static str>,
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
    /// `authorization` is the header's value. With visitor keys, a bearer token must either have a role
    /// or be a valid visitor token. Other schemes are for a proxy, and are ignored.
    pub fn caller(&self, authorization: Option<&str>, origin: Origin) -> Result<Caller> {
        let parts = authorization.and_then(|value| value.trim().split_once(' '));
        let token =
            parts.filter(|(scheme, _)| scheme.eq_ignore_ascii_case("bearer")).map(|(_, token)| token.trim());
        let role = self.tokens.role_of(token);
        let member = match token.zip(role.err()).filter(|_| self.accepts_members()) {
            None => Ok(None),
            // Without the three parts of a JSON Web Token, it is most likely a mistyped admin token.
            Some((token, why)) if token.split('.').count() != 3 && !self.tokens.is_empty() => {
                Err(why.to_owned())
            }
            Some((token, _)) => self.visitor_keys.verify(token, clock::now()).map(Some),
        };
        let member = member.map_err(|why| Error::new(ErrorCode::Unauthenticated, why))?;
        let role = if member.is_some() { Err("this needs an admin token, not a visitor's") } else { role };
        Ok(Caller { role, member, origin, batch_size: 1 })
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

    /// All that a query's response can depend on, if this caller has no role.
    pub fn public_identity(&self) -> Option<PublicIdentity> {
        Some(PublicIdentity {
            denial: self.role.err()?,
            audience: self.audience(),
            origin: self.origin.clone(),
        })
    }

    pub fn class(&self) -> RequestClass {
        if self.role.is_ok() { RequestClass::Admin } else { RequestClass::PublicGraphql }
    }

    /// Every role may work with forms.
    pub fn require_role(&self) -> Result<Role> {
        self.role.map_err(|why| Error::new(ErrorCode::Unauthenticated, why))
    }

    pub fn require_admin(&self) -> Result<()> {
        match self.require_role()? {
            Role::Admin => Ok(()),
            Role::FormsEditor => {
                Err(Error::new(ErrorCode::Forbidden, "this needs an admin token, not a forms token"))
            }
        }
    }
}
