//! The flags of forms, and what is built from them.

use std::sync::Arc;

use axum::http::HeaderName;
use clap::Args;

use super::{console::Result, options::within};
use crate::{
    db::PoolSettings,
    forms::{self, Connections, Forms, Mailer},
    http::RateLimiter,
    pdf,
    store::Store,
    typo3::PageRepository,
};

/// Where forms may deliver to. The demo has none of these.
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

impl DeliveryOptions {
    pub fn forms(
        &self,
        store: Store,
        pages: Arc<PageRepository>,
        pool: PoolSettings,
        limits: &FormLimitOptions,
    ) -> Result<Arc<Forms>> {
        let url = self.smtp_url.as_ref().filter(|url| !url.is_empty());
        let mailer =
            url.zip(self.mail_from.as_ref()).map(|(url, from)| Mailer::new(url, from)).transpose()?;
        let mut connections = Connections::default();
        for setting in self.form_connection.iter().filter(|setting| !setting.is_empty()) {
            connections.add(setting, pool).map_err(|cause| format!("--form-connection: {cause}"))?;
        }
        let limits = forms::Limits {
            max_upload_bytes: limits.max_upload_mib << 20,
            max_pending_upload_bytes: limits.max_pending_upload_mib << 20,
            max_pending_answer_bytes: limits.max_pending_answers_mib << 20,
            pdf: pdf::Limits { seconds: limits.max_pdf_seconds, mib: limits.max_pdf_mib },
        };
        Ok(Forms::new(store, pages, mailer, connections, limits))
    }
}

impl FormLimitOptions {
    pub fn rate_limiter(&self) -> RateLimiter {
        RateLimiter::new(self.form_rate_limit, self.client_ip_header.clone())
    }
}
