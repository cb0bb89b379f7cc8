//! `t3gate import`.

use std::{fmt::Write, process::ExitCode};

use clap::Args;

use super::{
    console::{Result, print},
    options::{LimitOptions, StoreOptions, Typo3Options},
};
use crate::{
    gateway::{ImportStatus, Imported, import_templates},
    store::RevisionStore,
};

#[derive(Args)]
#[command(
    after_help = "It can be run again at any time, and never overwrites a profile that someone has edited."
)]
pub struct Arguments {
    /// Report what would happen, and store nothing
    #[arg(long)]
    dry_run: bool,
    #[command(flatten)]
    typo3: Typo3Options,
    #[command(flatten)]
    storage: StoreOptions,
    #[command(flatten)]
    limits: LimitOptions,
}

pub async fn run(Arguments { dry_run, typo3, storage, limits }: Arguments) -> Result {
    let (store, _temp_dir) = storage.open(limits.pool(), !dry_run)?;
    let report =
        import_templates(&*typo3.repository(&limits, None)?, &RevisionStore::new(store), dry_run).await?;
    let mut text = format!(
        "Pages with a template: {}. Setups of dre_pt2xml: {}.\n",
        report.templates,
        report.profiles.len()
    );
    if report.profiles.is_empty() {
        text += "The built-in profile `default` serves type 555, as the extension does without a setup.\n";
    }
    if !report.notes.is_empty() {
        text += "\nNot imported:\n";
        report.notes.iter().try_for_each(|note| writeln!(text, "  {note}"))?;
    }
    print(text + "\n")?;
    summarize(&report.profiles, dry_run)
}

/// Prints the status of each profile. Fails if one was rejected.
pub fn summarize(profiles: &[Imported], is_dry_run: bool) -> Result {
    let mut text = String::new();
    for Imported { profile, status } in profiles {
        let word = match status {
            ImportStatus::Created => "created",
            ImportStatus::Updated => "updated",
            ImportStatus::Unchanged => "unchanged",
            ImportStatus::Kept => "kept, since someone has edited or deleted it",
            ImportStatus::Rejected(_) => "refused",
        };
        let url = profile
            .base()
            .and_then(|base| Some(format!(" (/index.php?id={}&type={})", base.scope?, base.type_num?)));
        writeln!(text, "{}{}: {word}", profile.name, url.unwrap_or_default())?;
        if let ImportStatus::Rejected(reasons) = status {
            for reason in reasons {
                let line = reason.position.and_then(|at| profile.text.lines().nth(at.line as usize - 1));
                writeln!(
                    text,
                    "  error: {reason}{}",
                    line.map(|line| format!("\n    {}", line.trim())).unwrap_or_default()
                )?;
            }
        } else {
            profile
                .diagnostics(None)
                .iter()
                .try_for_each(|warning| writeln!(text, "  warning: {warning}"))?;
        }
    }
    print(text + if is_dry_run { "This was a dry run: nothing was stored.\n" } else { "" })?;
    let has_errors = profiles.iter().any(|imported| matches!(imported.status, ImportStatus::Rejected(_)));
    Ok(if has_errors { ExitCode::FAILURE } else { ExitCode::SUCCESS })
}
