//! UTF-8 bytes in latin1 columns.

use crate::db::Value;

/// Turns `Ã¤` back into `ä`: UTF-8 bytes that were stored as latin1. Other text stays as it is.
pub fn repair_text(value: &mut Value) {
    if let Value::Text(text) = value
        && !text.is_ascii()
        && let (bytes, _, false) = encoding_rs::WINDOWS_1252.encode(text)
        && let Ok(repaired) = str::from_utf8(&bytes)
    {
        *text = repaired.to_owned();
    }
}

/// Text as the database stores it: the reverse of [`repair_text`], where that is in use.
pub fn stored_text(text: &str, utf8_in_latin1: bool) -> String {
    if utf8_in_latin1 {
        encoding_rs::WINDOWS_1252.decode_without_bom_handling(text.as_bytes()).0.into_owned()
    } else {
        text.to_owned()
    }
}
