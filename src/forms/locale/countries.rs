//! The countries of the world, with the names that ICU has for them.

use std::sync::OnceLock;

use icu_locale::names::RegionDisplayName;
use icu_locale_core::subtags::Region;

use super::language::FormLanguage;

/// ICU's regions that are not in ISO 3166-1. Kosovo, `XK`, is kept.
const OTHER_REGIONS: [&str; 14] =
    ["AC", "CP", "CQ", "DG", "EA", "EU", "EZ", "IC", "QO", "TA", "UN", "XA", "XB", "ZZ"];

impl FormLanguage {
    /// Each code with its name, sorted by name.
    pub fn countries(self) -> &'static [(String, String)] {
        static ALL: [OnceLock<Vec<(String, String)>>; FormLanguage::ALL.len()] =
            [const { OnceLock::new() }; FormLanguage::ALL.len()];
        ALL[self as usize].get_or_init(|| {
            let named = |code: String| {
                let region: Region = code.parse().ok().filter(|_| !OTHER_REGIONS.contains(&code.as_str()))?;
                Some((code, RegionDisplayName::try_new_light(self.locale().into(), region).ok()?.to_string()))
            };
            let codes = ('A'..='Z').flat_map(|a| ('A'..='Z').map(move |b| format!("{a}{b}")));
            let mut all: Vec<_> = codes.filter_map(named).collect();
            all.sort_by_cached_key(|(_, name)| deunicode::deunicode(name).to_lowercase());
            all
        })
    }
}

#[cfg(test)]
mod tests {
    use super::FormLanguage;

    #[test]
    fn every_language_names_all_countries() {
        assert_eq!(FormLanguage::ALL.map(|language| language.countries().len()), [250; 8]);
        assert_eq!(FormLanguage::De.countries()[1], ("EG".into(), "Ägypten".into()));
    }
}
