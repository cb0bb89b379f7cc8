//! Slugs, made and kept unique as TYPO3's `SlugHelper` does.

use xxhash_rust::xxh3::xxh3_64;

use crate::typo3::{
    data::{Lookup, Row, Uid, doktype},
    rules::PageTree,
    sites::Language,
};

/// After this many numbers TYPO3 gives up and appends a hash.
const MAX_NUMBERED: usize = 100;

/// One segment of a path.
fn segment(text: &str) -> String {
    let mut plain = String::new();
    for c in text.to_lowercase().chars() {
        match c {
            'ä' | 'æ' => plain += "ae",
            'ö' | 'ø' => plain += "oe",
            'ü' => plain += "ue",
            'å' => plain += "aa",
            // A combining diaeresis: the same umlauts, as macOS spells them.
            '\u{308}' if plain.ends_with(['a', 'o', 'u']) => plain.push('e'),
            '+' | '_' | '-' => plain.push('-'),
            _ if c.is_whitespace() => plain.push('-'),
            _ if !c.is_alphanumeric() => {}
            // Latin, Greek and Cyrillic are transliterated; other scripts stay.
            '\u{80}'..='\u{52f}' | '\u{1e00}'..='\u{1fff}' => {
                let ascii = deunicode::deunicode_char(c).unwrap_or_default().to_ascii_lowercase();
                plain.extend(ascii.chars().filter(char::is_ascii_alphanumeric));
            }
            _ => plain.push(c),
        }
    }
    plain.split('-').filter(|word| !word.is_empty()).collect::<Vec<_>>().join("-")
}

/// A slug that a caller has typed.
pub fn of_path(path: &str) -> String {
    let segments: Vec<_> = path.split('/').map(segment).filter(|segment| !segment.is_empty()).collect();
    format!("/{}", segments.join("/"))
}

/// The slug of a new page or translation below `pid`.
pub fn of_title(tree: &PageTree<'_>, pid: Uid, title: &str, language: Option<&Language>) -> String {
    if pid == 0 {
        return "/".into();
    }
    let has_path = |row: &&std::sync::Arc<Row>| {
        ![doktype::SPACER, doktype::FOLDER, doktype::RECYCLER].contains(&row.doktype)
    };
    let prefix = tree.ancestors(pid).find(has_path).map(|parent| {
        let translations = tree.translations(parent.uid).iter().filter(|row| !row.deleted && !row.is_draft);
        let translated = language
            .into_iter()
            .flat_map(Language::chain)
            .find_map(|id| translations.clone().find(|row| row.language == id));
        tree.projection().value(translated.unwrap_or(parent), "slug").text()
    });
    let own = Some(segment(title)).filter(|own| !own.is_empty());
    let own = own.unwrap_or_else(|| format!("default-{:010x}", xxh3_64(title.as_bytes()) >> 24));
    format!("{}/{own}", prefix.unwrap_or_default().trim_end_matches('/'))
}

/// The page whose tree a slug has to be unique in.
pub fn site_root(tree: &PageTree<'_>, uid: Uid) -> Option<Uid> {
    let is_root = |row: &Row| match tree.sites.all() {
        [] => row.is_siteroot,
        _ => tree.sites.rooted_at(row.uid).is_some(),
    };
    tree.ancestors(uid).find(|row| row.pid == 0 || is_root(row)).map(|root| root.uid)
}

/// `wanted`, numbered if another page of the site has it in this language.
pub fn unique(tree: &PageTree<'_>, wanted: &str, page: Uid, language: i64, root: Option<Uid>) -> String {
    let is_taken = |slug: &str| {
        let others = tree.look_up(&Lookup::Slugs(vec![slug.to_owned()])).iter().filter(|uid| **uid != page);
        let in_site: Vec<_> = others.filter(|uid| root.is_some() && site_root(tree, **uid) == root).collect();
        let mut rows =
            in_site.into_iter().flat_map(|uid| tree.row(*uid).into_iter().chain(tree.translations(*uid)));
        rows.any(|row| {
            let has_it =
                tree.projection().value(row, "slug").text().trim_matches('/') == slug.trim_matches('/');
            has_it && row.language == language && !row.deleted && !row.is_draft
        })
    };
    let numbered = |suffix: String| match wanted {
        "/" => format!("/{suffix}"),
        _ => format!("{}-{suffix}", wanted.trim_end_matches('/')),
    };
    let mut candidates =
        [wanted.to_owned()].into_iter().chain((1..=MAX_NUMBERED).map(|n| numbered(n.to_string())));
    candidates.find(|slug| !is_taken(slug)).unwrap_or_else(|| {
        numbered(format!("{:016x}", xxh3_64(&jiff::Timestamp::now().as_nanosecond().to_le_bytes())))
    })
}

#[cfg(test)]
mod tests {
    use super::{of_path, segment};

    #[test]
    fn titles_become_plain_segments() {
        for (title, slug) in [
            ("Über uns!", "ueber-uns"),
            ("U\u{308}ber uns", "ueber-uns"),
            ("  C++ & Rust_2 / Größe  ", "c-rust-2-groesse"),
            ("Café crème", "cafe-creme"),
            ("Привет", "privet"),
            ("日本語 😀", "日本語"),
            ("?!", ""),
        ] {
            assert_eq!(segment(title), slug);
        }
        assert_eq!(of_path("News//2026 Q1/"), "/news/2026-q1");
    }
}
