//! The flags that several commands share, and what is built from them.

use std::{net::SocketAddr, path::PathBuf, sync::Arc, time::Duration};

use axum::http::HeaderValue;
use clap::{Args, builder::RangedU64ValueParser};
use tempfile::TempDir;

use super::console::Result;
use crate::{
    admission::{self, Admission},
    db::{Access, Database, DatabaseUrl, PoolSettings},
    gateway::{self, Gateway},
    http,
    store::Store,
    typo3::{PageRepository, Schema, Settings, SiteFolder, Sites},
};

const DEFAULT_CONTEXT: &str = "Production";

pub fn within(range: std::ops::RangeInclusive<u64>) -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(range)
}

fn seconds(text: &str) -> std::result::Result<Duration, String> {
    let seconds = text.parse().ok().filter(|seconds| (0.01..=86_400.0).contains(seconds));
    seconds.map(Duration::from_secs_f64).ok_or_else(|| "write a number of seconds from 0.01 to 86400".into())
}

/// A URL is parsed here and not by clap, whose errors would repeat its password.
pub fn parse_url(flag: &str, text: &str) -> Result<DatabaseUrl> {
    Ok(DatabaseUrl::parse(text).map_err(|cause| format!("--{flag}: {cause}"))?)
}

#[derive(Args)]
#[command(next_help_heading = "TYPO3")]
pub struct Typo3Options {
    /// The TYPO3 database: mysql://user:password@host:port/database or sqlite://PATH
    #[arg(long, value_name = "URL")]
    pub database_url: String,
    /// TYPO3's config/sites folder, for languages and real URLs
    #[arg(long, value_name = "DIR")]
    pub site_config: Option<PathBuf>,
    /// An extension's folder, for site files that import from EXT:KEY; repeatable
    #[arg(long, value_name = "KEY=DIR", value_delimiter = ',', value_parser = extension)]
    extension: Vec<(String, PathBuf)>,
    /// TYPO3's application context, for baseVariants and conditions
    #[arg(long, default_value = DEFAULT_CONTEXT, value_name = "CONTEXT")]
    application_context: String,
    /// The major version whose rules apply, instead of the detected one
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(4..=14))]
    typo3_version: Option<u8>,
    /// Set this if TYPO3 has FE.hidePagesIfNotTranslatedByDefault
    #[arg(long)]
    hide_untranslated: bool,
    /// The tables contain UTF-8 bytes in latin1 columns, so that "ä" reads as "Ã¤"
    #[arg(long)]
    utf8_in_latin1: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Store")]
pub struct StoreOptions {
    /// Where profiles and forms are kept: sqlite://PATH, or mysql://… to share them between instances
    #[arg(long, default_value = "sqlite://t3gate.db", value_name = "URL")]
    store_url: String,
}

#[derive(Args)]
#[command(next_help_heading = "Limits")]
pub struct LimitOptions {
    /// Pages in one XML or JSON menu
    #[arg(long, default_value = "250000", value_name = "N", value_parser = within(1..=100_000_000))]
    max_pages: usize,
    /// Size of one XML or JSON menu
    #[arg(long, default_value = "128", value_name = "MIB", value_parser = within(1..=4000))]
    max_document_mib: usize,
    /// Connections to each database
    #[arg(long, default_value = "10", value_name = "N", value_parser = within(2..=1000))]
    pool_size: usize,
    /// Time to connect to a database
    #[arg(long, default_value = "3", value_name = "SECONDS", value_parser = seconds)]
    connect_timeout: Duration,
    /// Time for a database to respond
    #[arg(long, default_value = "10", value_name = "SECONDS", value_parser = seconds)]
    query_timeout: Duration,
}

#[derive(Args)]
#[command(next_help_heading = "Server")]
pub struct ServerOptions {
    /// The address to listen on
    #[arg(long, default_value = "127.0.0.1:8555", value_name = "ADDR")]
    pub listen: SocketAddr,
    /// Let pages from this origin call the menu routes, GraphQL, and forms as JSON; repeatable, `*` for all
    #[arg(long, value_name = "ORIGIN", value_delimiter = ',', value_parser = cors_origin)]
    cors_origin: Vec<HeaderValue>,
    /// Log every request
    #[arg(long)]
    access_log: bool,
    /// Time between two checks of a menu that a subscription watches
    #[arg(long, default_value = "1", value_name = "SECONDS", value_parser = seconds)]
    watch_interval: Duration,
    /// Pages in one GraphQL response
    #[arg(long, default_value = "50000", value_name = "N", value_parser = within(1..=100_000_000), help_heading = "Limits")]
    pub max_graphql_pages: usize,
    /// Size of a request body; form uploads have their own limit
    #[arg(long, default_value = "1024", value_name = "KIB", value_parser = within(1..=1 << 20), help_heading = "Limits")]
    max_body_kib: usize,
    /// Waiting or running requests per request class (XML, GraphQL, admin, forms); more get a 503
    #[arg(long, default_value = "1024", value_name = "N", value_parser = within(1..=1_000_000), help_heading = "Limits")]
    max_waiting: usize,
    /// Size of the bodies that are being received or sent, per request class; more get a 503
    #[arg(long, default_value = "64", value_name = "MIB", value_parser = within(1..=1 << 20), help_heading = "Limits")]
    max_buffer_mib: usize,
    /// Open client connections; more get a 503
    #[arg(long, default_value = "4096", value_name = "N", value_parser = within(1..=1_000_000), help_heading = "Limits")]
    max_connections: usize,
    /// Different menus that subscriptions watch
    #[arg(long, default_value = "256", value_name = "N", value_parser = within(0..=1_000_000), help_heading = "Limits")]
    max_watched: usize,
    /// Memory for responses that can be sent again. With 0, each is made from a read of its own
    #[arg(long, default_value = "64", value_name = "MIB", value_parser = within(0..=1 << 20), help_heading = "Limits")]
    cache_mib: usize,
    /// Time for a client to send its request, or to continue reading
    #[arg(long, default_value = "30", value_name = "SECONDS", value_parser = seconds, help_heading = "Limits")]
    client_timeout: Duration,
}

fn extension(text: &str) -> std::result::Result<(String, PathBuf), &'static str> {
    let (key, folder) = text
        .split_once('=')
        .ok_or("write the extension's key and its folder, such as sitepackage=packages/sitepackage")?;
    Ok((key.into(), folder.into()))
}

fn cors_origin(text: &str) -> std::result::Result<HeaderValue, &'static str> {
    let origin = url::Url::parse(text)
        .ok()
        .filter(|url| url.path() == "/")
        .map(|url| url.origin().ascii_serialization());
    let origin = if text == "*" { Some(text.to_owned()) } else { origin };
    origin
        .and_then(|origin| origin.parse().ok())
        .ok_or("write an origin such as https://app.example.org, or *")
}

impl Typo3Options {
    pub fn new(database_url: String, site_config: Option<PathBuf>) -> Self {
        let application_context = DEFAULT_CONTEXT.into();
        Self {
            database_url,
            site_config,
            extension: Vec::new(),
            application_context,
            typo3_version: None,
            hide_untranslated: false,
            utf8_in_latin1: false,
        }
    }

    pub fn site_folder(&self) -> Option<SiteFolder> {
        self.site_config.clone().map(|path| SiteFolder {
            path,
            application_context: self.application_context.clone(),
            extensions: self.extension.clone(),
        })
    }

    /// Reads go to `replica`, if there is one.
    pub fn repository(
        &self,
        limits: &LimitOptions,
        replica: Option<DatabaseUrl>,
    ) -> Result<Arc<PageRepository>> {
        let url = parse_url("database-url", &self.database_url)?;
        let sites = self.site_folder().map_or_else(|| Ok(Sites::default()), |folder| folder.load())?;
        for warning in &sites.warnings {
            tracing::warn!("{warning}");
        }
        let settings = Settings {
            version: self.typo3_version,
            hide_untranslated: self.hide_untranslated,
            utf8_in_latin1: self.utf8_in_latin1,
            application_context: self.application_context.clone(),
            max_pages: limits.max_pages,
            time_limit: limits.time_limit(),
        };
        Ok(Arc::new(PageRepository::new(
            Database::new(replica.unwrap_or(url), Access::Read, limits.pool()),
            sites,
            settings,
        )))
    }
}

impl StoreOptions {
    pub fn url(&self) -> Result<DatabaseUrl> {
        parse_url("store-url", &self.store_url)
    }

    /// A read-only command must not create a file. It gets an empty temporary store, which exists as
    /// long as the returned folder.
    pub fn open(&self, pool: PoolSettings, may_create: bool) -> Result<(Store, Option<TempDir>)> {
        let url = self.url()?;
        if may_create || !url.is_missing_file() {
            return Ok((Store::new(url, pool), None));
        }
        let folder = TempDir::new()?;
        Ok((Store::new(DatabaseUrl::sqlite(folder.path().join("empty.db")), pool), Some(folder)))
    }
}

impl LimitOptions {
    pub fn pool(&self) -> PoolSettings {
        PoolSettings {
            size: self.pool_size,
            connect_timeout: self.connect_timeout,
            query_timeout: self.query_timeout,
        }
    }

    /// A gateway for one command.
    pub fn gateway(&self, repository: Arc<PageRepository>, store: Store) -> Arc<Gateway> {
        Gateway::new(repository, None, store, self.admission(None, 0), self.for_gateway(None))
    }

    fn time_limit(&self) -> Duration {
        self.connect_timeout + self.query_timeout
    }

    pub fn admission(&self, server: Option<&ServerOptions>, max_upload_bytes: usize) -> Arc<Admission> {
        Admission::new(admission::Limits {
            max_waiting: server.map_or(1, |server| server.max_waiting),
            max_buffer_bytes: server.map_or(0, |server| server.max_buffer_mib << 20),
            max_upload_bytes,
            pool_size: self.pool_size,
            time_limit: self.time_limit(),
        })
    }

    pub fn for_gateway(&self, server: Option<&ServerOptions>) -> gateway::Limits {
        gateway::Limits {
            max_document_bytes: self.max_document_mib << 20,
            cache_bytes: server.map_or(0, |server| (server.cache_mib as u64) << 20),
            max_watched: server.map_or(0, |server| server.max_watched),
            watch_interval: server.map_or(Duration::MAX, |server| server.watch_interval),
        }
    }
}

impl ServerOptions {
    pub fn for_http(&self) -> http::Settings {
        http::Settings {
            max_connections: self.max_connections,
            max_body_bytes: self.max_body_kib << 10,
            client_timeout: self.client_timeout,
            cors_origins: self.cors_origin.clone(),
            has_access_log: self.access_log,
        }
    }
}

pub async fn schema_at(url: Option<&str>) -> Result<Option<Schema>> {
    let Some(url) = url else { return Ok(None) };
    let database = Database::new(parse_url("database-url", url)?, Access::Read, PoolSettings::default());
    Ok(Some(Schema::detect(&mut database.connect().await?, None).await?))
}
