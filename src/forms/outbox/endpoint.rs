//! Posts to an HTTP endpoint.

use std::{error::Error, time::Duration};

use reqwest::{
    Certificate, Client, ClientBuilder, Identity, StatusCode,
    header::{CONTENT_TYPE, RETRY_AFTER},
    redirect::Policy,
};
use url::Url;

use super::{
    error::DeliveryError,
    url::{ReceiverUrl, certificates},
};
use crate::{
    clock,
    tls::{self, Mode},
};

const TIME_LIMIT: Duration = Duration::from_secs(20);
const MAX_RETRY_AFTER_SECONDS: i64 = 86_400;

pub struct Endpoint {
    client: Client,
    url: Url,
}

impl Endpoint {
    /// An error completes the sentence "the URL …".
    pub fn new(name: &str, text: &str) -> Result<Self, String> {
        let ReceiverUrl { url, tls } = ReceiverUrl::parse(text)?;
        let is_https = url.scheme() == "https";
        if tls.mode().is_some_and(|mode| (mode == Mode::Disabled) == is_https) {
            return Err("has TLS options that contradict its http:// or https://".into());
        }
        if !is_https && url.password().is_some() {
            tracing::warn!("--form-connection {name}: the password is sent without TLS; use https://");
        }
        // A redirect could send the answers to a host that the operator did not configure.
        let builder = Client::builder().redirect(Policy::none()).timeout(TIME_LIMIT).user_agent("t3gate");
        Ok(Self { client: with_tls(builder, &tls)?.build().map_err(tls_error)?, url })
    }

    pub(super) async fn post(
        &self,
        media_type: &str,
        body: Vec<u8>,
        token: &str,
    ) -> Result<(), DeliveryError> {
        let request = self.client.post(self.url.clone()).header(CONTENT_TYPE, media_type);
        let response = request.header("idempotency-key", token).body(body).send().await;
        let response = response.map_err(|error| DeliveryError::temporary(causes(&error.without_url())))?;
        let status = response.status();
        if status.is_success() {
            return Ok(());
        }
        let is_retryable = status.is_server_error()
            || matches!(status, StatusCode::REQUEST_TIMEOUT | StatusCode::TOO_MANY_REQUESTS);
        let requested_delay =
            response.headers().get(RETRY_AFTER).and_then(|it| seconds_until(it.to_str().ok()?));
        Err(DeliveryError {
            retry_after: requested_delay.unwrap_or(0).min(MAX_RETRY_AFTER_SECONDS),
            ..DeliveryError::new(format!("the endpoint returned {status}"), !is_retryable)
        })
    }
}

fn seconds_until(retry_after: &str) -> Option<i64> {
    let date = || jiff::fmt::rfc2822::DateTimeParser::new().parse_timestamp(retry_after).ok();
    retry_after.parse().ok().or_else(|| Some(date()?.as_second() - clock::now()))
}

fn with_tls(mut builder: ClientBuilder, options: &tls::Options) -> Result<ClientBuilder, String> {
    if let Some(file) = &options.authority {
        let all: Result<Vec<_>, _> =
            certificates("ssl-ca", file)?.iter().map(|der| Certificate::from_der(der)).collect();
        builder = builder.tls_certs_only(all.map_err(tls_error)?);
    }
    if let Some(tls::Identity { certificate, key }) = options.identity()? {
        builder = builder.identity(Identity::from_pem(&[certificate, key].join(&b'\n')).map_err(tls_error)?);
    }
    match options.mode() {
        Some(Mode::Required) => Ok(builder.tls_danger_accept_invalid_certs(true)),
        Some(Mode::VerifyCa) if options.authority.is_none() => Err("needs an ssl-ca for verify_ca".into()),
        Some(Mode::VerifyCa) => Ok(builder.tls_danger_accept_invalid_hostnames(true)),
        _ => Ok(builder),
    }
}

fn tls_error(error: reqwest::Error) -> String {
    format!("has TLS settings that cannot be used: {}", causes(&error))
}

fn causes(error: &dyn Error) -> String {
    let chain = std::iter::successors(Some(error), |error| (*error).source());
    chain.map(ToString::to_string).collect::<Vec<_>>().join(": ")
}
