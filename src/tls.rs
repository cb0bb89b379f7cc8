//! The TLS options that the URLs of databases, the mail server and HTTP endpoints share.

use crate::text;

pub const OPTIONS: &str = "password-file, ssl-mode, ssl-ca, ssl-cert and ssl-key";

/// The modes of MySQL's own clients.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Disabled,
    /// Encrypted, with any certificate.
    Required,
    /// The certificate may be for another name.
    VerifyCa,
    VerifyIdentity,
}

/// Each file is PEM or DER. Every error completes the sentence "the URL …".
#[derive(Default)]
pub struct Options {
    mode: Option<Mode>,
    pub authority: Option<Vec<u8>>,
    certificate: Option<Vec<u8>>,
    key: Option<Vec<u8>>,
}

pub struct Identity {
    pub certificate: Vec<u8>,
    pub key: Vec<u8>,
}

/// So that `ssl-mode`, `ssl_mode` and `sslMode` are the same.
pub fn option_name(written: &str) -> String {
    written.to_ascii_lowercase().replace(['-', '_'], "")
}

impl Options {
    /// False for an option that is not about TLS.
    pub fn take(&mut self, key: &str, value: &str) -> Result<bool, String> {
        match option_name(key).as_str() {
            "sslmode" => self.mode = Some(mode(value)?),
            "sslca" => self.authority = Some(read(key, value)?),
            "sslcert" => self.certificate = Some(read(key, value)?),
            "sslkey" => self.key = Some(read(key, value)?),
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// `None` if the URL does not set it.
    pub fn mode(&self) -> Option<Mode> {
        let has_files = self.authority.is_some() || self.certificate.is_some();
        self.mode.or(has_files.then_some(Mode::VerifyIdentity))
    }

    pub fn identity(&self) -> Result<Option<Identity>, String> {
        match (self.certificate.clone(), self.key.clone()) {
            (Some(certificate), Some(key)) => Ok(Some(Identity { certificate, key })),
            (None, None) => Ok(None),
            _ => Err("needs ssl-cert and ssl-key together".into()),
        }
    }
}

fn mode(written: &str) -> Result<Mode, String> {
    Ok(match option_name(written).as_str() {
        "disabled" => Mode::Disabled,
        "required" => Mode::Required,
        "verifyca" => Mode::VerifyCa,
        "verifyidentity" => Mode::VerifyIdentity,
        _ => {
            return Err(
                "has an unknown ssl-mode: write disabled, required, verify_ca or verify_identity".into()
            );
        }
    })
}

/// PEM, as an editor may have saved it, or DER.
fn read(option: &str, path: &str) -> Result<Vec<u8>, String> {
    match text::read_secret(path.as_ref()) {
        Ok(pem) if pem.contains("-----BEGIN") => Ok(pem.into_bytes()),
        _ => std::fs::read(path).map_err(|cause| format!("has a {option} that cannot be read: {cause}")),
    }
}
