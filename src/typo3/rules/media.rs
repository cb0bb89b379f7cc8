//! The files in `pages.media`, and their public URLs.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use quick_xml::{Reader, escape::unescape, events::Event};

use super::{page::Page, tree::PageTree};
use crate::typo3::{
    data::{Record, RecordQuery, Uid},
    sites::Language,
};

static REFERENCES: RecordQuery = RecordQuery {
    filter: &[("fieldname", "media")],
    ..RecordQuery::new(
        "sys_file_reference",
        "uid_foreign",
        &["tablenames", "uid_local", "sorting_foreign", "title", "alternative", "description"],
    )
};
static FILES: RecordQuery =
    RecordQuery::new("sys_file", "uid", &["storage", "identifier", "mime_type", "missing"]);
static METADATA: RecordQuery = RecordQuery::new(
    "sys_file_metadata",
    "file",
    &["sys_language_uid", "title", "alternative", "description", "width", "height"],
);
static STORAGES: RecordQuery =
    RecordQuery::new("sys_file_storage", "uid", &["is_public", "is_online", "driver", "configuration"]);

/// What PHP's `rawurlencode` escapes, except the slash.
const ESCAPED_IN_PATH: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'_').remove(b'.').remove(b'~');

#[derive(Clone, Debug)]
pub struct MediaFile {
    /// `None` if the file is missing, or only TYPO3 can make its URL.
    pub url: Option<String>,
    pub title: Option<String>,
    pub alternative: Option<String>,
    pub description: Option<String>,
    pub width: i64,
    pub height: i64,
    pub mime_type: String,
}

/// A file in a public storage.
pub(super) struct PublicFile<'a> {
    record: &'a Record,
    /// From the root of TYPO3's host, or else complete.
    pub url: Option<String>,
}

impl<'a> PageTree<'a> {
    /// The page's files in public storages, in their order. A translation has files of its own.
    pub fn media(&self, page: &Page, language: &Language) -> Vec<MediaFile> {
        // TYPO3 never shows a folder's files.
        if !page.is_served() {
            return Vec::new();
        }
        let overlay = self.schema.overlay.as_ref().filter(|_| page.translation.is_some());
        let table = overlay.unwrap_or(&self.schema.pages);
        let references = self.records(&REFERENCES, page.content_row().uid);
        let mut references: Vec<_> =
            references.filter(|reference| reference.text("tablenames") == table.name).collect();
        references.sort_by_key(|reference| reference.int("sorting_foreign"));
        let host = || self.site_of(page.uid()).map(|site| site.typo3_host(self.origin)).unwrap_or_default();
        let describe = |reference: &Record| {
            let uid = reference.int("uid_local");
            let all_metadata: Vec<_> = self.records(&METADATA, uid).collect();
            let in_language =
                |id| all_metadata.iter().copied().find(|record| record.int("sys_language_uid") == id);
            let original = in_language(0).or_else(|| in_language(-1));
            let metadata = language.chain().find_map(in_language).or(original);
            // An empty text in the reference replaces the file's; only NULL does not.
            let text = |column| {
                reference.value(column).optional_text().or_else(|| metadata?.value(column).optional_text())
            };
            let file = self.public_file(uid)?;
            Some(MediaFile {
                url: file.url.map(|url| {
                    if url.starts_with('/') && !url.starts_with("//") { host() + &url } else { url }
                }),
                title: text("title"),
                alternative: text("alternative"),
                description: text("description"),
                width: original.map_or(0, |record| record.int("width")),
                height: original.map_or(0, |record| record.int("height")),
                mime_type: file.record.text("mime_type").into_owned(),
            })
        };
        references.into_iter().filter_map(describe).collect()
    }

    pub(super) fn public_file(&self, uid: Uid) -> Option<PublicFile<'a>> {
        let record = self.records(&FILES, uid).next()?;
        let base = match record.int("storage") {
            // TYPO3's fallback storage is the public folder itself.
            0 => Some(String::new()),
            storage => {
                let storage = self
                    .records(&STORAGES, storage)
                    .next()
                    .filter(|storage| storage.int("is_public") != 0)?;
                storage_url(storage)
            }
        };
        let identifier = record.text("identifier");
        let path = utf8_percent_encode(identifier.trim_start_matches('/'), ESCAPED_IN_PATH);
        let url = base
            .filter(|_| record.int("missing") == 0)
            .map(|base| format!("{}/{path}", base.trim_end_matches('/')));
        Some(PublicFile { record, url })
    }
}

/// `None` for a storage that is offline, remote or outside the public folder.
fn storage_url(storage: &Record) -> Option<String> {
    let is_online = storage.value("is_online").optional_text().is_none_or(|flag| flag != "0");
    (is_online && storage.text("driver") == "Local").then_some(())?;
    let configuration = storage.text("configuration");
    let setting = |name| flexform_value(&configuration, name).filter(|value| !value.is_empty());
    let from_root = |path: &str| format!("/{}", path.trim_start_matches('/'));
    match setting("baseUri") {
        Some(url) if url.starts_with("https://") || url.starts_with("http://") || url.starts_with("//") => {
            Some(url)
        }
        Some(path) => Some(from_root(&path)),
        None => {
            let path = setting("basePath").filter(|path| !path.split('/').any(|part| part == ".."))?;
            let path = utf8_percent_encode(&path, ESCAPED_IN_PATH).to_string();
            (setting("pathType")? == "relative").then(|| from_root(&path))
        }
    }
}

/// The text in `<field index="NAME"><value>…</value></field>`.
fn flexform_value(xml: &str, name: &str) -> Option<String> {
    let mut reader = Reader::from_str(xml);
    let mut is_in_field = false;
    loop {
        match reader.read_event().ok()? {
            Event::Start(tag) if is_in_field => {
                let text = reader.read_text(tag.name()).ok()?;
                return Some(unescape(text.trim()).ok()?.into_owned());
            }
            Event::Start(tag) => {
                is_in_field = tag.try_get_attribute("index").ok()?.is_some_and(|index| index.value == name);
            }
            Event::End(_) if is_in_field => return None,
            Event::Eof => return None,
            _ => {}
        }
    }
}
