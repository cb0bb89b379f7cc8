//! Database URLs. The password is only ever passed to the server.

use std::{fmt, path::PathBuf, sync::Arc};

use mysql_async::{ClientIdentity, OptsBuilder, SslOpts};
use percent_encoding::percent_decode_str;
use url::{Host, Url};

use super::{
    error::{Error, ErrorKind, Result},
    mysql::MySqlServer,
    options::Dialect,
};
use crate::{
    text,
    tls::{self, Mode},
};

const URL_HINT: &str = "write mysql://user:password@host:port/database or sqlite://PATH";

#[derive(Clone)]
pub struct DatabaseUrl {
    pub(super) backend: Backend,
    shown: String,
}

#[derive(Clone)]
pub(super) enum Backend {
    MySql(Arc<MySqlServer>),
    Sqlite(PathBuf),
}

impl DatabaseUrl {
    /// No error repeats any part of the text, since in a malformed URL any part may be the password.
    pub fn parse(text: &str) -> Result<Self> {
        // A value from a `.env` file may have spaces or quotes around it.
        let text = text.trim();
        let unquoted = ['"', '\''].iter().find_map(|quote| text.strip_prefix(*quote)?.strip_suffix(*quote));
        let (scheme, rest) = unquoted.unwrap_or(text).split_once("://").unwrap_or_default();
        let scheme = scheme.to_ascii_lowercase();
        // The prefixes and aliases are those of Doctrine and JDBC.
        let bare = ["pdo-", "pdo_", "jdbc:"].iter().find_map(|prefix| scheme.strip_prefix(prefix));
        match bare.unwrap_or(&scheme) {
            "sqlite" | "sqlite3" if !rest.is_empty() => Ok(Self::sqlite(rest.into())),
            "mysql" | "mariadb" | "mysqli" | "mysql2" => Self::mysql(&format!("mysql://{rest}")),
            _ => Err(invalid_url(format!("is of no known kind: {URL_HINT}"))),
        }
    }

    pub fn sqlite(path: PathBuf) -> Self {
        Self { shown: format!("sqlite://{}", path.display()), backend: Backend::Sqlite(path) }
    }

    /// Whether opening it as a store would create a file.
    pub fn is_missing_file(&self) -> bool {
        matches!(&self.backend, Backend::Sqlite(path) if !path.exists())
    }

    pub fn dialect(&self) -> Dialect {
        match self.backend {
            Backend::MySql(_) => Dialect::MySql,
            Backend::Sqlite(_) => Dialect::Sqlite,
        }
    }

    pub(super) fn has_account_of(&self, other: &Self) -> bool {
        matches!((&self.backend, &other.backend), (Backend::MySql(a), Backend::MySql(b)) if a.has_account_of(b))
    }

    fn mysql(text: &str) -> Result<Self> {
        let malformed =
            || invalid_url(format!("is malformed: {URL_HINT}, and percent-encode / ? # @ in the password"));
        let url = Url::parse(text).map_err(|_| malformed())?;
        if url[url::Position::BeforePath..].contains('@') || url.fragment().is_some() {
            return Err(malformed());
        }
        let decode = |part: &str| percent_decode_str(part).decode_utf8_lossy().into_owned();
        let user = decode(url.username());
        let name = decode(url.path().trim_matches('/'));
        if name.is_empty() {
            return Err(invalid_url(format!("names no database: {URL_HINT}")));
        }
        let host = match url.host().ok_or_else(malformed)? {
            Host::Ipv6(address) => address.to_string(),
            host => host.to_string(),
        };
        let port = url.port().unwrap_or(3306);
        let mut address = format!("{}:{port}", url.host_str().unwrap_or_default());
        let mut options = OptsBuilder::default().ip_or_hostname(host).tcp_port(port);
        options = options.user(Some(&user)).pass(url.password().map(decode)).db_name(Some(&name));
        let mut tls = tls::Options::default();
        for (key, value) in url.query_pairs() {
            match tls::option_name(&key).as_str() {
                "socket" | "unixsocket" => {
                    address = format!("({value})");
                    options = options.socket(Some(&*value));
                }
                "passwordfile" => {
                    let password = text::read_secret(value.as_ref().as_ref());
                    options = options.pass(Some(password.map_err(|cause| unreadable(&key, cause))?));
                }
                // Every connection uses utf8mb4, and the server reports its version.
                "charset" | "collation" | "serverversion" => {}
                _ if tls.take(&key, &value).map_err(invalid_url)? => {}
                _ => {
                    return Err(invalid_url(format!(
                        "has an unknown option: the options are socket, {}",
                        tls::OPTIONS
                    )));
                }
            }
        }
        let backend = Backend::MySql(MySqlServer::new(options.ssl_opts(ssl_options(tls)?)).into());
        Ok(Self { backend, shown: format!("mysql://{user}@{address}/{name}") })
    }
}

fn ssl_options(tls: tls::Options) -> Result<Option<SslOpts>> {
    let mut options = match tls.mode().unwrap_or(Mode::Disabled) {
        Mode::Disabled => return Ok(None),
        Mode::Required => SslOpts::default().with_danger_accept_invalid_certs(true),
        Mode::VerifyCa => SslOpts::default().with_danger_skip_domain_validation(true),
        Mode::VerifyIdentity => SslOpts::default(),
    };
    let identity = tls.identity().map_err(invalid_url)?;
    if let Some(authority) = tls.authority {
        options = options.with_root_certs(vec![authority.into()]).with_disable_built_in_roots(true);
    }
    let identity = identity.map(|own| ClientIdentity::new(own.certificate.into(), own.key.into()));
    Ok(Some(options.with_client_identity(identity)))
}

fn unreadable(option: &str, cause: std::io::Error) -> Error {
    invalid_url(format!("has a {option} that cannot be read: {cause}"))
}

fn invalid_url(what: impl fmt::Display) -> Error {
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
    fn a_url_may_be_written_as_other_programs_want_it() {
        for text in [
            "pdo-mysql://web:x@db/site",
            "pdo_mysql://web:x@db/site/",
            "MySQLi://web:x@db:3306/site?charset=utf8mb4&serverVersion=10.11.2-MariaDB",
            "jdbc:mariadb://web:x@db/site?sslMode=REQUIRED&",
            " \"mysql://web:x@db/site?\"\n",
        ] {
            assert_eq!(DatabaseUrl::parse(text).unwrap().to_string(), "mysql://web@db:3306/site", "{text}");
        }
    }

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
