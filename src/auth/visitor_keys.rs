//! The JSON Web Tokens by which a site tells the gateway a visitor's groups.

use std::time::Duration;

use base64::{Engine, engine::general_purpose::STANDARD};
use jsonwebtoken::{Algorithm, DecodingKey, EncodingKey, Header, Validation, errors::ErrorKind};
use serde::Deserialize;
use serde_json::Value;

use crate::typo3::Audience;

/// RFC 7518 requires a key as long as the hash.
const MIN_SECRET_BYTES: usize = 32;
/// How public keys start as JWK, for SSH, and as the bare Base64 of RSA, EC and Ed25519.
const OTHER_KEY_FORMATS: [&str; 5] = ["{\"", "ssh-", "MIIB", "MFkw", "MCow"];
const MAX_TOKEN_BYTES: usize = 16 << 10;
const MAX_GROUPS: usize = 1000;
/// How far the site's clock may be ahead when a token names its start.
const CLOCK_SKEW_SECONDS: f64 = 60.0;

/// Several keys are valid at once, so that one can be replaced without downtime.
#[derive(Default)]
pub struct VisitorKeys(Vec<(DecodingKey, Validation)>);

/// A visitor with a valid token.
#[derive(Clone, Debug)]
pub struct Member {
    pub audience: Audience,
    /// Unix seconds.
    expires_at: i64,
}

#[derive(Deserialize)]
struct Claims {
    exp: Option<f64>,
    nbf: Option<f64>,
    groups: Option<Vec<Value>>,
}

impl VisitorKeys {
    /// Adds a public key in PEM format, or else a secret. A key is only ever used with the algorithms of
    /// its own type, whatever a token says.
    pub fn add(&mut self, text: &str) -> Result<(), String> {
        let bytes = text.trim().as_bytes();
        let (key, algorithms) = if text.contains("PRIVATE KEY-----") {
            return Err("it contains a private key; `openssl pkey -pubout` makes the public one".into());
        } else if text.contains("-----BEGIN") {
            public_key(text).ok_or("it is not a PEM public key of the type RSA with 2,048 to 8,192 bits, EC P-256, EC P-384 or Ed25519")?
        } else if text.trim().contains('\n')
            || OTHER_KEY_FORMATS.iter().any(|start| bytes.starts_with(start.as_bytes()))
        {
            // As a secret, a public key in another format would let anyone sign.
            return Err("write either a secret on one line, or a public key in PEM format".into());
        } else if bytes.len() < MIN_SECRET_BYTES {
            return Err(format!(
                "a secret needs at least {MIN_SECRET_BYTES} characters; `openssl rand -hex 32` makes one"
            ));
        } else {
            (DecodingKey::from_secret(bytes), vec![Algorithm::HS256])
        };
        // The library only checks the signature. It would ignore a time that is not a whole number.
        let mut validation = Validation::default();
        validation.algorithms = algorithms;
        validation.required_spec_claims.clear();
        validation.validate_exp = false;
        validation.validate_aud = false;
        self.0.push((key, validation));
        Ok(())
    }

    /// A token as a site would issue it with this secret, for the demo.
    pub fn sample_token(
        secret: &str,
        groups: &[i64],
        expires_at: i64,
    ) -> jsonwebtoken::errors::Result<String> {
        let claims = serde_json::json!({ "groups": groups, "exp": expires_at });
        jsonwebtoken::encode(&Header::default(), &claims, &EncodingKey::from_secret(secret.as_bytes()))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The error never contains a part of the token.
    pub(super) fn verify(&self, token: &str, now: i64) -> Result<Member, String> {
        if token.len() > MAX_TOKEN_BYTES {
            return Err(format!("the token is longer than the limit of {MAX_TOKEN_BYTES} bytes"));
        }
        let Claims { exp, nbf, groups } = self.signed_claims(token)?;
        let exp = exp.ok_or("the visitor token lacks `exp`")?;
        if exp <= now as f64 {
            return Err("the visitor token has expired".into());
        } else if nbf.is_some_and(|start| start > now as f64 + CLOCK_SKEW_SECONDS) {
            return Err("the visitor token is not valid yet (`nbf`)".into());
        }
        let groups = groups.ok_or("the visitor token lacks `groups`")?;
        if groups.len() > MAX_GROUPS {
            return Err(format!("the visitor token has more groups than the limit of {MAX_GROUPS}"));
        }
        // PHP often has numbers as strings.
        let uid = |group: &Value| group.as_i64().or_else(|| group.as_str()?.parse().ok());
        let groups: Vec<_> = groups
            .iter()
            .map(uid)
            .collect::<Option<_>>()
            .ok_or("`groups` in the visitor token must be uids")?;
        Ok(Member { audience: Audience::of_groups(groups), expires_at: exp as i64 })
    }

    fn signed_claims(&self, token: &str) -> Result<Claims, &'static str> {
        jsonwebtoken::decode_header(token).map_err(|_| "the visitor token is not a signed JSON Web Token")?;
        for (key, validation) in &self.0 {
            match jsonwebtoken::decode(token, key, validation) {
                Ok(data) => return Ok(data.claims),
                Err(error) if matches!(error.kind(), ErrorKind::Json(_)) => {
                    return Err("in a visitor token, `exp` must be a number and `groups` a list");
                }
                Err(_) => {}
            }
        }
        Err("the visitor token is not signed with a key of --visitor-key-file")
    }
}

/// The key with its algorithms. The library takes keys of any size and curve, and then rejects every token.
fn public_key(pem: &str) -> Option<(DecodingKey, Vec<Algorithm>)> {
    use Algorithm::*;
    let body: String = pem.split_once("PUBLIC KEY-----")?.1.split('-').next()?.split_whitespace().collect();
    let bytes = pem.trim().as_bytes();
    // The length of the DER encoding tells them apart.
    Some(match STANDARD.decode(body).ok()?.len() {
        44 => (DecodingKey::from_ed_pem(bytes).ok()?, vec![EdDSA]),
        91 => (DecodingKey::from_ec_pem(bytes).ok()?, vec![ES256]),
        120 => (DecodingKey::from_ec_pem(bytes).ok()?, vec![ES384]),
        268..=1062 => {
            (DecodingKey::from_rsa_pem(bytes).ok()?, vec![RS256, RS384, RS512, PS256, PS384, PS512])
        }
        _ => return None,
    })
}

impl Member {
    pub fn time_left(&self) -> Duration {
        let milliseconds = self.expires_at.saturating_mul(1000) - jiff::Timestamp::now().as_millisecond();
        Duration::from_millis(milliseconds.max(0) as u64)
    }
}
