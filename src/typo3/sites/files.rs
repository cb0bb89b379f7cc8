//! Reads one site's files, with their imports.

use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::text;

const MAX_FILES_PER_SITE: usize = 200;

/// The files of one site, the importing one first.
#[derive(Default)]
pub(super) struct ConfigFiles {
    pub texts: Vec<(PathBuf, String)>,
    pub warnings: Vec<String>,
    pub extensions: Vec<(String, PathBuf)>,
}

impl ConfigFiles {
    /// `open` contains the files that are being imported, to detect a loop.
    pub fn read(&mut self, path: &Path, open: &mut Vec<PathBuf>) -> Result<Value, String> {
        let real = path.canonicalize().map_err(|cause| unreadable(path, cause))?;
        if open.contains(&real) || self.texts.len() >= MAX_FILES_PER_SITE {
            self.warnings
                .push(format!("{} is imported in a loop, or too often, and is skipped", path.display()));
            return Ok(Value::Null);
        }
        let source = text::read_file(path).map_err(|cause| unreadable(path, cause))?;
        let own: Value =
            text::yaml::parse(&source).map_err(|error| format!("{}, {error}", path.display()))?;
        self.texts.push((path.to_owned(), source));
        open.push(real);
        let mut merged = Value::Null;
        for import in own["imports"].as_array().into_iter().flatten() {
            let resource = import["resource"].as_str().or(import.as_str()).unwrap_or_default();
            let pattern = self.import_path(path, resource);
            let found = pattern.as_deref().map(matching).unwrap_or_default();
            let problem = match pattern {
                Err(key) => {
                    Some(format!("is skipped: name the extension's folder with `--extension {key}=DIR`"))
                }
                Ok(_) => (found.is_empty() && !resource.contains('*'))
                    .then(|| "was not found and is skipped".into()),
            };
            if let Some(problem) = problem {
                self.warnings
                    .push(format!("{}: the import `{resource}` {problem}", self.location_of(resource)));
            }
            for file in found {
                merge(&mut merged, self.read(&file, open)?);
            }
        }
        open.pop();
        merge(&mut merged, own);
        Ok(merged)
    }

    /// The error is the key of an extension whose folder is not known.
    fn import_path<'a>(&self, importing: &Path, resource: &'a str) -> Result<PathBuf, &'a str> {
        let Some((key, rest)) = resource.strip_prefix("EXT:").and_then(|rest| rest.split_once('/')) else {
            return Ok(importing.with_file_name(resource));
        };
        self.extensions.iter().find(|(known, _)| known == key).map(|(_, folder)| folder.join(rest)).ok_or(key)
    }

    /// The file and the line where some text first appears.
    pub fn location_of(&self, needle: &str) -> String {
        let found = self
            .texts
            .iter()
            .find_map(|(path, text)| Some((path, text.lines().position(|line| line.contains(needle))?)));
        let (path, index) = found.or(self.texts.first().map(|(path, _)| (path, 0))).unzip();
        format!(
            "{}, line {}",
            path.map(|path| path.display().to_string()).unwrap_or_default(),
            index.unwrap_or(0) + 1
        )
    }
}

/// The file itself, or the files that a `*` in its name matches.
fn matching(pattern: &Path) -> Vec<PathBuf> {
    let name = pattern.file_name().unwrap_or_default().to_string_lossy();
    let mut found = match name.split_once('*').zip(pattern.parent()) {
        Some(((start, end), folder)) => {
            let fits = |name: &str| name.strip_prefix(start).is_some_and(|rest| rest.ends_with(end));
            let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
            entries
                .filter(|entry| fits(&entry.file_name().to_string_lossy()))
                .map(|entry| entry.path())
                .collect()
        }
        None => vec![pattern.to_owned()],
    };
    found.retain(|path| path.is_file());
    found.sort();
    found
}

/// As TYPO3 merges: maps key by key, lists by appending, and otherwise the later value wins.
fn merge(into: &mut Value, later: Value) {
    match (into, later) {
        (Value::Object(into), Value::Object(later)) => {
            for (key, value) in later {
                merge(into.entry(key).or_insert(Value::Null), value);
            }
        }
        (Value::Array(into), Value::Array(later)) => into.extend(later),
        (_, Value::Null) => {}
        (into, later) => *into = later,
    }
}

pub fn unreadable(path: &Path, cause: std::io::Error) -> String {
    format!("{} cannot be read: {cause}", path.display())
}
