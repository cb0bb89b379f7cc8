//! The tokens that give access to the admin side.

use subtle::{Choice, ConstantTimeEq};

const MIN_TOKEN_BYTES: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Admin,
    /// Designs forms and reads their submissions. For everything else, it is a visitor.
    FormsEditor,
}

/// Several of each role are valid at once, so that one can be replaced without downtime.
pub struct Tokens {
    admin: Vec<String>,
    forms: Vec<String>,
}

impl Tokens {
    pub fn new(admin: Vec<String>, forms: Vec<String>) -> std::result::Result<Self, String> {
        for (noun, tokens) in [("an admin token", &admin), ("a forms token", &forms)] {
            if tokens.iter().any(|token| token.len() < MIN_TOKEN_BYTES) {
                return Err(format!(
                    "{noun} needs at least {MIN_TOKEN_BYTES} characters; `openssl rand -hex 24` makes one"
                ));
            }
            if !tokens.iter().flat_map(|token| token.bytes()).all(|byte| byte.is_ascii_graphic()) {
                return Err(format!("{noun} may only contain ASCII letters, digits and punctuation"));
            }
        }
        if forms.iter().any(|token| admin.contains(token)) {
            return Err("a forms token must differ from every admin token".into());
        }
        Ok(Self { admin, forms })
    }

    pub fn is_empty(&self) -> bool {
        self.admin.is_empty() && self.forms.is_empty()
    }

    /// The role of a bearer token, or why it has none.
    pub(super) fn role_of(&self, token: Option<&str>) -> Result<Role, &'static str> {
        match token {
            _ if self.is_empty() => Err("admin access is off: the gateway was started without --admin-token"),
            None => Err("this needs the header `Authorization: Bearer <admin token>`"),
            Some(token) if contains(&self.admin, token) => Ok(Role::Admin),
            Some(token) if contains(&self.forms, token) => Ok(Role::FormsEditor),
            Some(_) => Err("the admin token is wrong"),
        }
    }
}

/// Runs in constant time, whichever token matches and however much of it.
fn contains(all: &[String], token: &str) -> bool {
    all.iter().fold(Choice::from(0), |found, known| found | known.as_bytes().ct_eq(token.as_bytes())).into()
}
