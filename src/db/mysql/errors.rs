//! Maps the driver's errors and the servers' error numbers to error kinds.

use mysql_async::{DriverError, IoError, ServerError};

use crate::db::error::{Error, ErrorKind};

pub fn map_error(cause: mysql_async::Error) -> Error {
    use ErrorKind::*;
    use mysql_async::Error::{Driver, Io, Server};
    match cause {
        _ if is_about_the_host_name(&cause) => Error::new(
            Misconfigured,
            "TLS failed: the certificate is for another host name; ssl-mode=verify_ca checks only its issuer",
        ),
        Server(error) => match error.code {
            1045 | 1698 => {
                Error::new(Misconfigured, "the login was refused: check the user and the password")
            }
            1044 => Error::new(Misconfigured, "the database does not exist, or this user may not use it"),
            1049 => Error::new(Misconfigured, "the database does not exist"),
            1130 => Error::new(Misconfigured, "the server allows no login from this host"),
            // For a user that does not exist, MySQL picks a random login method, even a disabled one.
            1524 => {
                let message = "the login was refused: the user is unknown, or has a login method that is off";
                Error::new(Misconfigured, format!("{message}: {}", error.message))
            }
            3159 => Error::new(Misconfigured, "the server requires TLS: add ssl-ca or ssl-mode to the URL"),
            code => Error::new(kind_of(&error), format!("{} (error {code})", error.message)),
        },
        Io(IoError::Tls(error)) => Error::new(Misconfigured, format!("TLS failed: {error}")),
        // rustls reports a certificate that it does not trust as invalid data.
        Io(IoError::Io(error)) if error.kind() == std::io::ErrorKind::InvalidData => {
            Error::new(Misconfigured, format!("TLS failed: {error}"))
        }
        Io(IoError::Io(error)) => Error::new(Disconnected, format!("the server cannot be reached: {error}")),
        Driver(DriverError::NoClientSslFlagFromServer) => {
            Error::new(Misconfigured, "the server does not offer TLS")
        }
        Driver(DriverError::UnknownAuthPlugin { name }) => {
            // MySQL also names a method for a user that does not exist.
            let message = format!(
                "the login was refused: the user is unknown, or has the unsupported login method {name}"
            );
            Error::new(Misconfigured, message)
        }
        other => Error::new(Disconnected, format!("the connection broke: {other}")),
    }
}

pub fn is_about_the_host_name(cause: &mysql_async::Error) -> bool {
    use rustls::CertificateError::{NotValidForName, NotValidForNameContext};
    let mysql_async::Error::Io(IoError::Io(error)) = cause else { return false };
    matches!(
        error.get_ref().and_then(|inner| inner.downcast_ref()),
        Some(rustls::Error::InvalidCertificate(NotValidForName | NotValidForNameContext { .. }))
    )
}

fn kind_of(error: &ServerError) -> ErrorKind {
    use ErrorKind::*;
    match error.code {
        // The host is blocked; the password has expired; the account is locked.
        1129 | 1820 | 1862 | 3118 | 4151 => Misconfigured,
        1142 | 1143 | 1227 => Denied,
        1146 => UnknownTable,
        1054 | 1176 => UnknownColumn,
        1062 => Duplicate,
        1020 | 1213 | 1412 | 1615 => Conflict,
        1785 => MixedEngines,
        1048 | 1264 | 1265 | 1292 | 1366 | 1406 | 3854 | 3988 => BadValue,
        1290 | 1792 | 1836 | 1874 => ReadOnly,
        1040 | 1203 => TooManyConnections,
        // The same number is also used for the hourly limits.
        1226 if error.message.contains("max_user_connections") => TooManyConnections,
        // The server is shutting down or offline, or has ended the session.
        1053 | 1152 | 1158..=1161 | 1184 | 1927 | 3032 | 3169 | 4031 => Disconnected,
        // It is out of disk, memory, threads, prepared statements or a quota.
        3 | 1021 | 1030 | 1037 | 1038 | 1041 | 1114 | 1135 | 1226 | 1461 | 1637 => Unavailable,
        // The statement waited too long, or was stopped.
        1205 | 1317 | 1969 | 3024 => Unavailable,
        // The cluster is not ready, or rejected the commit.
        1047 | 1180 | 3100 | 3101 => Unavailable,
        _ => Other,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::error::{self, ErrorCode};

    fn explained(code: u16, message: &str) -> Error {
        map_error(ServerError { code, message: message.into(), state: "HY000".into() }.into())
    }

    #[test]
    fn a_passing_outage_is_not_an_internal_error() {
        for code in [1021, 1040, 1114, 1290, 1461, 1836, 3032, 3101] {
            assert_eq!(error::Error::from(explained(code, "")).code, ErrorCode::Unavailable, "{code}");
        }
        assert_eq!(error::Error::from(explained(1064, "")).code, ErrorCode::Internal);
        assert_eq!(explained(3988, "").kind, ErrorKind::BadValue);
    }

    #[test]
    fn only_the_limit_of_open_connections_is_worth_waiting_for() {
        assert_eq!(
            explained(1226, "the 'max_user_connections' resource").kind,
            ErrorKind::TooManyConnections
        );
        assert_eq!(explained(1226, "the 'max_connections_per_hour' resource").kind, ErrorKind::Unavailable);
    }
}
