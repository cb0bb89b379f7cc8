//! The names of the gateway's own inputs and query parameters. No field's name starts with `_`.

/// The CSRF token.
pub const TOKEN: &str = "_token";
/// The id of the page.
pub const PAGE: &str = "_page";
/// The number of the button that was pressed.
pub const BUTTON: &str = "_button";
/// The page that a summary's "Change" leads to.
pub const CHANGE: &str = "_change";
/// A file field that is to be emptied, or `FIELD/ID` for one of its files.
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
/// The language that the page was shown in.
pub const LANGUAGE: &str = "_lang";
/// The language that the visitor has picked.
pub const SWITCH_LANGUAGE: &str = "_switch";
/// The repeating group that gets another row.
pub const ADD_ROW: &str = "_add";
/// The row that is to be removed, such as `participants.2`.
pub const REMOVE_ROW: &str = "_drop";
/// In a query string: only show what the posted answers would change.
pub const LIVE: &str = "_live";
/// A field whose validation error is to be updated by a live post.
pub const RECHECK: &str = "_recheck";
/// The solution of the spam check.
pub const PROOF: &str = "_proof";
/// The token of a link that continues a session.
pub const CONTINUE: &str = "_continue";
/// The token of a link that confirms answers.
pub const CONFIRM: &str = "_confirm";
