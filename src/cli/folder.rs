//! Folders with one file for each stored text.

use std::{
    collections::BTreeMap,
    fs,
    path::{Path, PathBuf},
};

use super::{console::Result, options::StoreOptions};
use crate::{db::PoolSettings, store::Store};

pub fn existing_store(storage: &StoreOptions) -> Result<Store> {
    let url = storage.url()?;
    if url.is_missing_file() {
        return Err(format!("there is no store at {url}; name it with --store-url").into());
    }
    Ok(Store::new(url, PoolSettings::default()))
}

/// `texts` are by name. Returns the paths, one on each line.
pub fn write_files(folder: &Path, extension: &str, texts: BTreeMap<&str, &str>) -> Result<String> {
    let unwritable = |cause| format!("{} cannot be written to: {cause}", folder.display());
    fs::create_dir_all(folder).map_err(unwritable)?;
    let mut lines = String::new();
    for (name, text) in &texts {
        let path = folder.join(format!("{name}.{extension}"));
        fs::write(&path, text).map_err(unwritable)?;
        lines += &format!("{}\n", path.display());
    }
    for path in files_in(folder, extension)? {
        if path.file_stem().is_some_and(|name| !texts.contains_key(&*name.to_string_lossy())) {
            tracing::warn!("{} is not in the store, and was left unchanged", path.display());
        }
    }
    Ok(lines)
}

pub fn files_in(folder: &Path, extension: &str) -> Result<Vec<PathBuf>> {
    let entries =
        fs::read_dir(folder).map_err(|cause| format!("{} cannot be read: {cause}", folder.display()))?;
    // macOS creates a `._name` file next to each file on non-Apple file systems.
    let shown = entries.flatten().filter(|entry| !entry.file_name().to_string_lossy().starts_with('.'));
    let mut paths: Vec<_> = shown.map(|entry| entry.path()).collect();
    paths.retain(|path| path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension)));
    paths.sort();
    Ok(paths)
}
