//! The flags of forms, and what is built from them.

use std::{net::SocketAddr, path::PathBuf, sync::Arc};

use axum::http::HeaderName;
use clap::Args;

use super::{
    console::{Result, read_text},
    options::within,
};
use crate::{
    db::PoolSettings,
    forms::{self, Connections, Forms, Integrations, Lookups, Mailer},
    http::RateLimiter,
    pdf,
    store::Store,
    typo3::PageRepository,
};

/// Where forms may read and deliver.
#[derive(Args, Default)]
#[command(next_help_heading = "Forms")]
pub struct DeliveryOptions {
    /// The mail server: smtp://host:port, smtps://user:password@host, or smtp://…?tls=required
    #[arg(long, value_name = "URL", requires = "mail_from")]
    smtp_url: Option<String>,
    /// The sender of the forms' e-mail
    #[arg(long, value_name = "ADDRESS")]
    mail_from: Option<String>,
    /// A database or an http(s):// endpoint that forms may deliver to; repeatable, or separated by spaces
    #[arg(long, value_name = "NAME=URL", value_delimiter = ' ')]
    form_connection: Vec<String>,
    /// A YAML file with the read-only queries that forms may run by name
    #[arg(long, value_name = "FILE")]
    form_lookups: Option<PathBuf>,
    /// The gateway's address for visitors, such as https://forms.example.org. Links in mails start with it
    #[arg(long, value_name = "URL", value_parser = public_url)]
    public_url: Option<String>,
    /// For the demo: without `public_url`, links start with the address that the gateway listens on.
    #[arg(skip)]
    links_to_own_address: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Limits")]
pub struct FormLimitOptions {
    /// Size of the files that one page of a form uploads
    #[arg(long, default_value = "10", value_name = "MIB", value_parser = within(1..=1000))]
    max_upload_mib: usize,
    /// Total size of the files of all open form sessions
    #[arg(long, default_value = "1024", value_name = "MIB", value_parser = within(1..=1 << 20))]
    max_pending_upload_mib: usize,
    /// Total size of the answers that form sessions keep in the store until they expire
    #[arg(long, default_value = "256", value_name = "MIB", value_parser = within(1..=1 << 20))]
    max_pending_answers_mib: usize,
    /// CPU time for generating one PDF
    #[arg(long, default_value = "10", value_name = "SECONDS", value_parser = within(1..=25))]
    max_pdf_seconds: usize,
    /// Memory for generating one PDF
    #[arg(long, default_value = "512", value_name = "MIB", value_parser = within(64..=1 << 16))]
    max_pdf_mib: usize,
    /// Form posts and downloads per minute from one address; more get a 429
    #[arg(long, default_value = "120", value_name = "N", value_parser = within(1..=1_000_000))]
    form_rate_limit: usize,
    /// The header in which your proxy sends the client's address, such as X-Forwarded-For
    #[arg(long, value_name = "HEADER", help_heading = "Server")]
    client_ip_header: Option<HeaderName>,
}

/// Empty for none, as an unset variable of a compose file is.
fn public_url(text: &str) -> std::result::Result<String, &'static str> {
    let is_plain = |url: &url::Url| {
        ["http", "https"].contains(&url.scheme())
            && url.authority().find('@').is_none()
            && url.query().or(url.fragment()).is_none()
    };
    let url =
        url::Url::parse(text).ok().filter(is_plain).map(|url| url.as_str().trim_end_matches('/').into());
    url.or(text.is_empty().then(String::new)).ok_or("write an address such as https://forms.example.org")
}

impl DeliveryOptions {
    pub fn for_demo() -> Self {
        Self { links_to_own_address: true, ..Self::default() }
    }

    pub fn forms(
        &self,
        store: Store,
        pages: Arc<PageRepository>,
        pool: PoolSettings,
        limits: &FormLimitOptions,
        address: SocketAddr,
    ) -> Result<Arc<Forms>> {
        let url = self.smtp_url.as_ref().filter(|url| !url.is_empty());
        let mailer =
            url.zip(self.mail_from.as_ref()).map(|(url, from)| Mailer::new(url, from)).transpose()?;
        let mut connections = Connections::default();
        for setting in self.form_connection.iter().filter(|setting| !setting.is_empty()) {
            connections.add(setting, pool).map_err(|cause| format!("--form-connection: {cause}"))?;
        }
        let read_lookups = |path: &PathBuf| -> Result<_> {
            let lookups = Lookups::parse(&read_text(path)?, pages.database().url(), pool);
            Ok(lookups.map_err(|error| format!("--form-lookups {}: {error}", path.display()))?)
        };
        let lookups = self.form_lookups.as_ref().map(read_lookups).transpose()?.unwrap_or_default();
        let own_url = self.links_to_own_address.then(|| format!("http://{address}"));
        let public_url = self.public_url.clone().filter(|url| !url.is_empty()).or(own_url);
        let limits = forms::Limits {
            max_upload_bytes: limits.max_upload_mib << 20,
            max_pending_upload_bytes: limits.max_pending_upload_mib << 20,
            max_pending_answer_bytes: limits.max_pending_answers_mib << 20,
            pdf: pdf::Limits { seconds: limits.max_pdf_seconds, mib: limits.max_pdf_mib },
        };
        Ok(Forms::new(store, pages, Integrations { mailer, connections, lookups, public_url }, limits))
    }
}

impl FormLimitOptions {
    pub fn rate_limiter(&self) -> RateLimiter {
        RateLimiter::new(self.form_rate_limit, self.client_ip_header.clone())
    }
}
