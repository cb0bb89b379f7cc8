//! The URL of a mail server or an HTTP endpoint. Errors never quote it, since any part may be a password.

use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use rustls::pki_types::{CertificateDer, pem::PemObject};
use url::Url;

use crate::{text, tls};

pub struct ReceiverUrl {
    /// With its password, and without the gateway's own options.
    pub url: Url,
    pub tls: tls::Options,
}

impl ReceiverUrl {
    pub fn parse(text: &str) -> Result<Self, String> {
        let mut url =
            Url::parse(text.trim()).map_err(|_| "is malformed; percent-encode / ? # @ in a password")?;
        let pairs: Vec<_> = url.query_pairs().into_owned().collect();
        let mut tls = tls::Options::default();
        let mut others = Vec::new();
        for (key, value) in &pairs {
            if tls::option_name(key) == "passwordfile" {
                let password = text::read_secret(value.as_ref())
                    .map_err(|cause| format!("has a password-file that cannot be read: {cause}"))?;
                let encoded = utf8_percent_encode(&password, NON_ALPHANUMERIC).to_string();
                url.set_password(Some(&encoded)).map_err(|()| "has no host")?;
            } else if !tls.take(key, value)? {
                others.push((key, value));
            }
        }
        if others.len() < pairs.len() {
            url.set_query(None);
            if !others.is_empty() {
                url.query_pairs_mut().extend_pairs(others);
            }
        }
        Ok(Self { url, tls })
    }
}

/// Each as DER.
pub fn certificates(option: &str, file: &[u8]) -> Result<Vec<Vec<u8>>, String> {
    let all: Result<Vec<_>, _> =
        CertificateDer::pem_slice_iter(file).map(|it| it.map(|it| it.to_vec())).collect();
    let all = all.map_err(|_| format!("has a {option} that is not a certificate"))?;
    Ok(if all.is_empty() { vec![file.to_vec()] } else { all })
}
