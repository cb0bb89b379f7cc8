//! The names of the gateway's own inputs and query parameters. No field's name starts with `_`.

/// The CSRF token.
pub const TOKEN: &str = "_token";
/// The id of the page.
pub const PAGE: &str = "_page";
/// The number of the button that was pressed.
pub const BUTTON: &str = "_button";
/// The page that a summary's "Change" leads to.
pub const CHANGE: &str = "_change";
/// A file field that is to be emptied.
pub const REMOVE: &str = "_remove";
/// The id of a download.
pub const DOWNLOAD: &str = "_download";
/// The page's `ShownFields`.
pub const SHOWN: &str = "_shown";
/// The digests of the earlier pages, in the URL, for a reload.
pub const SEEN: &str = "_seen";
/// The page's encrypted `PageState`.
pub const STATE: &str = "_state";
/// A hidden input that only bots fill in.
pub const HONEYPOT: &str = "_remark";
