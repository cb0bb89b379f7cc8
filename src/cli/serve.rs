//! `t3gate serve`.

use std::{net::SocketAddr, path::PathBuf, process::ExitCode, sync::Arc};

use clap::Args;
use tokio::net::{TcpListener, TcpSocket};

use super::{
    console::Result,
    form_options::{DeliveryOptions, FormLimitOptions},
    options::{LimitOptions, ServerOptions, StoreOptions, Typo3Options, parse_url},
};
use crate::{
    auth::{Authenticator, Tokens, VisitorKeys},
    db::{Access, Database, DatabaseUrl},
    forms::Forms,
    gateway::Gateway,
    graphql::Api,
    http::{self, App},
    store::Store,
    text::read_secret,
};

const BACKLOG: u32 = 4096;
const LAST_DELIVERIES: std::time::Duration = std::time::Duration::from_secs(5);

#[derive(Args)]
#[command(
    after_help = "Example:\n  t3gate serve --database-url mysql://menus:PASSWORD@localhost/typo3 --site-config config/sites --admin-token-file tokens"
)]
pub struct Arguments {
    #[command(flatten)]
    typo3: Typo3Options,
    /// A read replica. Responses are then only as fresh as the replica
    #[arg(long, value_name = "URL")]
    read_database_url: Option<String>,
    #[command(flatten)]
    storage: StoreOptions,
    /// Turns on the admin page, and gives access to everything; repeatable, at least 16 characters
    #[arg(long, value_name = "TOKEN", value_delimiter = ',', help_heading = "Admin")]
    admin_token: Vec<String>,
    /// A file of admin tokens, one per line
    #[arg(long, value_name = "FILE", help_heading = "Admin")]
    admin_token_file: Option<PathBuf>,
    /// Gives access to forms and their submissions alone; repeatable, at least 16 characters
    #[arg(long, value_name = "TOKEN", value_delimiter = ',', help_heading = "Admin")]
    forms_token: Vec<String>,
    /// A file of forms tokens, one per line
    #[arg(long, value_name = "FILE", help_heading = "Admin")]
    forms_token_file: Option<PathBuf>,
    /// Turn on the GraphQL mutations that change TYPO3's pages
    #[arg(long, help_heading = "Admin")]
    allow_page_writes: bool,
    /// Accept members' tokens that are signed with this key: a secret for HS256, or a PEM public key; repeatable
    #[arg(long, value_name = "FILE", value_delimiter = ',', help_heading = "Members")]
    visitor_key_file: Vec<PathBuf>,
    #[command(flatten)]
    server: ServerOptions,
    #[command(flatten)]
    delivery: DeliveryOptions,
    #[command(flatten)]
    limits: LimitOptions,
    #[command(flatten)]
    form_limits: FormLimitOptions,
}

/// The whole configuration of a running gateway. `demo` builds its own.
pub struct ServeConfig {
    pub typo3: Typo3Options,
    pub replica: Option<DatabaseUrl>,
    pub store: Store,
    pub authenticator: Authenticator,
    pub allows_page_writes: bool,
    pub server: ServerOptions,
    pub delivery: DeliveryOptions,
    pub limits: LimitOptions,
    pub form_limits: FormLimitOptions,
}

/// A gateway that has bound its port but does not serve yet.
pub struct Started {
    pub gateway: Arc<Gateway>,
    pub forms: Arc<Forms>,
    address: SocketAddr,
    app: Arc<App>,
    listener: TcpListener,
}

pub async fn run(arguments: Arguments) -> Result {
    let Arguments { typo3, server, limits, .. } = arguments;
    let tokens = Tokens::new(
        read_tokens("admin", arguments.admin_token, arguments.admin_token_file)?,
        read_tokens("forms", arguments.forms_token, arguments.forms_token_file)?,
    )?;
    let has_tokens = !tokens.is_empty();
    let config = ServeConfig {
        replica: arguments.read_database_url.map(|url| parse_url("read-database-url", &url)).transpose()?,
        store: Store::new(arguments.storage.url()?, limits.pool()),
        authenticator: Authenticator {
            tokens,
            visitor_keys: read_visitor_keys(&arguments.visitor_key_file)?,
        },
        allows_page_writes: arguments.allow_page_writes,
        delivery: arguments.delivery,
        form_limits: arguments.form_limits,
        typo3,
        server,
        limits,
    };
    let started = config.start().await?;
    let base = started.base_url();
    tracing::info!("try a menu: {base}/index.php?id=1&type=555 (id is the uid of a page)");
    if has_tokens {
        tracing::info!("the admin page: {base}/admin");
    } else {
        tracing::info!("the admin page is off; --admin-token or --admin-token-file turns it on");
    }
    started.serve().await
}

fn read_tokens(role: &str, mut tokens: Vec<String>, file: Option<PathBuf>) -> Result<Vec<String>> {
    tokens.retain(|token| !token.is_empty());
    if let Some(path) = file {
        let text =
            read_secret(&path).map_err(|cause| format!("{} cannot be read: {cause}", path.display()))?;
        if text.is_empty() {
            return Err(format!("{} contains no {role} token", path.display()).into());
        }
        tokens.extend(text.lines().map(str::trim).map(str::to_owned));
    }
    Ok(tokens)
}

fn read_visitor_keys(paths: &[PathBuf]) -> Result<VisitorKeys> {
    let mut keys = VisitorKeys::default();
    for path in paths {
        let text =
            read_secret(path).map_err(|cause| format!("{} cannot be read: {cause}", path.display()))?;
        keys.add(&text).map_err(|why| format!("--visitor-key-file {}: {why}", path.display()))?;
    }
    Ok(keys)
}

impl ServeConfig {
    /// Fails on a configuration error, but not if a database is only unavailable.
    pub async fn start(self) -> Result<Started> {
        let Self { typo3, server, limits, .. } = self;
        let primary =
            Database::new(parse_url("database-url", &typo3.database_url)?, Access::Write, limits.pool());
        let repository = typo3.repository(&limits, self.replica)?;
        let writable = self.allows_page_writes.then_some(primary);
        let listener =
            listen(server.listen).map_err(|cause| format!("cannot listen on {}: {cause}", server.listen))?;
        let forms = self.delivery.forms(
            self.store.clone(),
            repository.clone(),
            limits.pool(),
            &self.form_limits,
            listener.local_addr()?,
        )?;
        let admission = limits.admission(Some(&server), forms.runtime.max_upload_bytes());
        let gateway = Gateway::new(
            repository,
            writable,
            self.store,
            admission.clone(),
            limits.for_gateway(Some(&server)),
        );
        for error in gateway.check().await.into_iter().filter_map(|reached| reached.err()) {
            if !error.is_temporary() {
                return Err(error.into());
            }
            tracing::warn!("{error}; returning 503 until it is back");
        }
        tokio::spawn(gateway.profiles.clone().follow_store());
        if let Some(folder) = typo3.site_folder() {
            tokio::spawn(gateway.pages.clone().follow_sites(folder));
        }
        let api = Api::new(gateway.clone(), forms.clone(), admission.clone(), server.max_graphql_pages)?;
        let rate_limiter = self.form_limits.rate_limiter();
        let app = App::new(
            gateway.clone(),
            forms.clone(),
            admission,
            rate_limiter,
            api,
            self.authenticator,
            server.for_http(),
        );
        Ok(Started { gateway, forms, address: listener.local_addr()?, app, listener })
    }
}

impl Started {
    /// For a browser on this machine.
    pub fn base_url(&self) -> String {
        match self.address {
            address if address.ip().is_unspecified() => format!("http://localhost:{}", address.port()),
            address => format!("http://{address}"),
        }
    }

    pub async fn serve(self) -> Result {
        let stop = stop_signal()?;
        tracing::info!("listening on http://{}", self.address);
        tokio::spawn(self.forms.retention.clone().run());
        let deliveries = tokio::spawn(self.forms.worker.clone().run(stop_signal()?));
        http::serve(self.app, self.listener, stop).await;
        // A delivery that is interrupted here is retried later, and so may arrive twice.
        let _ = tokio::time::timeout(LAST_DELIVERIES, deliveries).await;
        let _ = tokio::time::timeout(LAST_DELIVERIES, self.forms.page_counts.save()).await;
        tracing::info!("stopped");
        Ok(ExitCode::SUCCESS)
    }
}

fn listen(address: SocketAddr) -> std::io::Result<TcpListener> {
    let socket = if address.is_ipv4() { TcpSocket::new_v4() } else { TcpSocket::new_v6() }?;
    socket.set_reuseaddr(cfg!(unix))?;
    // Connections inherit it, so a WebSocket whose client is gone is eventually closed.
    socket.set_keepalive(true)?;
    socket.bind(address)?;
    socket.listen(BACKLOG)
}

#[cfg(unix)]
fn stop_signal() -> std::io::Result<impl Future<Output = ()>> {
    use tokio::signal::unix::{SignalKind, signal};
    let mut terminate = signal(SignalKind::terminate())?;
    let mut interrupt = signal(SignalKind::interrupt())?;
    Ok(async move {
        tokio::select! {
            _ = terminate.recv() => {}
            _ = interrupt.recv() => {}
        }
    })
}

#[cfg(not(unix))]
fn stop_signal() -> std::io::Result<impl Future<Output = ()>> {
    Ok(async { drop(tokio::signal::ctrl_c().await) })
}
