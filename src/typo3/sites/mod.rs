//! TYPO3's site configuration: `config/sites/<identifier>/config.yaml`.

mod base;
mod files;
mod folder;
mod language;
mod origin;
mod page_type_enhancer;
mod parse;
mod site;

pub use folder::SiteFolder;
pub use language::Language;
pub use origin::Origin;
pub use site::{Site, Sites};
