//! `t3gate profiles export` and `import`: one file per profile, for backups and for git.

use std::{
    fs,
    path::{Path, PathBuf},
};

use clap::Subcommand;

use super::{
    console::{Result, print, read_text},
    import::summarize,
    options::{StoreOptions, schema_at},
};
use crate::{
    db::PoolSettings,
    gateway::{StoredProfile, import_files},
    store::{RevisionStore, Store},
};

const EXTENSION: &str = "typoscript";

#[derive(Subcommand)]
pub enum ProfilesCommand {
    /// Write each stored profile to DIR/<name>.typoscript
    Export {
        /// The folder; it is created if it is missing
        #[arg(value_name = "DIR")]
        folder: PathBuf,
        #[command(flatten)]
        storage: StoreOptions,
    },
    /// Store each DIR/<name>.typoscript as a new revision, if it differs; all or none
    Import {
        /// The folder
        #[arg(value_name = "DIR")]
        folder: PathBuf,
        /// Report what would happen, and store nothing
        #[arg(long)]
        dry_run: bool,
        /// Also check the columns against this TYPO3 database
        #[arg(long, value_name = "URL")]
        database_url: Option<String>,
        #[command(flatten)]
        storage: StoreOptions,
    },
}

pub async fn run(command: ProfilesCommand) -> Result {
    match command {
        ProfilesCommand::Export { folder, storage } => export(&folder, &storage).await,
        ProfilesCommand::Import { folder, dry_run, database_url, storage } => {
            let read = |path: &PathBuf| {
                Ok(StoredProfile::new(
                    &path.file_stem().unwrap_or_default().to_string_lossy(),
                    &read_text(path)?,
                ))
            };
            let profiles = files_in(&folder)?.iter().map(read).collect::<Result<Vec<_>>>()?;
            if profiles.is_empty() {
                return Err(format!("{} contains no *.{EXTENSION} file", folder.display()).into());
            }
            let schema = schema_at(database_url.as_deref()).await?;
            let (store, _temp_dir) = storage.open(PoolSettings::default(), !dry_run)?;
            let pages = schema.as_ref().map(|schema| &schema.pages);
            summarize(&import_files(&RevisionStore::new(store), profiles, pages, dry_run).await?, dry_run)
        }
    }
}

async fn export(folder: &Path, storage: &StoreOptions) -> Result {
    let url = storage.url()?;
    if url.is_missing_file() {
        return Err(format!("there is no store at {url}; name it with --store-url").into());
    }
    let snapshot =
        RevisionStore::<StoredProfile>::new(Store::new(url, PoolSettings::default())).refresh().await?;
    let unwritable = |cause| format!("{} cannot be written to: {cause}", folder.display());
    fs::create_dir_all(folder).map_err(unwritable)?;
    let mut lines = String::new();
    for profile in snapshot.all() {
        let path = folder.join(format!("{}.{EXTENSION}", profile.name));
        fs::write(&path, &profile.text).map_err(unwritable)?;
        lines += &format!("{}\n", path.display());
    }
    for path in files_in(folder)? {
        if path.file_stem().is_some_and(|name| snapshot.get(&name.to_string_lossy()).is_none()) {
            tracing::warn!("{} is not in the store, and was left unchanged", path.display());
        }
    }
    print(lines)
}

fn files_in(folder: &Path) -> Result<Vec<PathBuf>> {
    let entries =
        fs::read_dir(folder).map_err(|cause| format!("{} cannot be read: {cause}", folder.display()))?;
    // macOS creates a `._name` file next to each file on non-Apple file systems.
    let shown = entries.flatten().filter(|entry| !entry.file_name().to_string_lossy().starts_with('.'));
    let mut paths: Vec<_> = shown.map(|entry| entry.path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(EXTENSION)));
    paths.sort();
    Ok(paths)
}
