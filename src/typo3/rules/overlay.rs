//! Overlays pages with their translations.

use std::sync::Arc;

use super::{
    absence::AbsenceReason,
    page::{Mount, Page},
    tree::PageTree,
    visibility::{self, reject_if},
};
use crate::typo3::{
    data::{Row, doktype},
    sites::Language,
};

const HIDE_DEFAULT: i64 = 1;
const NEEDS_TRANSLATION: i64 = 2;

impl PageTree<'_> {
    /// Overlays the row with the first visible translation in the language's fallback chain.
    pub fn overlay(&self, row: &Arc<Row>, language: &Language, mount: Option<Arc<Mount>>) -> Page {
        let translations = if language.id == 0 { &[] } else { self.translations(row.uid) };
        let translation = language.chain().find_map(|id| {
            translations
                .iter()
                .find(|row| row.language == id && visibility::translation(row, self.viewer()).is_ok())
        });
        Page { row: row.clone(), translation: translation.cloned(), mount }
    }

    /// Whether an overlaid page may be shown in the language.
    pub fn check_language(&self, page: &Page, language: &Language) -> Result<(), AbsenceReason> {
        let shown = page.content_row();
        visibility::allows_doktype(shown.doktype, self.schema.version)?;
        if matches!(page.row.doktype, doktype::FOLDER | doktype::SPACER) {
            return Ok(());
        }
        // TYPO3 copies the flags to translations; the original is what an editor has set.
        let flags = page.row.l18n_cfg;
        reject_if(
            page.translation.is_none() && flags & HIDE_DEFAULT != 0,
            AbsenceReason::HiddenInDefaultLanguage,
        )?;
        let needs_own_translation = (flags & NEEDS_TRANSLATION != 0) != self.settings.hide_untranslated;
        let may_fall_back = !needs_own_translation && language.fallbacks.contains(&shown.language);
        reject_if(shown.language != language.id && !may_fall_back, AbsenceReason::NotTranslated)
    }
}
