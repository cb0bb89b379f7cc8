//! `t3gate render`.

use std::{path::PathBuf, process::ExitCode};

use clap::{ArgGroup, Args};

use super::{
    Result, check,
    options::{Limits, Storage, Typo3},
    print,
};
use crate::{failure::Code, gateway::MenuRequest, typo3::Origin};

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
    /// Further query parameters, for conditions or a sitemap's part, such as "flat=1"
    #[arg(long, default_value = "", hide_default_value = true)]
    query: String,
    /// The host that the request is for
    #[arg(long, default_value = "", hide_default_value = true)]
    host: String,
    #[command(flatten)]
    typo3: Typo3,
    #[command(flatten)]
    storage: Storage,
    #[command(flatten)]
    limits: Limits,
}

pub async fn run(arguments: Arguments) -> Result {
    let (store, _stand_in) = arguments.storage.open(arguments.limits.pool(), false)?;
    let gateway = arguments.typo3.gateway(&arguments.limits, store)?;
    let named = match &arguments.file {
        Some(path) => {
            let named = check::read_profile(path, arguments.name.as_deref())?;
            let diagnostics = named.diagnostics(Some(&gateway.reader.current_layout().await?.pages));
            check::report(path, &named.text, &diagnostics);
            if diagnostics.has_errors() {
                return Ok(ExitCode::FAILURE);
            }
            named.into()
        }
        None => gateway.existing_profile(&arguments.profile.unwrap_or_default()).await?,
    };
    let origin = Origin { host: arguments.host.to_lowercase().into(), is_https: false };
    let (id, language) = (arguments.id.as_deref(), arguments.language.map(i64::from));
    let request = MenuRequest::for_profile(&named.name, id, language, &arguments.query, origin)?;
    match gateway.preview(named, &request).await {
        Ok(document) => print(&document.body),
        Err(failure) if failure.code == Code::PageNotFound => {
            Err("the page is missing or invisible; `t3gate doctor --page N` says why".into())
        }
        Err(failure) => Err(failure.into()),
    }
}
