//! Text files as editors save them.

use std::{fs::File, io, io::Read, path::Path};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Above every format's own limit, so that errors name that limit instead.
const MAX_FILE_BYTES: u64 = 8 << 20;

/// Decodes UTF-8 or UTF-16, with or without a byte order mark, and else Windows-1252.
pub fn decode(bytes: &[u8]) -> io::Result<String> {
    if bytes.starts_with(&[0xFF, 0xFE, 0, 0]) || bytes.starts_with(&[0, 0, 0xFE, 0xFF]) {
        return Err(invalid("it is UTF-32; save it as UTF-8".into()));
    }
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (guess(bytes), 0));
    encoding
        .decode_without_bom_handling_and_without_replacement(&bytes[mark..])
        .map(Into::into)
        .ok_or_else(|| invalid(format!("it starts as {} but contains other bytes", encoding.name())))
}

pub fn read_file(path: &Path) -> io::Result<String> {
    let mut bytes = Vec::new();
    File::open(path)?.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > MAX_FILE_BYTES {
        return Err(invalid(format!("it is larger than the limit of {} MiB", MAX_FILE_BYTES >> 20)));
    }
    decode(&bytes)
}

/// A password, tokens or a key, without blank lines. Spaces in a line may be part of it.
pub fn read_secret(path: &Path) -> io::Result<String> {
    let text = read_file(path)?;
    let lines = text.split(['\r', '\n']).filter(|line| !line.trim().is_empty());
    Ok(lines.collect::<Vec<_>>().join("\n"))
}

fn guess(bytes: &[u8]) -> &'static Encoding {
    match bytes {
        [1..=255, 0, ..] => UTF_16LE,
        [0, 1..=255, ..] => UTF_16BE,
        _ if str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    }
}

fn invalid(reason: String) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, reason)
}

#[cfg(test)]
mod tests {
    use super::decode;

    const TEXT: &str = "a = Grüße €";

    #[test]
    fn every_way_of_saving_reads_the_same() {
        let utf16 = |bytes: fn(u16) -> [u8; 2], mark: &str| -> Vec<u8> {
            format!("{mark}{TEXT}").encode_utf16().flat_map(bytes).collect()
        };
        for saved in [
            TEXT.as_bytes().to_vec(),
            format!("\u{feff}{TEXT}").into_bytes(),
            b"a = Gr\xfc\xdfe \x80".to_vec(),
            utf16(u16::to_le_bytes, "\u{feff}"),
            utf16(u16::to_be_bytes, "\u{feff}"),
            utf16(u16::to_le_bytes, ""),
            utf16(u16::to_be_bytes, ""),
        ] {
            assert_eq!(decode(&saved).unwrap(), TEXT);
        }
    }

    #[test]
    fn a_mark_that_lies_is_refused() {
        assert!(decode(b"\xef\xbb\xbfa = \xfc").unwrap_err().to_string().contains("UTF-8"));
        assert!(decode(b"\xff\xfe\0\0a\0\0\0").unwrap_err().to_string().contains("UTF-32"));
    }
}
