//! Tokens for members of a site.

use jsonwebtoken::{EncodingKey, Header};

use super::{FUTURE, Value, json};

pub const VISITOR_SECRET: &str = "a-secret-that-is-long-enough-for-hs256";
/// For a site that has the secret in its file `key`.
pub const VISITOR_KEY: &[&str] = &["--visitor-key-file", "key"];

pub fn signed(claims: Value, secret: &str) -> String {
    jsonwebtoken::encode(&Header::default(), &claims, &EncodingKey::from_secret(secret.as_bytes())).unwrap()
}

pub fn member_token(groups: &[i64]) -> String {
    signed(json!({ "groups": groups, "exp": FUTURE }), VISITOR_SECRET)
}
