//! `t3gate render`.

use std::{path::PathBuf, process::ExitCode};

use clap::{ArgGroup, Args};

use super::{
    check,
    console::{Result, print},
    options::{LimitOptions, StoreOptions, Typo3Options},
};
use crate::{
    error::ErrorCode,
    gateway::MenuRequest,
    output::Format,
    typo3::{Audience, Origin},
};

#[derive(Args)]
#[command(group = ArgGroup::new("source").required(true).args(["file", "profile"]))]
#[command(after_help = "Example:\n  t3gate render --database-url sqlite://typo3.db --profile default --id 1")]
pub struct Arguments {
    /// A file of TypoScript to render
    #[arg(long, value_name = "FILE")]
    file: Option<PathBuf>,
    /// A stored or built-in profile to render
    #[arg(long, value_name = "NAME")]
    profile: Option<String>,
    /// The object to render, if the file defines several; by default the file's name
    #[arg(long, conflicts_with = "profile")]
    name: Option<String>,
    /// The requested page: a uid, or an alias
    #[arg(long, value_name = "N")]
    id: Option<String>,
    /// The language id
    #[arg(long, value_name = "N")]
    language: Option<u32>,
    /// Additional query parameters, for conditions or a sitemap's part, such as "flat=1"
    #[arg(long, default_value = "", hide_default_value = true)]
    query: String,
    /// Render for a member with these uids of fe_groups, such as 1,2
    #[arg(long, value_name = "UIDS", value_delimiter = ',')]
    groups: Vec<u32>,
    /// Print JSON instead of XML
    #[arg(long)]
    json: bool,
    /// The host that the request is for
    #[arg(long, default_value = "", hide_default_value = true)]
    host: String,
    #[command(flatten)]
    typo3: Typo3Options,
    #[command(flatten)]
    storage: StoreOptions,
    #[command(flatten)]
    limits: LimitOptions,
}

pub async fn run(arguments: Arguments) -> Result {
    let (store, _temp_dir) = arguments.storage.open(arguments.limits.pool(), false)?;
    let repository = arguments.typo3.repository(&arguments.limits, None)?;
    let gateway = arguments.limits.gateway(repository, store);
    let stored_profile = match &arguments.file {
        Some(path) => {
            let stored_profile = check::read_profile(path, arguments.name.as_deref())?;
            let diagnostics = gateway.profiles.diagnostics(&stored_profile).await?;
            check::report(path, &stored_profile.text, &diagnostics);
            if diagnostics.has_errors() {
                return Ok(ExitCode::FAILURE);
            }
            stored_profile.into()
        }
        None => gateway.profiles.get(&arguments.profile.unwrap_or_default()).await?,
    };
    let origin = Origin { host: arguments.host.to_lowercase().into(), is_https: false };
    let id = arguments.id.as_deref();
    let language = arguments.language.map(i64::from);
    let request = MenuRequest::for_profile(&stored_profile.name, id, language, &arguments.query, origin)?;
    let request = request.for_audience(Audience::of_groups(arguments.groups.into_iter().map(i64::from)));
    let request = request.in_format(if arguments.json { Format::Json } else { Format::Xml });
    match gateway.menus.preview(stored_profile, &request).await {
        Ok(document) => print(&document.body.bytes),
        Err(error) if error.code == ErrorCode::PageNotFound => {
            Err("the page is missing or invisible; `t3gate doctor --page N` says why".into())
        }
        Err(error) => Err(error.into()),
    }
}
