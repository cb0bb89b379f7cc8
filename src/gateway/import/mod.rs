//! Imports profiles from TYPO3's `sys_template`, or from files.
mod extract;
mod save;
mod templates;

pub use save::{ImportStatus, Imported, import_files};
pub use templates::import_templates;
