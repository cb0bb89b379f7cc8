//! `t3gate check`.

use std::{
    path::{Path, PathBuf},
    process::ExitCode,
};

use clap::Args;

use super::{
    console::{Result, print, read_text},
    options::schema_at,
};
use crate::{
    forms::{self, Repository, RepositoryItem},
    gateway::StoredProfile,
    text::{Diagnostics, Severity},
};

#[derive(Args)]
#[command(
    after_help = "A .yaml or .yml file is a form, or a repository item if it has the key `kind`. A form can use \
    the items that are checked with it.\n\nExits with 1 if there is an error. Warnings alone do not fail."
)]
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
    let schema = schema_at(arguments.database_url.as_deref()).await?;
    let texts =
        arguments.files.iter().map(|path| Ok((path, read_text(path)?))).collect::<Result<Vec<_>>>()?;
    let mut repository = Repository::default();
    for (path, text) in
        texts.iter().filter(|(path, text)| is_yaml(path) && RepositoryItem::is_item_text(text))
    {
        repository.add(RepositoryItem::new(&stem(path), text));
    }
    let mut code = ExitCode::SUCCESS;
    for (path, text) in &texts {
        let diagnostics = if !is_yaml(path) {
            let stored_profile = StoredProfile::new(arguments.name.as_deref().unwrap_or(&stem(path)), text);
            stored_profile.diagnostics(schema.as_ref().map(|schema| &schema.pages))
        } else if RepositoryItem::is_item_text(text) {
            forms::check_item(&RepositoryItem::new(&stem(path), text), &repository)
        } else {
            forms::compile_form(text, &repository, None).diagnostics
        };
        report(path, text, &diagnostics);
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

fn is_yaml(path: &Path) -> bool {
    path.extension()
        .is_some_and(|ending| ending.eq_ignore_ascii_case("yaml") || ending.eq_ignore_ascii_case("yml"))
}

fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

pub fn read_profile(path: &Path, name: Option<&str>) -> Result<StoredProfile> {
    Ok(StoredProfile::new(name.unwrap_or(&stem(path)), &read_text(path)?))
}

pub fn report(path: &Path, text: &str, diagnostics: &Diagnostics) {
    for diagnostic in diagnostics.iter() {
        eprintln!("{}\n", diagnostic.annotate(&path.display().to_string(), text));
    }
}
