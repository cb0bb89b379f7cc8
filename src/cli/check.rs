//! `t3gate check`.

use std::{
    path::{Path, PathBuf},
    process::ExitCode,
};

use clap::Args;

use super::{Result, print, profiles::layout_at, read_text};
use crate::{
    gateway::Named,
    text::{Diagnostics, Severity},
};

#[derive(Args)]
#[command(after_help = "Exits with 1 if there is an error. Warnings alone do not fail.")]
pub struct Arguments {
    /// The files to check
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The object to check, if a text defines several; by default the file's name
    #[arg(long)]
    name: Option<String>,
    /// Also check the columns against this TYPO3 database
    #[arg(long, value_name = "URL")]
    database_url: Option<String>,
}

pub async fn run(arguments: Arguments) -> Result {
    let layout = layout_at(arguments.database_url.as_deref()).await?;
    let mut code = ExitCode::SUCCESS;
    for path in &arguments.files {
        let named = read_profile(path, arguments.name.as_deref())?;
        let diagnostics = named.diagnostics(layout.as_ref().map(|layout| &layout.pages));
        report(path, &named.text, &diagnostics);
        if diagnostics.has_errors() {
            code = ExitCode::FAILURE;
        } else {
            let warnings = match diagnostics.of(Severity::Warning).count() {
                0 => String::new(),
                1 => ", with 1 warning".into(),
                count => format!(", with {count} warnings"),
            };
            print(format!("{}: ok{warnings}\n", path.display()))?;
        }
    }
    Ok(code)
}

pub fn read_profile(path: &Path, name: Option<&str>) -> Result<Named> {
    Ok(Named::new(name.unwrap_or(&path.file_stem().unwrap_or_default().to_string_lossy()), &read_text(path)?))
}

pub fn report(path: &Path, text: &str, diagnostics: &Diagnostics) {
    for diagnostic in diagnostics.iter() {
        eprintln!("{}\n", diagnostic.annotate(&path.display().to_string(), text));
    }
}
