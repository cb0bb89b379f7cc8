//! `t3gate forms`: forms as files for backups and for git, and the conversion from EXT:form.

use std::{
    collections::BTreeMap,
    fmt::Write,
    path::{Path, PathBuf},
    process::ExitCode,
};

use clap::Subcommand;

use super::{
    console::{Result, print, read_text},
    folder::{existing_store, files_in, write_files},
    options::StoreOptions,
};
use crate::{
    db::PoolSettings,
    forms::{self, Conversion, FileImport, ImportOutcome, RepositoryItem, StoredForm},
    store::{RevisionStore, StoredText},
    text::Severity,
};

const EXTENSION: &str = "yaml";
const ITEM_FOLDER: &str = "repository";

#[derive(Subcommand)]
pub enum FormsCommand {
    /// Write each form to DIR/<name>.yaml, and each repository item to DIR/repository/<name>.yaml
    Export {
        /// The folder; it is created if it is missing
        #[arg(value_name = "DIR")]
        folder: PathBuf,
        #[command(flatten)]
        storage: StoreOptions,
    },
    /// Store each of these files as a new revision, if it differs; all or none
    Import {
        /// The folder
        #[arg(value_name = "DIR")]
        folder: PathBuf,
        /// Report what would happen, and store nothing
        #[arg(long)]
        dry_run: bool,
        #[command(flatten)]
        storage: StoreOptions,
    },
    /// Print a form of TYPO3's EXT:form in our format, and report what does not carry over
    Convert {
        /// A *.form.yaml file
        #[arg(value_name = "FILE")]
        file: PathBuf,
    },
}

pub async fn run(command: FormsCommand) -> Result {
    match command {
        FormsCommand::Export { folder, storage } => export(&folder, &storage).await,
        FormsCommand::Import { folder, dry_run, storage } => import(&folder, dry_run, &storage).await,
        FormsCommand::Convert { file } => convert(&file),
    }
}

async fn export(folder: &Path, storage: &StoreOptions) -> Result {
    let store = existing_store(storage)?;
    let forms = RevisionStore::<StoredForm>::new(store.clone()).refresh().await?;
    let items = RevisionStore::<RepositoryItem>::new(store).refresh().await?;
    let forms = write_files(
        folder,
        EXTENSION,
        forms.all().map(|it| (it.revision.name.as_str(), it.text())).collect(),
    )?;
    let items = items.all().map(|it| (it.name.as_str(), it.text())).collect();
    print(forms + &write_files(&folder.join(ITEM_FOLDER), EXTENSION, items)?)
}

async fn import(folder: &Path, is_dry_run: bool, storage: &StoreOptions) -> Result {
    let item_folder = folder.join(ITEM_FOLDER);
    // Git keeps no empty folder.
    let items = if item_folder.exists() { read_files(&item_folder)? } else { BTreeMap::new() };
    let files = FileImport { forms: read_files(folder)?, items };
    if files.forms.is_empty() && files.items.is_empty() {
        return Err(format!("{} contains no *.{EXTENSION} file", folder.display()).into());
    }
    let (store, _temp_dir) = storage.open(PoolSettings::default(), !is_dry_run)?;
    let outcomes = files.run(store, is_dry_run).await?;
    let outcomes =
        outcomes.map_err(|errors| errors.iter().map(ToString::to_string).collect::<Vec<_>>().join("\n"))?;
    let has_errors = outcomes.iter().any(|outcome| !outcome.errors.is_empty());
    let mut text = String::new();
    for ImportOutcome { is_form, name, is_new, errors } in outcomes {
        let word = match is_new {
            _ if !errors.is_empty() => "refused",
            None => "unchanged",
            Some(_) if has_errors => "valid",
            Some(true) => "created",
            Some(false) => "updated",
        };
        let path = if is_form { folder } else { &item_folder }.join(format!("{name}.{EXTENSION}"));
        writeln!(text, "{}: {word}", path.display())?;
        errors.iter().try_for_each(|error| writeln!(text, "  error: {error}"))?;
    }
    print(
        text + match (has_errors, is_dry_run) {
            (true, _) => "Nothing was stored.\n",
            (false, true) => "This was a dry run: nothing was stored.\n",
            (false, false) => "",
        },
    )?;
    Ok(if has_errors { ExitCode::FAILURE } else { ExitCode::SUCCESS })
}

fn read_files(folder: &Path) -> Result<BTreeMap<String, String>> {
    let read = |path: &PathBuf| {
        Ok((path.file_stem().unwrap_or_default().to_string_lossy().into(), read_text(path)?))
    };
    files_in(folder, EXTENSION)?.iter().map(read).collect()
}

fn convert(file: &Path) -> Result {
    let Conversion { definition, notes } = forms::convert(&read_text(file)?);
    for note in &notes {
        eprintln!("{}:{}: {}", file.display(), note.position.line, note.with_hint());
    }
    print(definition.unwrap_or_default())?;
    Ok(if notes.iter().any(|note| note.severity == Severity::Error) {
        ExitCode::FAILURE
    } else {
        ExitCode::SUCCESS
    })
}
