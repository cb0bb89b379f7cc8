//! Database URLs. The password never leaves this type except towards the server.

use std::{fmt, path::PathBuf};

use mysql_async::{ClientIdentity, OptsBuilder, SslOpts};
use percent_encoding::percent_decode_str;
use url::{Host, Url};

use super::{Dialect, Error, ErrorKind, Result};

const FORMS: &str = "write mysql://user:password@host:port/database or sqlite://PATH";
const OPTIONS: &str = "socket, password-file, ssl-mode, ssl-ca, ssl-cert and ssl-key";

#[derive(Clone)]
pub struct DatabaseUrl {
    pub(super) target: Target,
    shown: String,
}

#[derive(Clone)]
pub(super) enum Target {
    MySql(Box<OptsBuilder>),
    Sqlite(PathBuf),
}

impl DatabaseUrl {
    /// No error repeats any part of the text, since in a malformed URL any part may be the password.
    pub fn parse(text: &str) -> Result<Self> {
        let text = text.trim();
        match text.split_once("://") {
            Some(("sqlite", path)) if !path.is_empty() => Ok(Self::sqlite(path.into())),
            Some(("mysql" | "mariadb", _)) => Self::mysql(text),
            _ => Err(wrong(format!("is of no known kind: {FORMS}"))),
        }
    }

    pub fn sqlite(path: PathBuf) -> Self {
        Self { shown: format!("sqlite://{}", path.display()), target: Target::Sqlite(path) }
    }

    /// Whether opening it as a store would create a file.
    pub fn is_missing_file(&self) -> bool {
        matches!(&self.target, Target::Sqlite(path) if !path.exists())
    }

    pub fn dialect(&self) -> Dialect {
        match self.target {
            Target::MySql(_) => Dialect::MySql,
            Target::Sqlite(_) => Dialect::Sqlite,
        }
    }

    fn mysql(text: &str) -> Result<Self> {
        let malformed =
            || wrong(format!("is malformed: {FORMS}, and percent-encode / ? # @ in the password"));
        let url = Url::parse(text).map_err(|_| malformed())?;
        if url[url::Position::BeforePath..].contains('@') || url.fragment().is_some() {
            return Err(malformed());
        }
        let decode = |part: &str| percent_decode_str(part).decode_utf8_lossy().into_owned();
        let (user, name) = (decode(url.username()), decode(url.path().trim_start_matches('/')));
        if name.is_empty() {
            return Err(wrong(format!("names no database: {FORMS}")));
        }
        let host = match url.host().ok_or_else(malformed)? {
            Host::Ipv6(address) => address.to_string(),
            host => host.to_string(),
        };
        let port = url.port().unwrap_or(3306);
        let mut place = format!("{}:{port}", url.host_str().unwrap_or_default());
        let mut options = OptsBuilder::default().ip_or_hostname(host).tcp_port(port);
        options = options.user(Some(&user)).pass(url.password().map(decode)).db_name(Some(&name));
        let mut tls = Tls::default();
        for (key, value) in url.query_pairs() {
            match &*key {
                "socket" => (place, options) = (format!("({value})"), options.socket(Some(&*value))),
                "password-file" => {
                    let password = String::from_utf8_lossy(&read(&key, &value)?).into_owned();
                    options = options.pass(Some(password.trim_end_matches(['\r', '\n'])));
                }
                "ssl-mode" => tls.mode = Some(value.to_ascii_lowercase().replace('-', "_")),
                "ssl-ca" => tls.authority = Some(read(&key, &value)?),
                "ssl-cert" => tls.certificate = Some(read(&key, &value)?),
                "ssl-key" => tls.key = Some(read(&key, &value)?),
                _ => return Err(wrong(format!("has an unknown option: the options are {OPTIONS}"))),
            }
        }
        let target = Target::MySql(options.ssl_opts(tls.options()?).into());
        Ok(Self { target, shown: format!("mysql://{user}@{place}/{name}") })
    }
}

#[derive(Default)]
struct Tls {
    mode: Option<String>,
    authority: Option<Vec<u8>>,
    certificate: Option<Vec<u8>>,
    key: Option<Vec<u8>>,
}

impl Tls {
    fn options(self) -> Result<Option<SslOpts>> {
        let wanted = self.authority.is_some() || self.certificate.is_some();
        let mut options =
            match self.mode.as_deref().unwrap_or(if wanted { "verify_identity" } else { "disabled" }) {
                "disabled" => return Ok(None),
                "required" => SslOpts::default().with_danger_accept_invalid_certs(true),
                "verify_ca" => SslOpts::default().with_danger_skip_domain_validation(true),
                "verify_identity" => SslOpts::default(),
                _ => {
                    return Err(wrong(
                        "has an unknown ssl-mode: write disabled, required, verify_ca or verify_identity",
                    ));
                }
            };
        if let Some(authority) = self.authority {
            options = options.with_root_certs(vec![authority.into()]).with_disable_built_in_roots(true);
        }
        let identity = match (self.certificate, self.key) {
            (Some(certificate), Some(key)) => Some(ClientIdentity::new(certificate.into(), key.into())),
            (None, None) => None,
            _ => return Err(wrong("needs ssl-cert and ssl-key together")),
        };
        Ok(Some(options.with_client_identity(identity)))
    }
}

fn read(option: &str, path: &str) -> Result<Vec<u8>> {
    std::fs::read(path).map_err(|cause| wrong(format!("has a {option} that cannot be read: {cause}")))
}

fn wrong(what: impl fmt::Display) -> Error {
    Error::new(ErrorKind::Misconfigured, format!("the URL {what}"))
}

impl fmt::Display for DatabaseUrl {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.shown)
    }
}

impl fmt::Debug for DatabaseUrl {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[cfg(test)]
mod tests {
    use super::DatabaseUrl;

    #[test]
    fn the_password_is_never_shown() {
        let url = DatabaseUrl::parse("mysql://web:s3cret%2F@db.example/site").unwrap();
        assert_eq!(
            format!("{url} {url:?}"),
            "mysql://web@db.example:3306/site mysql://web@db.example:3306/site"
        );
        for malformed in [
            "mysql://web:s3cret/x@db/site",
            "mysql://web:123/s3cret@db/site",
            "mysql://web:1?s3cret@db/site",
            "mysql://web:1#s3cret@db/site",
            "mysql://web:s3cret@db",
            "mysql://web@db/site?s3cret",
            "postgres://web:s3cret@db/site",
            "s3cret",
        ] {
            assert!(!DatabaseUrl::parse(malformed).unwrap_err().message.contains("s3cret"), "{malformed}");
        }
    }
}
