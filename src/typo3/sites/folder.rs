//! Loads all sites of a folder.

use std::{
    hash::{DefaultHasher, Hash, Hasher},
    path::{Path, PathBuf},
    sync::Arc,
};

use super::{
    files::{ConfigFiles, unreadable},
    parse::SiteParser,
    site::Sites,
};

#[derive(Clone, Debug)]
pub struct SiteFolder {
    pub path: PathBuf,
    pub application_context: String,
    /// The folders of extensions by their keys, for imports from `EXT:`.
    pub extensions: Vec<(String, PathBuf)>,
}

impl SiteFolder {
    /// An error names the file and the line.
    pub fn load(&self) -> Result<Sites, String> {
        let entries = std::fs::read_dir(&self.path).map_err(|cause| unreadable(&self.path, cause))?;
        let mut paths: Vec<_> = entries.flatten().map(|entry| entry.path().join("config.yaml")).collect();
        paths.push(self.path.join("config.yaml"));
        paths.retain(|path| path.is_file());
        paths.sort();
        if paths.is_empty() {
            return Err(format!(
                "{} contains no <site>/config.yaml; it should be TYPO3's config/sites",
                self.path.display()
            ));
        }
        let mut sites = Sites::default();
        let mut hasher = DefaultHasher::new();
        for path in paths {
            let mut files = ConfigFiles { extensions: self.extensions.clone(), ..ConfigFiles::default() };
            let config = files.read(&path, &mut Vec::new())?;
            files.texts.hash(&mut hasher);
            let identifier = path.parent().and_then(Path::file_name).unwrap_or_default().to_string_lossy();
            let site = SiteParser { config: &config, files: &mut files, context: &self.application_context }
                .site(&identifier)?;
            match site.map(|site| (sites.rooted_at(site.root_page), site)) {
                None => files.warnings.push(format!("{} is ignored: it has no `rootPageId`", path.display())),
                Some((Some(first), _)) => files.warnings.push(format!(
                    "{} is ignored: the site `{}` has the same rootPageId",
                    path.display(),
                    first.identifier
                )),
                Some((None, site)) => sites.sites.push(Arc::new(site)),
            }
            sites.warnings.append(&mut files.warnings);
        }
        let reads_clock = sites.all().iter().any(|site| site.reads_clock());
        Ok(Sites { fingerprint: hasher.finish(), reads_clock, ..sites })
    }
}
