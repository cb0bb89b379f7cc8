//! `t3gate profiles export` and `import`: one file per profile, for backups and for git.

use std::path::{Path, PathBuf};

use clap::Subcommand;

use super::{
    console::{Result, print, read_text},
    folder::{existing_store, files_in, write_files},
    import::summarize,
    options::{StoreOptions, schema_at},
};
use crate::{
    db::PoolSettings,
    gateway::{StoredProfile, import_files},
    store::RevisionStore,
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
            let profiles = files_in(&folder, EXTENSION)?.iter().map(read).collect::<Result<Vec<_>>>()?;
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
    let snapshot = RevisionStore::<StoredProfile>::new(existing_store(storage)?).refresh().await?;
    print(write_files(
        folder,
        EXTENSION,
        snapshot.all().map(|it| (it.name.as_str(), it.text.as_str())).collect(),
    )?)
}
