//! The SMTP client for the operator's mail server.

use std::time::Duration;

use lettre::{
    Address,
    transport::smtp::{
        Error, SMTP_PORT, SUBMISSION_PORT, SUBMISSIONS_PORT,
        authentication::{Credentials, DEFAULT_MECHANISMS},
        client::{AsyncSmtpConnection, Certificate, CertificateStore, Identity, Tls, TlsParameters},
        commands::{Data, Mail, Rcpt},
        extension::{ClientId, Extension, MailBodyParameter, MailParameter},
    },
};
use percent_encoding::percent_decode_str;
use tokio::time::timeout;

use super::{
    error::DeliveryError,
    url::{ReceiverUrl, certificates},
};
use crate::tls::{self, Mode};

const STEP_TIME: Duration = Duration::from_secs(20);
const QUIT_TIME: Duration = Duration::from_secs(1);
const URL_HINT: &str =
    "write smtp://host:port, or smtps://user:password@host, or smtp://…?tls=required for STARTTLS";

pub struct SmtpServer {
    host: String,
    port: u16,
    hello: ClientId,
    credentials: Option<Credentials>,
    tls: Tls,
}

/// One connection, for one message.
pub struct SmtpSession {
    connection: AsyncSmtpConnection,
    /// Whether sending started but no response came, so that the message may have arrived.
    pub is_outcome_unknown: bool,
}

impl SmtpServer {
    /// An error completes the sentence "the URL …".
    pub fn new(text: &str) -> Result<Self, String> {
        let ReceiverUrl { url, tls: options } = ReceiverUrl::parse(text)?;
        // A `?` or `#` in a password would otherwise turn the rest of the URL into something else.
        let is_whole = url.fragment().is_none() && !url.path().contains('@');
        let host = url.host_str().filter(|_| is_whole).ok_or_else(|| format!("is malformed: {URL_HINT}"))?;
        let host = host.trim_matches(['[', ']']).to_owned();
        let mut starttls = None;
        for (key, value) in url.query_pairs() {
            match (&*key, &*value) {
                ("tls", "required" | "opportunistic") => starttls = Some(value == "required"),
                ("tls", _) => {
                    return Err("has a wrong option: write tls=required or tls=opportunistic".into());
                }
                _ => return Err(format!("has an unknown option: the options are tls, {}", tls::OPTIONS)),
            }
        }
        let parameters = || parameters(&host, &options);
        let (tls, default_port) = match (url.scheme(), starttls, options.mode()) {
            ("smtp", None, None | Some(Mode::Disabled)) => (Tls::None, SMTP_PORT),
            ("smtp" | "smtps", _, Some(Mode::Disabled)) => {
                return Err("asks for TLS, and has the option ssl-mode=disabled".into());
            }
            ("smtp", Some(false), None) => (Tls::Opportunistic(parameters()?), SUBMISSION_PORT),
            ("smtp", ..) => (Tls::Required(parameters()?), SUBMISSION_PORT),
            ("smtps", ..) => (Tls::Wrapper(parameters()?), SUBMISSIONS_PORT),
            _ => return Err(format!("is of no known kind: {URL_HINT}")),
        };
        let decode = |part: &str| percent_decode_str(part).decode_utf8_lossy().into_owned();
        let credentials =
            url.password().map(|password| Credentials::new(decode(url.username()), decode(password)));
        if credentials.is_some() && matches!(tls, Tls::None | Tls::Opportunistic(_)) {
            tracing::warn!(
                "--smtp-url: the password can be sent without TLS; add tls=required or use smtps://"
            );
        }
        let hello = match url.path().trim_matches('/') {
            "" => ClientId::default(),
            name => ClientId::Domain(name.into()),
        };
        Ok(Self { port: url.port().unwrap_or(default_port), host, hello, credentials, tls })
    }

    /// The operator must fix any failure here, so the mail is retried.
    pub(super) async fn connect(&self) -> Result<SmtpSession, DeliveryError> {
        let connect = async {
            let wrapper =
                if let Tls::Wrapper(parameters) = &self.tls { Some(parameters.clone()) } else { None };
            let address = (self.host.as_str(), self.port);
            let mut connection =
                AsyncSmtpConnection::connect_tokio1(address, Some(STEP_TIME / 2), &self.hello, wrapper, None)
                    .await?;
            match &self.tls {
                Tls::Opportunistic(_) if !connection.can_starttls() => {}
                Tls::Opportunistic(parameters) | Tls::Required(parameters) => {
                    connection.starttls(parameters.clone(), &self.hello).await?;
                }
                _ => {}
            }
            if let Some(credentials) = &self.credentials {
                connection.auth(DEFAULT_MECHANISMS, credentials).await?;
            }
            Ok(connection)
        };
        let connection = step(connect).await?.map_err(DeliveryError::temporary)?;
        Ok(SmtpSession { connection, is_outcome_unknown: false })
    }
}

impl SmtpSession {
    /// Whether addresses may contain non-ASCII characters.
    pub fn supports_utf8(&self) -> bool {
        self.connection.server_info().supports_feature(Extension::SmtpUtfEight)
    }

    pub(super) async fn begin(&mut self, from: &Address, is_ascii: bool) -> Result<(), DeliveryError> {
        let wider = [MailParameter::SmtpUtfEight, MailParameter::Body(MailBodyParameter::EightBitMime)];
        let command = Mail::new(Some(from.clone()), if is_ascii { Vec::new() } else { wider.into() });
        // The operator must fix a rejected sender, like a rejected login.
        step(self.connection.command(command)).await?.map(drop).map_err(DeliveryError::temporary)
    }

    /// Returns the server's rejection, if any. An error ends the SMTP session.
    pub(super) async fn add_recipient(
        &mut self,
        address: &Address,
    ) -> Result<Option<DeliveryError>, DeliveryError> {
        match step(self.connection.command(Rcpt::new(address.clone(), Vec::new()))).await? {
            Ok(_) => Ok(None),
            Err(error) if error.status().is_some() => Ok(Some(delivery_error(error))),
            Err(error) => Err(delivery_error(error)),
        }
    }

    pub(super) async fn send(&mut self, content: &[u8]) -> Result<(), DeliveryError> {
        step(self.connection.command(Data)).await?.map_err(delivery_error)?;
        // No step timeout: a virus scanner can be slow, and a retry would send the mail twice.
        let answer = self.connection.message(content).await;
        self.is_outcome_unknown = answer.as_ref().is_err_and(|error| error.status().is_none());
        answer.map(drop).map_err(delivery_error)
    }

    /// The response is ignored.
    pub async fn close(mut self) {
        let _ = timeout(QUIT_TIME, self.connection.abort()).await;
    }
}

async fn step<T>(work: impl Future<Output = Result<T, Error>>) -> Result<Result<T, Error>, DeliveryError> {
    let timed_out =
        |_| DeliveryError::temporary(format!("the mail server did not respond within {STEP_TIME:?}"));
    timeout(STEP_TIME, work).await.map_err(timed_out)
}

fn delivery_error(error: Error) -> DeliveryError {
    let wants_login = error.status().is_some_and(|code| (530..540).contains(&u16::from(code)));
    if error.is_permanent() && !wants_login {
        DeliveryError::permanent(error)
    } else {
        DeliveryError::temporary(error)
    }
}

fn parameters(host: &str, options: &tls::Options) -> Result<TlsParameters, String> {
    let tls_error = |cause: Error| format!("has a certificate or key that cannot be used: {cause}");
    let mut builder = TlsParameters::builder(host.into())
        .dangerous_accept_invalid_certs(options.mode() == Some(Mode::Required))
        .dangerous_accept_invalid_hostnames(matches!(options.mode(), Some(Mode::Required | Mode::VerifyCa)));
    if let Some(file) = &options.authority {
        builder = builder.certificate_store(CertificateStore::None);
        for der in certificates("ssl-ca", file)? {
            builder = builder.add_root_certificate(Certificate::from_der(der).map_err(tls_error)?);
        }
    }
    if let Some(tls::Identity { certificate, key }) = options.identity()? {
        // Despite its name, this sends the certificate as it is given, so it must be DER.
        let own = certificates("ssl-cert", &certificate)?.into_iter().next().unwrap_or_default();
        builder = builder.identify_with(Identity::from_pem(&own, &key).map_err(tls_error)?);
    }
    builder.build().map_err(tls_error)
}
